use crate::effects::modulation::ModulationSettings;
use crate::params::Declarations;

pub(super) fn declare(_: &mut Declarations<ModulationSettings>) {}
