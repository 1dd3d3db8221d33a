//! The meter's options, which `tone` and `split` share.

use super::{Failure, values};
use crate::analysis::tone::{LONGEST_NOTE_S, LONGEST_SUSTAIN_S, MOST_PARTIALS, Segment, Settings, Window};

#[derive(clap::Args)]
#[command(next_help_heading = "Meter options")]
pub(super) struct MeterOptions {
    /// Measure from this time [default: just after the attack of the loudest note, or 0 with --end]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    start: Option<f64>,
    /// Measure up to this time [default: at most 1.2 s after the start]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    end: Option<f64>,
    /// The note that was played, such as E2; this also picks one note out of a chord
    #[arg(long, value_parser = values::pitch, conflicts_with = "f0")]
    note: Option<f64>,
    /// The window of the spectrum
    #[arg(long, value_enum, ignore_case = true, default_value = "hann")]
    window: WindowName,
    /// Set f0 by hand instead of fitting it
    #[arg(long, value_name = "HZ", value_parser = values::pitch)]
    f0: Option<f64>,
    /// Set B by hand instead of fitting it
    #[arg(long, value_parser = values::b, allow_hyphen_values = true)]
    b: Option<f64>,
    /// Use this many partials [default: all that stand out]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(3..=MOST_PARTIALS as i64))]
    pub partials: Option<u16>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum WindowName {
    Hann,
    BlackmanHarris,
}

impl MeterOptions {
    pub(super) fn settings(&self) -> Result<Settings, Failure> {
        let segment = self.start.or(self.end).map(|_| {
            let start_s = self.start.unwrap_or(0.0);
            Segment { start_s, end_s: self.end.unwrap_or(start_s + LONGEST_SUSTAIN_S) }
        });
        match segment {
            Some(Segment { start_s, end_s }) if end_s <= start_s => {
                Err(format!("--end {end_s} is not after the start at {start_s} s; give a later end").into())
            }
            Some(segment) if segment.seconds() > LONGEST_NOTE_S => {
                Err(format!("--start and --end are more than {LONGEST_NOTE_S} s apart; choose a shorter segment")
                    .into())
            }
            _ => Ok(Settings {
                segment,
                note_hz: self.note,
                window: match self.window {
                    WindowName::Hann => Window::Hann,
                    WindowName::BlackmanHarris => Window::BlackmanHarris,
                },
                f0_hz: self.f0,
                b: self.b,
                partials: self.partials.map(usize::from),
            }),
        }
    }
}
