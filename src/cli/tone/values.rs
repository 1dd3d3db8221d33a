//! Reads the values of options. Each error says what would be right.

use std::ops::RangeInclusive;

use crate::analysis::tone::{HIGHEST_F0_HZ, LOWEST_F0_HZ, Model};
use crate::dsp::pitch::{hz_from_midi, parse_note_name};

/// The longest file that `tone` reads.
pub(super) const LONGEST_FILE_S: f64 = 1200.0;

/// A number in `range`, with a decimal point or comma, and with or without its `unit`.
pub(super) fn number(text: &str, range: RangeInclusive<f64>, unit: &str) -> Result<f64, String> {
    let text = text.trim().to_lowercase().replace(',', ".");
    let value = text.strip_suffix(&unit.to_lowercase()).unwrap_or(&text).trim().parse().ok();
    let cure = || format!("give a number from {} to {} {unit}", range.start(), range.end()).trim_end().to_owned();
    value.filter(|value| range.contains(value)).ok_or_else(cure)
}

/// A note name or a frequency, in hertz.
pub(super) fn pitch(text: &str) -> Result<f64, String> {
    let range = LOWEST_F0_HZ..=HIGHEST_F0_HZ;
    let named = parse_note_name(text).map(|midi| hz_from_midi(midi.into())).filter(|hz| range.contains(hz));
    named.map_or_else(|| number(text, range, "Hz"), Ok).map_err(|cure| format!("{cure}, or a note such as E2 or F#3"))
}

pub(super) fn b(text: &str) -> Result<f64, String> {
    number(text, 0.0..=Model::HIGHEST_B, "").map_err(|cure| format!("{cure}, such as 2e-4"))
}

pub(super) fn seconds(text: &str) -> Result<f64, String> {
    number(text, 0.0..=LONGEST_FILE_S, "s")
}

pub(super) fn decibels(text: &str) -> Result<f64, String> {
    const MOST_DB: f64 = 60.0;
    number(text, f64::NEG_INFINITY..=MOST_DB, "dB")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_read_as_people_type_them() {
        assert_eq!([pitch("a2"), pitch("110"), pitch("110,0 Hz")], [Ok(110.0), Ok(110.0), Ok(110.0)]);
        assert_eq!([decibels("-6dB"), decibels("-inf")], [Ok(-6.0), Ok(f64::NEG_INFINITY)]);
        for wrong in [pitch("H2"), pitch("C9"), b("-1e-4"), b("NaN"), seconds("inf")] {
            assert!(wrong.unwrap_err().starts_with("give a number from"));
        }
    }
}
