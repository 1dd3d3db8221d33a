//! What the commands share in showing their results.

use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;

use super::Failure;

/// Unlike `print!`, this returns an error when the reader has gone.
pub(super) fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    Ok(io::stdout().lock().write_all(text.as_ref())?)
}

pub(super) fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    print_line(&serde_json::to_string_pretty(value)?)
}

/// The header is spelled out so that it stands even over no rows.
pub(super) fn csv(header: &[&str], rows: impl IntoIterator<Item = impl Serialize>) -> Result<Vec<u8>, Failure> {
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
    writer.write_record(header)?;
    for row in rows {
        writer.serialize(row)?;
    }
    Ok(writer.into_inner()?)
}

/// Text that a spreadsheet will not take for a formula.
pub(super) fn inert(text: &str) -> String {
    let is_formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}") } else { text.to_owned() }
}

/// Names for a table's rows: without their folder, if all files share one.
pub(super) fn short_names<'a>(files: impl Iterator<Item = &'a str>) -> impl Fn(&'a str) -> &'a str {
    let mut folders = files.map(|file| Path::new(file).parent());
    let share_a_folder = folders.next().is_none_or(|first| folders.all(|folder| folder == first));
    move |file| Path::new(file).file_name().and_then(|name| name.to_str()).filter(|_| share_a_folder).unwrap_or(file)
}

pub(super) fn rounded(value: f64, decimals: i32) -> f64 {
    // Adding zero turns −0 into 0.
    (value * 10_f64.powi(decimals)).round() / 10_f64.powi(decimals) + 0.0
}

pub(super) fn print_line(text: &str) -> Result<(), Failure> {
    print(format!("{text}\n"))
}

/// To six significant digits.
pub(super) fn significant(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

/// A horizontal bar for a `share` from 0 to 1.
pub(super) fn bar(share: f64) -> String {
    const WIDTH: f64 = 40.0;
    "#".repeat((WIDTH * share.clamp(0.0, 1.0)).round() as usize)
}
