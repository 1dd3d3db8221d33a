use crate::effects::gate::GateSettings;
use crate::params::Declarations;

pub(super) fn declare(_: &mut Declarations<GateSettings>) {}
