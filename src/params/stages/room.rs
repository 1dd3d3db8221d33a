use crate::effects::room::RoomSettings;
use crate::params::Declarations;

pub(super) fn declare(_: &mut Declarations<RoomSettings>) {}
