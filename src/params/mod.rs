//! Every parameter, in one list that the host, the command line, presets, the editor and the manual all read.

pub(crate) mod formats;
mod motion;
#[cfg(test)]
mod reference;
mod rig;
mod table;
mod target;
#[cfg(test)]
mod tests;
mod values;

use std::sync::LazyLock;

pub(crate) use motion::{MOTION_GROUP, SOURCES};
pub(crate) use target::{TARGET_KEYS, Target};
pub(crate) use values::{ParamError, Values, excerpt};

use crate::declarations::{Apply, Condition, Layout, has_thousands_comma};
pub(crate) use crate::declarations::{Curve, Kind, Place, Range, Unit, bare};
use crate::engine::motion::Lever;
use crate::engine::{Settings, StageId};

/// How alike two IDs must be, from 0 to 1, for one to be offered in place of the other.
const LIKELY_TYPO: f64 = 0.7;

const COMMA_ADVICE: &str = ", and that comma could mean thousands or decimals; leave it out, or use a point";

/// A value is a plain number in the parameter's unit: a choice's index, or 0 and 1 for a switch.
pub(crate) struct Param {
    /// Its place in `all()`, which keeps each group together. It may differ between versions, so it is never stored.
    pub index: usize,
    /// Its place in a host's list, which never changes.
    pub host_index: usize,
    /// The format of presets and projects that brought it.
    pub format: u64,
    /// Such as `drive.gain`.
    pub id: String,
    /// Unique, such as "Drive Gain".
    pub name: String,
    /// What it is called inside its group, such as "Gain".
    pub label: String,
    /// Such as "Drive".
    pub group: &'static str,
    /// The stage whose sound it sets. Positions have none.
    pub stage: Option<StageId>,
    /// One sentence.
    pub help: &'static str,
    pub kind: Kind,
    pub default: f32,
    /// What keeps a sound of an earlier format as it was. Mostly that is the default.
    pub legacy_value: f32,
    pub in_presets: bool,
    pub layout: Layout,
    /// For one that Motion can move.
    pub lever: Option<Lever>,
    apply: Apply<Settings>,
    condition: Option<Condition<Settings>>,
}

impl PartialEq for Param {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl std::fmt::Debug for Param {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.id)
    }
}

impl Param {
    /// Writes a value that `Kind::tidy` has passed into the engine's settings.
    pub(crate) fn apply(&self, settings: &mut Settings, value: f32) {
        (self.apply)(settings, value);
    }

    fn unstated_value(&self, stored_format: u64) -> f32 {
        if stored_format < self.format { self.legacy_value } else { self.default }
    }

    pub(crate) fn is_position(&self) -> bool {
        StageId::ALL.into_iter().any(|stage| position_of(stage).index == self.index)
    }

    /// Whether the current modes give it any effect.
    pub(crate) fn is_used(&self, settings: &Settings) -> bool {
        self.condition.as_ref().is_none_or(|condition| condition(settings))
    }

    pub(crate) fn parse(&self, text: &str) -> Result<f32, ParamError> {
        self.kind.parse(text).ok_or_else(|| ParamError::BadValue {
            id: self.id.clone(),
            text: excerpt(text),
            expected: self.kind.describe() + if has_thousands_comma(text) { COMMA_ADVICE } else { "" },
        })
    }
}

/// The first call allocates, and happens before any engine can be configured.
pub(crate) fn all() -> &'static [Param] {
    static ALL: LazyLock<Vec<Param>> = LazyLock::new(table::declare_all);
    &ALL
}

pub(crate) fn in_host_order() -> Vec<&'static Param> {
    let mut params: Vec<_> = all().iter().collect();
    params.sort_by_key(|param| param.host_index);
    params
}

fn lookup(id: &str) -> Option<&'static Param> {
    all().iter().find(|param| param.id.eq_ignore_ascii_case(id))
}

pub(crate) fn find(id: &str) -> Result<&'static Param, ParamError> {
    let id = id.trim();
    lookup(id).ok_or_else(|| {
        let id = excerpt(id);
        let likeness = |known: &str| strsim::normalized_damerau_levenshtein(known, &id.to_lowercase());
        let known = all().iter().map(|param| param.id.as_str()).chain(TARGET_KEYS);
        let nearest = known.max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let nearest = nearest.filter(|known| likeness(known) > LIKELY_TYPO && *known != id);
        ParamError::Unknown { id, nearest }
    })
}

pub(crate) fn switch_of(stage: StageId) -> &'static Param {
    of_stage(stage, "on")
}

pub(crate) fn position_of(stage: StageId) -> &'static Param {
    of_stage(stage, "position")
}

fn of_stage(stage: StageId, name: &str) -> &'static Param {
    let is_wanted = |param: &&Param| param.id.split_once('.') == Some((stage.id(), name));
    all().iter().find(is_wanted).expect("every stage is declared with a switch and a position")
}
