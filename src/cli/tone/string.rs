//! `aliquot string`

use serde::Serialize;

use super::{Failure, values};
use crate::analysis::tone::string::{Material, Wire};
use crate::analysis::tone::{Model, likeness};
use crate::cli::output::{print, print_json, rounded, significant};

const MM_PER_INCH: f64 = 25.4;

#[derive(clap::Args)]
#[command(after_help = "A guitar's top string: aliquot string --length 25.5in --diameter 0.010in --note E4")]
pub(in crate::cli) struct Arguments {
    /// The length that vibrates, in mm, or in inches like 25.5in
    #[arg(long, value_name = "MM", value_parser = |text: &str| metres(text, 10.0, 10_000.0))]
    length: f64,
    /// In mm, or in inches like 0.010in; of a wound string, the core's
    #[arg(long, value_name = "MM", value_parser = |text: &str| metres(text, 0.05, 8.0))]
    diameter: f64,
    /// In newtons (1 lbf is 4.448 N)
    #[arg(long, value_name = "N", required_unless_present = "note")]
    #[arg(value_parser = |text: &str| values::number(text, 0.1..=10_000.0, "N"))]
    tension: Option<f64>,
    /// The pitch of a plain string, such as E4, in place of its tension
    #[arg(long, value_parser = values::pitch, conflicts_with = "tension")]
    note: Option<f64>,
    /// What the string, or its core, is made of
    #[arg(long, value_enum, ignore_case = true, default_value = "steel")]
    material: MaterialName,
    /// Young's modulus, in place of the material's
    #[arg(long, value_name = "GPA", value_parser = |text: &str| values::number(text, 0.1..=1000.0, "GPa"))]
    modulus: Option<f64>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MaterialName {
    Steel,
    Brass,
    Nylon,
}

fn metres(text: &str, least_mm: f64, most_mm: f64) -> Result<f64, String> {
    let mm = if text.trim().to_lowercase().ends_with("in") {
        values::number(text, least_mm / MM_PER_INCH..=most_mm / MM_PER_INCH, "in").map(|inches| inches * MM_PER_INCH)
    } else {
        values::number(text, least_mm..=most_mm, "mm")
    };
    mm.map(|mm| mm / 1000.0).map_err(|_| format!("give {least_mm} to {most_mm} mm, or inches followed by `in`"))
}

#[derive(Serialize)]
struct Report {
    b: f64,
    tension_n: f64,
    likeness: String,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let mut material = match arguments.material {
        MaterialName::Steel => Material::STEEL,
        MaterialName::Brass => Material::BRASS,
        MaterialName::Nylon => Material::NYLON,
    };
    material.modulus_pa = arguments.modulus.map_or(material.modulus_pa, |gigapascals| gigapascals * 1e9);
    let wire = Wire { length_m: arguments.length, diameter_m: arguments.diameter, material };
    let tuned = arguments.note.map(|hz| wire.plain_tension_n(hz));
    let tension_n = arguments.tension.or(tuned).ok_or("give --tension or --note")?;
    let b = wire.b(tension_n);
    if b > Model::HIGHEST_B {
        return Err(format!(
            "that gives B = {b:.3}, which is a rod and no string; sizes are in mm unless they end in `in`"
        )
        .into());
    }
    let caveat =
        if tuned.is_some() { ", if the string is plain; for a wound one, give its core and --tension" } else { "" };
    if arguments.json {
        print_json(&Report { b: significant(b), tension_n: rounded(tension_n, 3), likeness: likeness(b) })
    } else {
        print(format!("B        {b:.3e}, {}\nTension  {tension_n:.1} N{caveat}\n", likeness(b)))
    }
}
