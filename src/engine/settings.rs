//! Everything that the parameters decide.

use crate::effects::cab::CabSettings;
use crate::effects::compressor::CompressorSettings;
use crate::effects::delay::DelaySettings;
use crate::effects::drive::DriveSettings;
use crate::effects::eq::EqSettings;
use crate::effects::filter::FilterSettings;
use crate::effects::gate::GateSettings;
use crate::effects::modulation::ModulationSettings;
use crate::effects::octave::OctaveSettings;
use crate::effects::room::RoomSettings;
use crate::effects::tremolo::TremoloSettings;
use crate::partials::PartialsSettings;

/// In the default order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum StageId {
    Gate,
    Partials,
    Compressor,
    Octave,
    Filter,
    Drive,
    Eq,
    Cab,
    Tremolo,
    Modulation,
    Delay,
    Room,
}

impl StageId {
    pub(crate) const COUNT: usize = 12;
    pub(crate) const ALL: [Self; Self::COUNT] = [
        Self::Gate,
        Self::Partials,
        Self::Compressor,
        Self::Octave,
        Self::Filter,
        Self::Drive,
        Self::Eq,
        Self::Cab,
        Self::Tremolo,
        Self::Modulation,
        Self::Delay,
        Self::Room,
    ];

    /// The prefix of its parameters' IDs.
    pub(crate) fn id(self) -> &'static str {
        self.words().0
    }

    pub(crate) fn name(self) -> &'static str {
        self.words().1
    }

    pub(crate) fn purpose(self) -> &'static str {
        self.words().2
    }

    fn words(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Gate => ("gate", "Gate", "Silences hum and hiss between notes."),
            Self::Partials => ("partials", "Partials", "Follows the played note and splits it into its partials."),
            Self::Compressor => ("compressor", "Compressor", "Evens out the playing and adds sustain."),
            Self::Octave => ("octave", "Octave", "Adds voices one and two octaves down and up."),
            Self::Filter => ("filter", "Filter", "A resonant filter that a pedal, the playing or time can sweep."),
            Self::Drive => ("drive", "Drive", "Overdrive, distortion and fuzz."),
            Self::Eq => ("eq", "EQ", "Two shelves and two peaks."),
            Self::Cab => ("cab", "Cab", "A loudspeaker cabinet, built in or from an impulse response."),
            Self::Tremolo => ("tremolo", "Tremolo", "Tremolo and ring modulation."),
            Self::Modulation => ("modulation", "Modulation", "Chorus, flanger and vibrato."),
            Self::Delay => ("delay", "Delay", "Comb, echo, multi-tap and ping-pong."),
            Self::Room => ("room", "Room", "Reverberation, built in or from an impulse response."),
        }
    }
}

/// The stages that can play the user's impulse response.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ResponseStage {
    Cab,
    Room,
}

impl ResponseStage {
    pub(crate) const ALL: [Self; 2] = [Self::Cab, Self::Room];

    pub(crate) fn id(self) -> StageId {
        [StageId::Cab, StageId::Room][self as usize]
    }

    /// What its response is stored under, in presets and in the plugin's state.
    pub(crate) fn key(self) -> &'static str {
        ["cab.response", "room.response"][self as usize]
    }

    /// Whether its voicing is the user's response.
    pub(crate) fn is_custom(self, settings: &Settings) -> bool {
        [settings.cab.voicing, settings.room.voicing][self as usize].is_none()
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum InputChannel {
    #[default]
    Stereo,
    Left,
    Right,
    /// The mean of both sides.
    Sum,
}

/// `Default` is only a blank to fill: the real defaults are the parameters'.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Settings {
    pub input_db: f32,
    pub input_channel: InputChannel,
    pub output_db: f32,
    pub bypass: bool,
    /// By `StageId`, like `positions`.
    pub on: [bool; StageId::COUNT],
    pub positions: [i32; StageId::COUNT],
    pub gate: GateSettings,
    pub partials: PartialsSettings,
    pub compressor: CompressorSettings,
    pub octave: OctaveSettings,
    pub filter: FilterSettings,
    pub drive: DriveSettings,
    pub eq: EqSettings,
    pub cab: CabSettings,
    pub tremolo: TremoloSettings,
    pub modulation: ModulationSettings,
    pub delay: DelaySettings,
    pub room: RoomSettings,
}

impl Settings {
    pub(crate) fn order(&self) -> [StageId; StageId::COUNT] {
        let mut order = StageId::ALL;
        order.sort_unstable_by_key(|&stage| (self.positions[stage as usize], stage as usize));
        order
    }
}
