use crate::params::Declarations;
use crate::partials::PartialsSettings;

pub(super) fn declare(_: &mut Declarations<PartialsSettings>) {}
