use crate::effects::delay::DelaySettings;
use crate::params::Declarations;

pub(super) fn declare(_: &mut Declarations<DelaySettings>) {}
