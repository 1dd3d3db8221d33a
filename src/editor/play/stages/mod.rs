//! The face of each stage, under the names that the table of stages gives.

mod amp;
mod cab;
mod compressor;
mod delay;
mod drive;
mod eq;
mod filter;
mod gate;
mod modulation;
mod octave;
mod partials;
mod room;
mod space;
mod tremolo;

use super::face::Face;
use crate::effects::stage_table;
use crate::engine::StageId;

/// By `StageId`.
pub(super) type Faces = [Box<dyn Face + Send>; StageId::COUNT];

pub(super) fn faces() -> Faces {
    macro_rules! faces {
        ($($stage:ident: $id:ident $facts:tt,)*) => { [$(Box::<$id::$stage>::default(),)*] };
    }
    stage_table!(faces)
}
