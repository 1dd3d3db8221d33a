//! Everything that the parameters decide.

use super::motion::MotionSettings;
use super::stage_id::StageId;
use crate::dsp::stage::Stage;
use crate::effects::{self, stage_table};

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

macro_rules! settings {
    ($($stage:ident: $id:ident $facts:tt,)*) => {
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
            pub motion: MotionSettings,
            $(pub $id: <effects::$id::$stage as Stage>::Settings,)*
        }
    };
}
stage_table!(settings);

impl Settings {
    pub(crate) fn order(&self) -> [StageId; StageId::COUNT] {
        let mut order = StageId::ALL;
        order.sort_unstable_by_key(|&stage| (self.positions[stage as usize], stage as usize));
        order
    }
}
