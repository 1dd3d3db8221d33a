//! The values that a parameter can take, to and from text.

use super::Range;
use crate::dsp::pitch::{note_name, parse_note_name};

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Kind {
    Number(Range),
    Integer { min: i32, max: i32, is_note: bool },
    Choice(Vec<&'static str>),
    Switch,
}

impl Kind {
    pub(crate) fn bounds(&self) -> (f32, f32) {
        match self {
            Self::Number(range) => (range.min, range.max),
            Self::Integer { min, max, .. } => (*min as f32, *max as f32),
            Self::Choice(names) => (0.0, (names.len() - 1) as f32),
            Self::Switch => (0.0, 1.0),
        }
    }

    pub(crate) fn choices(&self) -> Option<&[&'static str]> {
        match self {
            Self::Choice(names) => Some(names),
            Self::Switch => Some(&["Off", "On"]),
            _ => None,
        }
    }

    pub(crate) fn unit(&self) -> &'static str {
        match self {
            Self::Number(range) => range.unit.symbol(),
            _ => "",
        }
    }

    /// The nearest value that the parameter can hold. `value` must be a number.
    pub(crate) fn tidy(&self, value: f32) -> f32 {
        let (min, max) = self.bounds();
        match self {
            Self::Number(range) => range.tidy(value),
            _ => value.round().clamp(min, max),
        }
    }

    /// Short, for a display.
    pub(crate) fn show(&self, value: f32) -> String {
        match self {
            Self::Number(range) => range.show(value),
            _ => self.write(value),
        }
    }

    /// In full: `parse` gives the same value back.
    pub(crate) fn write(&self, value: f32) -> String {
        let value = self.tidy(value);
        match (self, self.choices()) {
            (_, Some(names)) => names[value as usize].to_owned(),
            (Self::Number(range), _) => range.with_unit(value),
            (Self::Integer { is_note: true, .. }, _) => note_name(value as i32),
            _ => value.to_string(),
        }
    }

    pub(crate) fn parse(&self, text: &str) -> Option<f32> {
        match self {
            Self::Number(range) => range.parse(text),
            Self::Integer { min, max, is_note } => {
                let named = if *is_note { parse_note_name(text) } else { None };
                let typed = || text.trim().replace(',', ".").parse::<f32>().ok().filter(|value| value.fract() == 0.0);
                let value = named.map(|midi| midi as f32).or_else(typed)?;
                (*min as f32..=*max as f32).contains(&value).then_some(value)
            }
            Self::Choice(names) => names.iter().position(|name| bare(name) == bare(text)).map(|index| index as f32),
            Self::Switch => match bare(text).as_str() {
                "on" | "true" | "yes" | "1" => Some(1.0),
                "off" | "false" | "no" | "0" => Some(0.0),
                _ => None,
            },
        }
    }

    /// What `parse` accepts, such as "0 dB to 60 dB".
    pub(crate) fn describe(&self) -> String {
        let (min, max) = self.bounds();
        match self {
            Self::Choice(names) => names.join(", "),
            Self::Switch => "on or off".to_owned(),
            _ => format!("{} to {}", self.write(min), self.write(max)),
        }
    }
}

/// Choices ignore case, spaces and hyphens.
pub(crate) fn bare(text: &str) -> String {
    text.chars().filter(|c| !c.is_whitespace() && !matches!(c, '-' | '_')).flat_map(char::to_lowercase).collect()
}
