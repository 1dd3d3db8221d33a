use crate::effects::filter::FilterSettings;
use crate::params::Declarations;

pub(super) fn declare(_: &mut Declarations<FilterSettings>) {}
