//! The whole signal path, as both the plugin and the command line run it.

mod chain;
mod fader;
mod input;
mod mailbox;
pub(crate) mod motion;
mod output;
mod parcel;
mod settings;
mod slot;
mod stage_id;
mod taps;
#[cfg(test)]
mod tests;

pub(crate) use mailbox::{Receiver, Sender, mailbox};
pub(crate) use output::Delivery;
pub(crate) use parcel::Parcel;
pub(crate) use settings::{InputChannel, ResponseStage, Settings};
pub(crate) use stage_id::StageId;
pub(crate) use taps::{Snapshot, TapReader, TappedFrame, Taps, taps};

use crate::dsp::ramp::Ramp;
use crate::dsp::stage::{Clock, Format, MAX_BLOCK};
use crate::partials::{KeyEvent, Partials, Reading};
use chain::Chain;
use fader::{Fader, WAKE_SECONDS};
use input::Input;
use motion::Motion;
use output::Output;

/// Which outputs there are besides the main one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outputs {
    /// What is routed to an aux plays as Direct.
    MainOnly,
    Aux,
    /// As `MainOnly`, and each strip of the split is also delivered alone.
    Stems,
}

pub(crate) struct Engine {
    /// For the editor, where there is one.
    pub taps: Option<Box<Taps>>,
    format: Format,
    outputs: Outputs,
    /// As Motion has moved them.
    settings: Settings,
    input: Input,
    motion: Box<Motion>,
    chain: Chain,
    output: Output,
    /// One fade around everything. Levels and stages that faded apart would multiply into a burst on the way.
    bypass: Fader,
    /// Samples since the last point of the grid, which is counted from reset.
    grid_phase: usize,
    /// Until audio has run, new settings are in force at once.
    is_fresh: bool,
    /// How often a stage has blown up and been reset. It should never happen.
    faults: u32,
}

impl Engine {
    /// The only call that allocates.
    pub(crate) fn new(format: Format, outputs: Outputs, settings: &Settings) -> Self {
        let mut engine = Self {
            taps: None,
            format,
            outputs,
            settings: *settings,
            input: Input::new(format),
            motion: Box::new(Motion::new(format)),
            chain: Chain::new(format),
            output: Output::new(format),
            bypass: Fader::new(Ramp::lasting(WAKE_SECONDS, format.rate), Ramp::new(format.rate), 0.0..1.0),
            grid_phase: 0,
            is_fresh: true,
            faults: 0,
        };
        if outputs == Outputs::Stems {
            engine.chain.slots.partials.stage.add_stems();
        }
        engine.configure(settings);
        engine
    }

    pub(crate) fn configure(&mut self, settings: &Settings) {
        self.settings = *settings;
        if self.outputs != Outputs::Aux {
            self.settings.partials.send_aux_direct();
        }
        self.input.configure(settings.input_db, settings.input_channel);
        self.motion.configure(&mut self.settings);
        self.output.configure(self.settings.output_db);
        if self.is_fresh {
            return self.restart();
        }
        self.chain.configure(&self.settings);
        if self.bypass.is_out() && !settings.bypass {
            self.chain.rejoin(&self.settings);
            self.output.reset();
            self.bypass.jump(false);
            self.bypass.feed.set(1.0);
        }
        self.bypass.heard.set((!settings.bypass).into());
    }

    /// Afterwards the engine is like a new one with the same settings.
    pub(crate) fn reset(&mut self) {
        self.handle_key(KeyEvent::AllUp);
        self.taps.iter_mut().for_each(|taps| taps.stop_audition());
        self.restart();
    }

    pub(crate) fn handle_key(&mut self, event: KeyEvent) {
        self.chain.slots.partials.stage.handle_key(event);
    }

    /// For the end of a file: a frozen chord fades, so that the tail is finite.
    pub(crate) fn thaw(&mut self) {
        self.chain.slots.partials.stage.thaw();
    }

    /// Takes the file in `parcel`, and leaves there an old one that must be dropped off the audio thread.
    pub(crate) fn swap(&mut self, parcel: &mut Parcel) {
        let slots = &mut self.chain.slots;
        match parcel {
            Parcel::Empty => {}
            Parcel::Response(ResponseStage::Cab, response) => *response = slots.cab.stage.player.load(response.take()),
            Parcel::Response(ResponseStage::Room, response) => {
                *response = slots.room.stage.player.load(response.take())
            }
            Parcel::Capture(capture) => *capture = slots.amp.stage.load_capture(capture.take()),
        }
        if self.is_fresh {
            self.restart();
        }
    }

    /// The notes that the Partials stage is on.
    pub(crate) fn readings(&self) -> impl Iterator<Item = Reading> {
        self.heard_partials().into_iter().flat_map(Partials::readings)
    }

    pub(crate) fn strongest_reading(&self) -> Option<Reading> {
        self.heard_partials()?.strongest_reading()
    }

    pub(crate) fn tail_seconds(&self) -> f32 {
        if self.bypass.is_out() { 0.0 } else { self.chain.tail_seconds() + self.motion.tail_seconds() }
    }

    #[cfg(test)]
    pub(crate) fn faults(&self) -> u32 {
        self.faults
    }

    /// Works in place on a block of any length, and hands the other outputs to `receiver` in pieces.
    pub(crate) fn process(&mut self, channels: &mut [&mut [f32]], clock: Clock, receiver: &mut dyn FnMut(Delivery)) {
        // SAFETY: The engine does float arithmetic only, and relies on no denormal result. The mode is restored.
        unsafe { no_denormals::no_denormals(|| self.process_on_grid(channels, clock, receiver)) }
    }

    fn restart(&mut self) {
        self.input.reset();
        self.motion.reset(&mut self.settings);
        self.jump_to_settings();
        self.bypass.jump(!self.settings.bypass);
        self.grid_phase = 0;
        self.is_fresh = true;
    }

    fn jump_to_settings(&mut self) {
        self.chain.reset(&self.settings);
        self.output.configure(self.settings.output_db);
        self.output.reset();
    }

    /// Only the stages whose settings have moved hear of it, each once.
    fn step_motion(&mut self, clock: Clock) {
        let moved = self.motion.step(&mut self.settings, clock).map(|lever| lever.map(|lever| lever.stage));
        if self.is_fresh {
            return self.jump_to_settings();
        }
        for (_, stage) in moved.iter().enumerate().filter(|(slot, stage)| !moved[..*slot].contains(stage)) {
            match stage {
                Some(Some(stage)) => self.chain.slots.adjust(*stage, &self.settings),
                Some(None) => self.output.configure(self.settings.output_db),
                None => {}
            }
        }
    }

    fn process_on_grid(&mut self, channels: &mut [&mut [f32]], clock: Clock, receiver: &mut dyn FnMut(Delivery)) {
        let length = channels.iter().map(|channel| channel.len()).min().unwrap_or(0);
        let mut start = 0;
        while start < length {
            let end = length.min(start + MAX_BLOCK - self.grid_phase);
            let piece: &mut [&mut [f32]] = match (self.format.channels, &mut *channels) {
                (1, [only, ..]) => &mut [&mut only[start..end]],
                (2, [left, right, ..]) => &mut [&mut left[start..end], &mut right[start..end]],
                _ => return,
            };
            self.process_piece(piece, start, clock.after(start, self.format.rate), receiver);
            self.grid_phase = (self.grid_phase + end - start) % MAX_BLOCK;
            if self.grid_phase == 0 {
                self.chain.tick(&self.settings);
            }
            start = end;
        }
        if self.taps.as_ref().is_some_and(|taps| taps.is_watched) {
            let snapshot = self.snapshot(clock);
            self.taps.iter_mut().for_each(|taps| taps.publish(snapshot));
        }
    }

    fn process_piece(
        &mut self,
        piece: &mut [&mut [f32]],
        start: usize,
        clock: Clock,
        receiver: &mut dyn FnMut(Delivery),
    ) {
        if self.grid_phase == 0 && self.motion.is_used() {
            self.step_motion(clock);
        }
        self.is_fresh = false;
        input::make_safe(piece);
        if self.bypass.is_out() {
            self.pass_by(piece);
        } else {
            self.bypass.before(piece);
            self.take_in(piece);
            self.chain.process(piece, clock);
            if self.chain.is_running(StageId::Partials) {
                self.output.deliver(&self.chain.slots.partials, &self.bypass, piece, start, receiver);
            }
            self.output.set_level(piece);
            self.bypass.after(piece);
        }
        if let Some(taps) = &mut self.taps {
            taps.play_audition(piece);
        }
        if !output::guard(piece) {
            self.chain.reset(&self.settings);
            self.faults = self.faults.saturating_add(1);
        }
        if let Some(taps) = self.taps.as_mut().filter(|taps| taps.is_watched) {
            taps.see_output(piece);
        }
    }

    fn take_in(&mut self, piece: &mut [&mut [f32]]) {
        self.input.process(piece);
        self.motion.listen(piece);
        if let Some(taps) = self.taps.as_mut().filter(|taps| taps.is_watched) {
            taps.see_input(piece);
        }
    }

    /// The tuner, the meters and Motion go on under bypass, on a copy.
    fn pass_by(&mut self, piece: &[&mut [f32]]) {
        let mut copies = [[0.0; MAX_BLOCK]; 2];
        let copies = &mut copies.each_mut().map(|copy| &mut copy[..piece[0].len()])[..piece.len()];
        copies.iter_mut().zip(piece).for_each(|(copy, channel)| copy.copy_from_slice(channel));
        self.take_in(copies);
    }

    fn is_heard(&self, stage: StageId) -> bool {
        self.chain.is_running(stage) && !self.bypass.is_out()
    }

    fn heard_partials(&self) -> Option<&Partials> {
        self.is_heard(StageId::Partials).then_some(&self.chain.slots.partials.stage)
    }

    fn snapshot(&self, clock: Clock) -> Snapshot {
        let (slots, if_running) = (&self.chain.slots, |stage, value| self.is_heard(stage).then_some(value));
        let mut readings = self.readings();
        Snapshot {
            rate: self.format.rate,
            bpm: clock.bpm,
            readings: std::array::from_fn(|_| readings.next()),
            gate_gain: if_running(StageId::Gate, slots.gate.stage.gain()),
            compressor_gain: if_running(StageId::Compressor, slots.compressor.stage.gain()),
            filter_cutoff_hz: if_running(StageId::Filter, slots.filter.stage.cutoff_hz()),
            motion_levels: self.motion.levels(),
            space: self.is_heard(StageId::Space).then(|| slots.space.stage.scene()),
            ..Snapshot::default()
        }
    }
}
