//! The span and unit of a numeric parameter, and its text.

/// The bottom of a level's range, which stands for silence.
const SILENCE_DB: f32 = -80.0;

/// What survives a trip through a host's 32-bit normalised value.
const KEPT_DIGITS: i32 = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    Plain,
    Decibels,
    /// Decibels, down to silence.
    Level,
    DecibelsPerOctave,
    Degrees,
    Hertz,
    Metres,
    Milliseconds,
    Cents,
    Percent,
}

impl Unit {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Plain => "",
            Self::Decibels | Self::Level => "dB",
            Self::DecibelsPerOctave => "dB/oct",
            Self::Degrees => "deg",
            Self::Hertz => "Hz",
            Self::Metres => "m",
            Self::Milliseconds => "ms",
            Self::Cents => "cents",
            Self::Percent => "%",
        }
    }

    /// The decimals that are shown at most, and those that are kept.
    fn decimals(self) -> (i32, i32) {
        match self {
            Self::Plain => (7, 8),
            Self::Decibels | Self::Level | Self::DecibelsPerOctave | Self::Cents | Self::Percent => (1, 3),
            Self::Degrees => (0, 3),
            Self::Metres => (2, 4),
            Self::Hertz | Self::Milliseconds => (2, 4),
        }
    }

    /// How many of this unit a typed suffix stands for.
    fn size_of(self, suffix: &str) -> Option<f64> {
        match (self, suffix) {
            _ if suffix.is_empty() || suffix.eq_ignore_ascii_case(self.symbol()) => Some(1.0),
            (Self::Hertz, "khz" | "k") | (Self::Milliseconds, "s") => Some(1e3),
            (Self::DecibelsPerOctave, "db") | (Self::Cents, "c" | "ct" | "cent" | "¢") => Some(1.0),
            (Self::Cents, "st" | "semitones") => Some(100.0),
            (Self::Degrees, "°" | "degree" | "degrees") => Some(1.0),
            (Self::Metres, "cm") => Some(0.01),
            _ => None,
        }
    }
}

/// How a range is spread over a knob's travel.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Curve {
    Linear,
    /// A power law that puts this value at half travel.
    Through(f32),
    /// Zero at half travel, and the distance from there raised to this power.
    FineNearZero(f32),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Range {
    pub min: f32,
    pub max: f32,
    pub unit: Unit,
    pub curve: Curve,
}

impl Range {
    pub(crate) const PERCENT: Self = Self::linear(0.0, 100.0, Unit::Percent);

    pub(crate) const fn linear(min: f32, max: f32, unit: Unit) -> Self {
        Self { min, max, unit, curve: Curve::Linear }
    }

    /// With `middle` at half travel.
    pub(crate) const fn skewed(min: f32, middle: f32, max: f32, unit: Unit) -> Self {
        Self { min, max, unit, curve: Curve::Through(middle) }
    }

    /// A fader from silence to `max_db`.
    pub(crate) const fn level(max_db: f32) -> Self {
        Self::skewed(SILENCE_DB, max_db - 27.0, max_db, Unit::Level)
    }

    pub(crate) fn is_silent(&self, value: f32) -> bool {
        self.unit == Unit::Level && value <= self.min
    }

    pub(super) fn for_settings(&self, value: f32) -> f32 {
        match self.unit {
            _ if self.is_silent(value) => f32::NEG_INFINITY,
            Unit::Percent => value / 100.0,
            Unit::Milliseconds => value / 1000.0,
            _ => value,
        }
    }

    /// Where a value lies on a control's travel, from 0 to 1. It matches the host's automation lane.
    pub(crate) fn position(&self, value: f32) -> f32 {
        self.bend(((value - self.min) / (self.max - self.min)).clamp(0.0, 1.0), -1)
    }

    pub(crate) fn value_at(&self, position: f32) -> f32 {
        (self.min + (self.max - self.min) * self.bend(position.clamp(0.0, 1.0), 1)).min(self.max)
    }

    /// Takes and gives a value as the settings hold it. `offset` is a share of the travel.
    pub(crate) fn move_setting(&self, setting: f32, offset: f32) -> f32 {
        self.for_settings(self.value_at(self.position(setting / self.for_settings(1.0)) + offset))
    }

    /// From travel to a share of the range, or with a `direction` of −1, back.
    fn bend(&self, share: f32, direction: i32) -> f32 {
        match self.curve {
            Curve::Linear => share,
            Curve::Through(middle) => {
                share.powf(((middle - self.min) / (self.max - self.min)).log(0.5).powi(direction))
            }
            Curve::FineNearZero(power) => {
                let offset = 2.0 * share - 1.0;
                0.5 + 0.5 * offset.abs().powf(power.powi(direction)).copysign(offset)
            }
        }
    }

    /// Rounds away what a host's conversions add, so that a typed 0 dB is still exactly 0 dB.
    pub(super) fn tidy(&self, value: f32) -> f32 {
        round(value.clamp(self.min, self.max), KEPT_DIGITS, self.unit.decimals().1)
    }

    /// Short, for a display.
    pub(super) fn show(&self, value: f32) -> String {
        self.with_unit(round(value, if value.abs() < 999.5 { 3 } else { KEPT_DIGITS }, self.shown_decimals(value)))
    }

    fn shown_decimals(&self, value: f32) -> i32 {
        if value.abs() < 999.5 { self.unit.decimals().0 } else { 0 }
    }

    pub(super) fn with_unit(&self, value: f32) -> String {
        let number = if self.is_silent(value) { "-inf".to_owned() } else { value.to_string() };
        format!("{number} {}", self.unit.symbol()).trim_end().to_owned()
    }

    pub(super) fn parse(&self, text: &str) -> Option<f32> {
        if has_thousands_comma(text) {
            return None;
        }
        let text = text.trim().to_lowercase().replace(['−', '–'], "-").replace(',', ".").replace('∞', "inf");
        let number_end = text.rfind(|c: char| c.is_ascii_digit() || c == '.').map(|at| at + 1);
        let number_end = number_end.or_else(|| text.find("infinity").map(|at| at + 8));
        let (number, suffix) = text.split_at(number_end.or_else(|| text.find("inf").map(|at| at + 3))?);
        let value = (number.parse::<f64>().ok()? * self.unit.size_of(suffix.trim())?) as f32;
        (self.is_silent(value) || (self.min..=self.max).contains(&value)).then(|| self.tidy(value))
    }
}

/// As in `1,000`, which is a thousand to some and one to others.
pub(crate) fn has_thousands_comma(text: &str) -> bool {
    let Some((whole, rest)) = text.trim().trim_start_matches(['+', '-']).split_once(',') else { return false };
    let is_three_digits = rest.chars().take_while(char::is_ascii_digit).count() == 3;
    is_three_digits && !whole.starts_with('0') && whole.parse::<u16>().is_ok_and(|whole| whole < 1000)
}

/// To so many significant digits, and no more than so many decimals.
fn round(value: f32, digits: i32, decimals: i32) -> f32 {
    let value = f64::from(value);
    let whole_digits = value.abs().max(1e-20).log10().floor() as i32 + 1;
    let scale = 10_f64.powi((digits - whole_digits).min(decimals));
    // Adding zero turns −0 into 0.
    ((value * scale).round() / scale) as f32 + 0.0
}
