//! `aliquot dissonance`

use serde::Serialize;

use super::{Failure, values};
use crate::analysis::tone::Model;
use crate::analysis::tone::dissonance::{Dyad, Point};
use crate::cli::output::{bar, csv, print, print_json, rounded};

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// The B of both tones; a negative value squeezes the partials, as a negative stretch does
    #[arg(long, default_value = "0", value_parser = stretch, allow_hyphen_values = true)]
    b: f64,
    /// Another B for the upper tone
    #[arg(long, value_name = "B", value_parser = stretch, allow_hyphen_values = true)]
    upper_b: Option<f64>,
    /// The lower tone: a note or hertz
    #[arg(long, default_value = "C4", value_parser = values::pitch)]
    note: f64,
    /// The partials of each tone
    #[arg(long, value_name = "COUNT", default_value_t = Dyad::USUAL_PARTIALS as u8)]
    #[arg(value_parser = clap::value_parser!(u8).range(2..=32))]
    partials: u8,
    /// Print the best intervals and the whole curve as JSON
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print the whole curve as CSV
    #[arg(long)]
    csv: bool,
}

fn stretch(text: &str) -> Result<f64, String> {
    values::number(text, -Model::HIGHEST_B..=Model::HIGHEST_B, "")
}

#[derive(Serialize)]
struct Report {
    intervals: Vec<Interval>,
    curve: Vec<Row>,
}

#[derive(Serialize)]
struct Interval {
    #[serde(flatten)]
    row: Row,
    nearest: &'static str,
    off_cents: f64,
}

#[derive(Serialize)]
struct Row {
    cents: f64,
    ratio: f64,
    dissonance: f64,
    close_pairs: usize,
}

impl Row {
    fn new(point: &Point) -> Self {
        let Point { cents, dissonance, close_pairs } = *point;
        Self { cents, ratio: rounded(point.ratio(), 5), dissonance: rounded(dissonance, 5), close_pairs }
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let (lower_b, upper_b) = (arguments.b, arguments.upper_b.unwrap_or(arguments.b));
    let curve = Dyad { lower_hz: arguments.note, lower_b, upper_b, partials: arguments.partials.into() }.curve();
    let rows = curve.points.iter().map(Row::new);
    let intervals = curve.best.iter().map(|point| {
        let (nearest, off_cents) = point.tempered();
        Interval { row: Row::new(point), nearest, off_cents }
    });
    if arguments.json {
        return print_json(&Report { intervals: intervals.collect(), curve: rows.collect() });
    }
    if arguments.csv {
        return print(csv(&["cents", "ratio", "dissonance", "close_pairs"], rows)?);
    }
    let mut text = "Cents   Ratio  Equal-tempered      Close pairs  Dissonance\n".to_owned();
    for Interval { row: Row { cents, ratio, dissonance, close_pairs }, nearest, off_cents } in intervals {
        let (tempered, bar) = (format!("{nearest} {off_cents:+}"), bar(dissonance));
        text += &format!("{cents:>5} {ratio:>7.4}  {tempered:<19} {close_pairs:>11}  {dissonance:.3} {bar}\n");
    }
    print(text)
}
