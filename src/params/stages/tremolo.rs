use crate::effects::tremolo::TremoloSettings;
use crate::params::Declarations;

pub(super) fn declare(_: &mut Declarations<TremoloSettings>) {}
