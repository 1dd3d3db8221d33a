//! `aliquot params`

use std::io::{Write, stdout};

use serde::Serialize;

use super::Failure;
use super::output::print_json;
use crate::params::{self, Kind, Param};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Entry {
    id: &'static str,
    name: &'static str,
    unit: &'static str,
    min: f32,
    max: f32,
    /// For a choice or a switch, an index into `choices`.
    default: f32,
    choices: Option<&'static [&'static str]>,
    /// JSON has no minus infinity, so a level's `min` stands for it.
    min_is_silence: bool,
    help: &'static str,
}

impl From<&'static Param> for Entry {
    fn from(param: &'static Param) -> Self {
        let (min, max) = param.kind.bounds();
        Self {
            id: &param.id,
            name: &param.name,
            unit: param.kind.unit(),
            min,
            max,
            default: param.default,
            choices: param.kind.choices(),
            min_is_silence: matches!(&param.kind, Kind::Number(range) if range.is_silent(min)),
            help: param.help,
        }
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    if arguments.json {
        let entries: Vec<Entry> = params::in_host_order().into_iter().map(Entry::from).collect();
        return print_json(&entries);
    }
    let mut out = stdout().lock();
    writeln!(out, "{:<26}{:<16}Values", "ID", "Default")?;
    for param in params::all() {
        writeln!(out, "{:<26}{:<16}{}", param.id, param.kind.write(param.default), param.kind.describe())?;
    }
    for key in params::TARGET_KEYS {
        writeln!(out, "{key:<26}{:<16}The ID of a stage's continuous parameter, or output.level", "none")?;
    }
    Ok(())
}
