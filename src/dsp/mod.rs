//! Small parts that the stages and the analyses are built from.

pub(crate) mod cascade;
pub(crate) mod convolver;
pub(crate) mod crossfade;
pub(crate) mod delay_line;
pub(crate) mod half_band;
pub(crate) mod lanes;
pub(crate) mod level;
pub(crate) mod lfo;
pub(crate) mod live_resampler;
pub(crate) mod offset;
pub(crate) mod oversampler;
pub(crate) mod parabola;
pub(crate) mod peak_hold;
pub(crate) mod periodicity;
pub(crate) mod pitch;
pub(crate) mod pitch_tracker;
pub(crate) mod ramp;
pub(crate) mod resample;
pub(crate) mod riff;
pub(crate) mod shelf;
pub(crate) mod stage;
pub(crate) mod stiff_string;
pub(crate) mod svf;
