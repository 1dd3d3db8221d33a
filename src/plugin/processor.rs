//! The audio thread's side of an active plugin: brings the engine up to date, then runs it.

use std::ops::Range;

use nice_plug::prelude::Buffer;

use crate::dsp::stage::{Clock, Format};
use crate::engine::{Delivery, Engine, Outputs, Receiver, ResponseParcel, ResponseStage, Settings};
use crate::params::{self, Values};
use crate::partials::Destination;
use crate::state::HostParams;

pub(super) struct Processor {
    pub engine: Engine,
    format: Format,
    /// The parameters as the host last had them, before tidying.
    seen: Vec<f32>,
    values: Values,
    settings: Settings,
    responses: [Receiver<ResponseParcel>; 2],
}

impl Processor {
    pub(super) fn new(format: Format, outputs: Outputs, host: &HostParams) -> Self {
        let values = Values::default();
        let settings = values.settings();
        let mut processor = Self {
            engine: Engine::new(format, outputs, &settings),
            format,
            seen: params::all().iter().map(|param| param.default).collect(),
            values,
            settings,
            responses: host.stored.connect(format),
        };
        processor.read_params(host);
        processor
    }

    pub(super) fn catch_up(&mut self, host: &HostParams) {
        if host.take_change() {
            self.read_params(host);
        }
        for (stage, mailbox) in ResponseStage::ALL.into_iter().zip(&mut self.responses) {
            if let Some(parcel) = mailbox.receive() {
                self.engine.swap_response(stage, parcel);
            }
        }
    }

    /// Runs a part of the host's block. Aux channels that the host has switched off are empty.
    pub(super) fn run(&mut self, main: &mut [&mut [f32]], aux: &mut [Buffer], span: Range<usize>, clock: Clock) {
        let clock = clock.after(span.start, self.format.rate);
        let mut receiver = |delivery: Delivery| {
            let Destination::Aux(bus) = delivery.destination else { return };
            let Some(bus) = aux.get_mut(bus) else { return };
            // A mono track feeds both sides of an aux.
            for (output, piece) in bus.as_slice().iter_mut().zip(delivery.channels.iter().cycle()) {
                let start = span.start + delivery.start;
                if let Some(output) = output.get_mut(start..start + piece.len()) {
                    output.copy_from_slice(piece);
                }
            }
        };
        let mut sides = main.iter_mut().filter_map(|channel| channel.get_mut(span.clone()));
        match (sides.next(), sides.next()) {
            (Some(left), Some(right)) => self.engine.process(&mut [left, right], clock, &mut receiver),
            (Some(only), None) => self.engine.process(&mut [only], clock, &mut receiver),
            _ => {}
        }
    }

    pub(super) fn tail_samples(&self) -> u32 {
        // `u32::MAX` would tell the host that the tail never ends.
        ((self.engine.tail_seconds() * self.format.rate).ceil() as u32).min(i32::MAX as u32)
    }

    fn read_params(&mut self, host: &HostParams) {
        for (param, seen) in params::all().iter().zip(&mut self.seen) {
            let value = host.get(param).value();
            if value != *seen {
                *seen = value;
                self.values.set(param, value);
                param.apply(&mut self.settings, self.values.get(param));
            }
        }
        self.engine.configure(&self.settings);
    }
}
