use crate::effects::compressor::CompressorSettings;
use crate::params::Declarations;

pub(super) fn declare(_: &mut Declarations<CompressorSettings>) {}
