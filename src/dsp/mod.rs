//! Small parts that the stages and the analyses are built from.

pub(crate) mod half_band;
pub(crate) mod level;
pub(crate) mod pitch;
pub(crate) mod stiff_string;
