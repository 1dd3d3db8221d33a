//! How the list of parameters has grown, so that stored sounds and automation outlive it.

use super::Param;

/// The version of both presets and project state. It rises with the first parameter that is added after a release.
pub(crate) const FORMAT: u64 = 2;
/// Also that of a project state that names none.
pub(crate) const FIRST_FORMAT: u64 = 1;

/// Ardour stores automation by a parameter's index, so the order cannot follow from the declarations.
pub(crate) const HOST_ORDER: &str = include_str!("host_order.txt");

/// Hosts built on JUCE take the group that is first in the alphabet for no group, and count its parameters differently.
/// So it must stay the first.
pub(crate) const FIRST_HOST_GROUP: &str = "Cab";

/// Each listed ID with its format, in order.
pub(crate) fn listed() -> impl Iterator<Item = (&'static str, u64)> {
    let mut format = FIRST_FORMAT;
    HOST_ORDER.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).filter_map(move |line| {
        let heading = line.trim_matches(['[', ']']).parse().ok();
        format = heading.unwrap_or(format);
        heading.is_none().then_some((line, format))
    })
}

impl Param {
    /// Hosts built on JUCE count parameters group by group, so a later format's have groups of their own.
    pub(crate) fn host_group(&self) -> String {
        match self.format {
            FIRST_FORMAT => self.group.to_owned(),
            format if self.group < FIRST_HOST_GROUP => format!("The {} {format}", self.group),
            format => format!("{} {format}", self.group),
        }
    }
}

/// Gives each parameter its format and its index for hosts. Those that are not listed yet come last.
pub(super) fn number(all: &mut [Param]) {
    let listed: Vec<_> = listed().collect();
    let mut count = listed.len();
    for param in all {
        (param.host_index, param.format) = match listed.iter().position(|(id, _)| *id == param.id) {
            Some(index) => (index, listed[index].1),
            None => {
                count += 1;
                (count - 1, FORMAT)
            }
        };
    }
}
