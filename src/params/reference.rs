//! Keeps the manual's parameter reference in step with the declarations.

use std::fmt::Write;

use super::{Param, all};

const INTRODUCTION: &str = "\
# Parameters

These IDs serve `render --set` and preset files. Hosts show the same parameters under their stage's name.

Type a value with or without its unit, in any case, with a decimal point or comma; `1,000` is ambiguous, and is
refused. Choices ignore case, spaces and hyphens. A level at or under −80 dB is silent, and so is `-inf`. Presets leave
the input's level and channel, and the bypass, alone. What each [Motion](motion.md) slot moves is no parameter, but is
set like one: `motion.target1 = partials.stretch`.

A test writes this page from the code: `REGENERATE=1 cargo test --workspace --lib in_step`.
";

/// Such as `partials.gain`, for `partials.gain7`.
fn family(param: &Param) -> &str {
    param.id.trim_end_matches(|c: char| c.is_ascii_digit())
}

fn page() -> String {
    let mut page = INTRODUCTION.to_owned();
    let mut groups: Vec<&str> = Vec::new();
    for param in all() {
        if !groups.contains(&param.group) {
            groups.push(param.group);
        }
    }
    for group in groups {
        write!(page, "\n## {group}\n\n| ID | Values | Default | What it does |\n|---|---|---|---|\n").unwrap();
        for param in all().iter().filter(|param| param.group == group) {
            let is_alike = |other: &&Param| {
                (family(other), &other.kind, other.default, other.help)
                    == (family(param), &param.kind, param.default, param.help)
            };
            let ids = match all().iter().filter(is_alike).collect::<Vec<_>>()[..] {
                [first, ..] if first.index != param.index => continue,
                [first, .., last] => format!("`{}` … `{}`", first.id, last.id),
                _ => format!("`{}`", param.id),
            };
            let (values, mut default) = (param.kind.describe(), param.kind.write(param.default));
            if param.legacy_value != param.default {
                let legacy = param.kind.write(param.legacy_value);
                write!(default, "; {legacy} in presets and projects from before format {}", param.format).unwrap();
            }
            writeln!(page, "| {ids} | {values} | {default} | {} |", param.help).unwrap();
        }
    }
    page
}

#[test]
fn the_manuals_reference_is_in_step_with_the_code() {
    crate::testing::assert_generated("docs/parameters.md", &page());
}
