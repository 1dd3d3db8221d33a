//! The meter's readings as tables for people.

use super::record::Record;
use crate::analysis::tone::{Frame, REFERENCES, ThirdOctaves};
use crate::cli::output::{bar, short_names};
use crate::dsp::pitch::{cents, midi_from_hz};

/// The rest are in the JSON.
const SHOWN_PARTIALS: usize = 24;

/// The answer, then how it was found.
pub(super) fn one_note(record: &Record, frames: &[Frame]) -> String {
    let mut lines = Vec::new();
    let mut row = |label: &str, text: String| lines.push(format!("{label:<12}{text}"));
    if let (Some(note), Some(cents), Some(f0_hz)) = (&record.note, record.cents, record.f0_hz) {
        row("Note", format!("{note} {cents:+.1} cents"));
        row("f0", format!("{f0_hz:.3} Hz"));
    }
    let (Some(b), Some(likeness)) = (record.b, &record.likeness) else {
        row("B", format!("not measured: {}", record.reason.as_deref().unwrap_or_default()));
        return lines.join("\n") + "\n";
    };
    let uncertainty = record.b_uncertainty.map_or("(set by hand)".to_owned(), |half| format!("± {half:.1e}"));
    row("B", format!("{b:.3e} {uncertainty}, {likeness}"));
    if let Some(warning) = record.warning {
        row("Warning", warning.to_owned());
    }
    let midi = midi_from_hz(record.f0_hz.unwrap_or_default());
    let published: Vec<String> =
        REFERENCES.iter().filter_map(|curve| Some(format!("{} {:.1e}", curve.instrument, curve.b_at(midi)?))).collect();
    if !published.is_empty() {
        row("Published", format!("{} at this pitch", published.join(", ")));
    }
    if let (Some(confidence), Some(pfd_b), Some(misfit)) = (record.confidence, record.pfd_b, record.misfit_cents) {
        row(
            "Confidence",
            format!("{confidence}: the median partial is {misfit:.2} cents off the model, and PFD gives {pfd_b:.3e}"),
        );
    }
    if let (Some(start_s), Some(end_s)) = (record.start_s, record.end_s) {
        let (partials, phantoms) = (record.partials.len(), record.phantoms.len());
        row("Measured", format!("{start_s:.2} to {end_s:.2} s; partials: {partials}, phantoms: {phantoms}"));
    }
    if let (Some(first), Some(f0_hz)) = (frames.first(), record.f0_hz) {
        row("Glide", format!("{:+.1} cents from f0 at {:.2} s", cents(first.f0_hz, f0_hz), first.time_s));
    }
    lines.extend(partials(record));
    lines.join("\n") + "\n"
}

fn partials(record: &Record) -> Vec<String> {
    let mut lines = vec!["\nPartial         Hz      dB  Cents sharp  Off model".to_owned()];
    lines.extend(record.partials.iter().take(SHOWN_PARTIALS).map(|partial| {
        let phantom = record.phantoms.iter().find(|phantom| phantom.n == partial.n);
        format!(
            "{:>7} {:>10.2} {:>7.1} {:>12.1} {:>+10.2}{}{}",
            partial.n,
            partial.hz,
            partial.db,
            partial.sharp_cents,
            partial.miss_cents,
            if partial.used { "" } else { "  not used" },
            phantom.map_or(String::new(), |phantom| format!("  phantom at {:.2} Hz, {:.1} dB", phantom.hz, phantom.db)),
        )
    }));
    if record.partials.len() > SHOWN_PARTIALS {
        lines.push(format!("and {} more, which --json lists", record.partials.len() - SHOWN_PARTIALS));
    }
    lines
}

/// B against pitch, from the lowest note up.
pub(super) fn many_notes(records: &[Record]) -> String {
    let mut by_pitch: Vec<&Record> = records.iter().collect();
    by_pitch.sort_by(|a, b| a.f0_hz.unwrap_or(f64::INFINITY).total_cmp(&b.f0_hz.unwrap_or(f64::INFINITY)));
    let name = short_names(records.iter().map(|record| record.file.as_str()));
    let mut text = "Note  Cents     f0 Hz          B        ±  Partials  Confidence  File\n".to_owned();
    for record in by_pitch {
        let cell = |value: Option<String>| value.unwrap_or_else(|| "-".to_owned());
        text += &format!(
            "{:<4} {:>6} {:>9} {:>10} {:>8} {:>9}  {:<10}  {}{}\n",
            cell(record.note.clone()),
            cell(record.cents.map(|cents| format!("{cents:+.1}"))),
            cell(record.f0_hz.map(|hz| format!("{hz:.3}"))),
            cell(record.b.map(|b| format!("{b:.3e}"))),
            cell(record.b_uncertainty.map(|half| format!("{half:.1e}"))),
            cell(record.b.map(|_| record.partials.len().to_string())),
            record.confidence.unwrap_or("-"),
            name(&record.file).replace(char::is_control, "?"),
            record.reason.as_deref().or(record.warning).map_or(String::new(), |remark| format!(": {remark}")),
        );
    }
    text
}

pub(super) fn long_term_spectrum(levels_db: &[f64]) -> String {
    const SHOWN_DB: f64 = 80.0;
    let mut text = "\nLong-term spectrum in third octaves, with the total at 0 dB\n     Hz      dB\n".to_owned();
    for (hz, db) in ThirdOctaves::CENTRES_HZ.iter().zip(levels_db) {
        text += format!("{hz:>7} {db:>7.1}  {}", bar(1.0 + db / SHOWN_DB)).trim_end();
        text.push('\n');
    }
    text
}
