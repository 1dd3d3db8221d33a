use crate::effects::eq::EqSettings;
use crate::params::Declarations;

pub(super) fn declare(_: &mut Declarations<EqSettings>) {}
