//! The parameters of each stage, one file a stage.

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
mod rig;
mod room;
mod sync;
mod tremolo;

use super::{Declarations, Param};
use crate::engine::StageId;

pub(super) fn declare_all() -> Vec<Param> {
    let mut all = Vec::new();
    rig::declare(&mut all);
    gate::declare(&mut Declarations::stage(&mut all, StageId::Gate, |all| &mut all.gate));
    partials::declare(&mut Declarations::stage(&mut all, StageId::Partials, |all| &mut all.partials));
    compressor::declare(&mut Declarations::stage(&mut all, StageId::Compressor, |all| &mut all.compressor));
    octave::declare(&mut Declarations::stage(&mut all, StageId::Octave, |all| &mut all.octave));
    filter::declare(&mut Declarations::stage(&mut all, StageId::Filter, |all| &mut all.filter));
    drive::declare(&mut Declarations::stage(&mut all, StageId::Drive, |all| &mut all.drive));
    eq::declare(&mut Declarations::stage(&mut all, StageId::Eq, |all| &mut all.eq));
    cab::declare(&mut Declarations::stage(&mut all, StageId::Cab, |all| &mut all.cab));
    tremolo::declare(&mut Declarations::stage(&mut all, StageId::Tremolo, |all| &mut all.tremolo));
    modulation::declare(&mut Declarations::stage(&mut all, StageId::Modulation, |all| &mut all.modulation));
    delay::declare(&mut Declarations::stage(&mut all, StageId::Delay, |all| &mut all.delay));
    room::declare(&mut Declarations::stage(&mut all, StageId::Room, |all| &mut all.room));
    rig::declare_order(&mut all);
    all
}
