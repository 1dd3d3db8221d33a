use crate::effects::octave::OctaveSettings;
use crate::params::Declarations;

pub(super) fn declare(_: &mut Declarations<OctaveSettings>) {}
