//! What an instance shares with its host, and saves with a project. The plugin and the editor both work on it.

mod host_params;
mod stored;

pub(crate) use host_params::{HostParam, HostParams};
pub(crate) use stored::repair_params;
