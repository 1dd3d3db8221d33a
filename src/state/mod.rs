//! What an instance shares with its host, and saves with a project. The plugin and the editor both work on it.

mod host_params;
mod stored;

pub(crate) use host_params::{HostParam, HostParams};
#[cfg(any(test, feature = "standalone"))]
pub(crate) use stored::values_in;
pub(crate) use stored::{Stored, repair_params};
