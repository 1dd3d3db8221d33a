use crate::effects::cab::CabSettings;
use crate::params::Declarations;

pub(super) fn declare(_: &mut Declarations<CabSettings>) {}
