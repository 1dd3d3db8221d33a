//! The audio thread's side of an active plugin: brings the engine up to date, then runs it.

use std::ops::Range;

use nice_plug::prelude::{Buffer, NoteEvent, Plugin, PluginApi, ProcessContext};

use crate::dsp::stage::{Clock, Format, MAX_BLOCK};
use crate::engine::{Delivery, Engine, Outputs, Parcel, Receiver, Settings};
use crate::params::{self, Param, Values};
use crate::partials::{Destination, KeyEvent};
use crate::state::HostParams;

/// The modulation wheel, the foot controller and the expression pedal.
const PEDAL_CONTROLLERS: [u8; 3] = [1, 4, 11];

pub(super) struct Processor {
    pub engine: Engine,
    format: Format,
    /// The parameters as the host last had them, before tidying.
    seen: Vec<f32>,
    values: Values,
    settings: Settings,
    pedal: &'static Param,
    mailboxes: [Receiver<Parcel>; 3],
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
            pedal: params::find("motion.pedal").expect("it is declared"),
            mailboxes: host.stored.connect(format),
        };
        processor.read_params(host);
        processor
    }

    pub(super) fn catch_up(&mut self, host: &HostParams) {
        if host.take_change() {
            self.read_params(host);
        }
        self.mailboxes.iter_mut().filter_map(Receiver::receive).for_each(|parcel| self.engine.swap(parcel));
    }

    pub(super) fn tell_taps(&mut self, is_watched: bool, aux: &mut [Buffer]) {
        let Some(taps) = &mut self.engine.taps else { return };
        taps.is_watched = is_watched;
        for (is_live, bus) in taps.live_auxes.iter_mut().zip(aux) {
            *is_live = bus.as_slice().iter().any(|channel| !channel.is_empty());
        }
    }

    /// Runs the host's block, with each key and pedal move at its sample. Channels that the host has left out are empty.
    pub(super) fn play<P: Plugin<SysExMessage = ()>>(
        &mut self,
        main: &mut [&mut [f32]],
        aux: &mut [Buffer],
        length: usize,
        host: &HostParams,
        context: &mut impl ProcessContext<P>,
    ) {
        let transport = context.transport();
        let clock = Clock::new(transport.tempo, transport.pos_beats().filter(|_| transport.playing));
        let mut start = 0;
        while let Some(event) = context.next_event() {
            let end = (event.timing() as usize).clamp(start, length);
            if let Some(key_event) = key_event(event) {
                self.run(main, aux, std::mem::replace(&mut start, end)..end, clock);
                self.engine.handle_key(key_event);
            } else if let Some(position) = pedal_position(event, context.plugin_api()) {
                self.run(main, aux, std::mem::replace(&mut start, end)..end, clock);
                host.set_without_host(self.pedal, position);
                self.catch_up(host);
            }
        }
        self.run(main, aux, start..length, clock);
    }

    fn run(&mut self, main: &mut [&mut [f32]], aux: &mut [Buffer], span: Range<usize>, clock: Clock) {
        let mut sides = main.iter_mut().filter_map(|channel| channel.get_mut(span.clone()));
        match (sides.next(), sides.next()) {
            (Some(left), Some(right)) => self.run_from(span.start, &mut [left, right], aux, clock),
            (Some(only), None) if self.format.channels == 1 => self.run_from(span.start, &mut [only], aux, clock),
            // The host has kept back a side, so a copy stands in for it.
            (Some(only), None) => {
                for (start, piece) in span.step_by(MAX_BLOCK).zip(only.chunks_mut(MAX_BLOCK)) {
                    let copy = &mut [0.0; MAX_BLOCK][..piece.len()];
                    copy.copy_from_slice(piece);
                    self.run_from(start, &mut [piece, copy], aux, clock);
                }
            }
            _ => {}
        }
    }

    /// `start` is the place of `sides` in the host's block.
    fn run_from(&mut self, start: usize, sides: &mut [&mut [f32]], aux: &mut [Buffer], clock: Clock) {
        let mut receiver = |delivery: Delivery| {
            let Destination::Aux(bus) = delivery.destination else { return };
            let Some(bus) = aux.get_mut(bus) else { return };
            // A mono track feeds both sides of an aux.
            for (output, piece) in bus.as_slice().iter_mut().zip(delivery.channels.iter().cycle()) {
                let start = start + delivery.start;
                if let Some(output) = output.get_mut(start..start + piece.len()) {
                    output.copy_from_slice(piece);
                }
            }
        };
        self.engine.process(sides, clock.after(start, self.format.rate), &mut receiver);
    }

    pub(super) fn tail_samples(&self) -> u32 {
        // `u32::MAX` tells the host that the tail never ends.
        let samples = (self.engine.tail_seconds() * self.format.rate).ceil();
        if samples.is_finite() { (samples as u32).min(i32::MAX as u32) } else { u32::MAX }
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
        for (index, slot) in self.settings.motion.slots.iter_mut().enumerate() {
            slot.lever = host.lever(index);
        }
        self.engine.configure(&self.settings);
    }
}

/// A host maps controllers to parameters itself.
fn pedal_position(event: NoteEvent<()>, api: PluginApi) -> Option<f32> {
    let NoteEvent::MidiCC { cc, value, .. } = event else { return None };
    (api == PluginApi::Standalone && PEDAL_CONTROLLERS.contains(&cc)).then_some(value)
}

fn key_event(event: NoteEvent<()>) -> Option<KeyEvent> {
    match event {
        NoteEvent::NoteOn { key, .. } => key.number().map(KeyEvent::Down),
        NoteEvent::NoteOff { key, .. } | NoteEvent::Choke { key, .. } => {
            Some(key.number().map_or(KeyEvent::AllUp, KeyEvent::Up))
        }
        _ => None,
    }
}
