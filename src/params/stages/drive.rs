use crate::effects::drive::DriveSettings;
use crate::params::Declarations;

pub(super) fn declare(_: &mut Declarations<DriveSettings>) {}
