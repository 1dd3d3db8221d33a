//! What a Motion slot moves. It is stored as a parameter's ID, because a list of choices could never grow.

use super::{Param, ParamError, excerpt, find, lookup};
use crate::engine::motion::{Lever, SLOTS};

/// By slot, in presets, in a project's fields and for `render --set`.
pub(crate) const TARGET_KEYS: [&str; SLOTS] = ["motion.target1", "motion.target2", "motion.target3", "motion.target4"];

const NOTHING: &str = "none";

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) enum Target {
    #[default]
    Nothing,
    /// One that has a lever.
    Param(&'static Param),
    /// From a newer version, or mistyped. It moves nothing, and is saved again.
    Unknown(String),
}

impl Target {
    pub(crate) fn slot_of_key(key: &str) -> Option<usize> {
        TARGET_KEYS.iter().position(|known| known.eq_ignore_ascii_case(key.trim()))
    }

    pub(crate) fn from_text(text: &str) -> Self {
        // Whatever a project held, it has to fit on a preset's line.
        let id = excerpt(text.trim_matches(|c: char| c.is_whitespace() || c == '"')).replace(char::is_control, "?");
        if id.is_empty() || id.eq_ignore_ascii_case(NOTHING) {
            return Self::Nothing;
        }
        lookup(&id).filter(|param| param.lever.is_some()).map_or(Self::Unknown(id), Self::Param)
    }

    pub(crate) fn id(&self) -> Option<&str> {
        match self {
            Self::Nothing => None,
            Self::Param(param) => Some(&param.id),
            Self::Unknown(id) => Some(id),
        }
    }

    pub(crate) fn param(&self) -> Option<&'static Param> {
        if let Self::Param(param) = self { Some(param) } else { None }
    }

    pub(crate) fn lever(&self) -> Option<&'static Lever> {
        self.param()?.lever.as_ref()
    }

    /// Why an unknown one moves nothing.
    pub(crate) fn problem(&self, slot: usize) -> Option<ParamError> {
        let Self::Unknown(id) = self else { return None };
        let cause = find(id).map_or_else(|unknown| unknown, |param| ParamError::Immovable(&param.id));
        Some(ParamError::BadTarget { slot: slot + 1, cause: Box::new(cause) })
    }
}
