//! The preset format: one `key = value` a line. What is not mentioned has its default.

use std::collections::HashSet;

use super::{LineError, Preset, TextError};
use crate::capture::Capture;
use crate::effects::response::Response;
use crate::engine::{ResponseStage, StageId};
use crate::params::formats::{FIRST_FORMAT, FORMAT};
use crate::params::{self, MOTION_GROUP, TARGET_KEYS, Target, Values, excerpt};

impl Preset {
    pub(crate) fn from_text(text: &str) -> Result<Self, TextError> {
        let lines =
            (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
        // The version comes first, since a newer preset's other lines may mean nothing to us.
        let format = lines.clone().filter_map(|(_, line)| split(line)).find(|(key, _)| key == "format");
        let format = match format.and_then(|(_, value)| without_comment(value).parse().ok()) {
            Some(format @ FIRST_FORMAT..=FORMAT) => format,
            Some(newer) if newer > FORMAT => return Err(TextError::Newer(newer)),
            _ => return Err(TextError::NotAPreset),
        };
        let mut preset = Self { values: Values::of_format(format), ..Self::default() };
        let (mut seen, mut ordered) = (HashSet::new(), Vec::new());
        for (number, line) in lines {
            let outcome = match split(line) {
                None => Err(LineError::NotASetting(excerpt(line))),
                Some((key, _)) if !seen.insert(key.clone()) => Err(LineError::Repeated(key)),
                Some((key, list)) if key == "order" => {
                    let named = preset.values.assign_stored_order(without_comment(list), format);
                    named.map(|named| ordered = named).map_err(LineError::from)
                }
                Some((key, value)) => preset.read(&key, value),
            };
            outcome.map_err(|error| TextError::Line(number, error))?;
        }
        let is_placed = |stage| ordered.contains(&stage) || seen.contains(&params::position_of(stage).id);
        preset.values.place_newer_stages(format, is_placed);
        Ok(preset)
    }

    /// All but the files, from a text that may be cut short in one. A broken text gives its words and its switches.
    pub(super) fn skim(text: &str) -> Self {
        let is_file = |key: &str| key == Capture::KEY || ResponseStage::ALL.iter().any(|stage| stage.key() == key);
        let lines: Vec<_> = text.lines().filter(|line| !split(line).is_some_and(|(key, _)| is_file(&key))).collect();
        if let Ok(preset) = Self::from_text(&lines.join("\n")) {
            return preset;
        }
        let mut preset = Self::default();
        let is_wanted = |key: &str| matches!(key, "name" | "category" | "about") || key.ends_with(".on");
        for (key, value) in text.lines().filter_map(split).filter(|(key, _)| is_wanted(key)) {
            let _ = preset.read(&key, value);
        }
        preset
    }

    pub(crate) fn to_text(&self) -> String {
        let mut text = format!("# Aliquot preset\nformat = {FORMAT}\n");
        for (key, words) in [("name", &self.name), ("category", &self.category), ("about", &self.about)] {
            if !words.is_empty() {
                text += &format!("{key} = {}\n", one_line(words));
            }
        }
        // Only the stages that have left their default place, so that the line says nothing about the others.
        let places = self.values.settings().order().into_iter().zip(StageId::ALL);
        let moved: Vec<_> = places.filter(|(stage, usual)| stage != usual).map(|(stage, _)| stage.id()).collect();
        if !moved.is_empty() {
            text += &format!("order = {}\n", moved.join(", "));
        }
        let mut group = "";
        for param in
            params::all().iter().filter(|param| self.values.get(param) != param.default && !param.is_position())
        {
            if std::mem::replace(&mut group, param.group) != param.group {
                text.push('\n');
            }
            text += &format!("{} = {}\n", param.id, param.kind.write(self.values.get(param)));
        }
        for (key, id) in TARGET_KEYS.iter().zip(&self.values.targets).filter_map(|(key, to)| Some((key, to.id()?))) {
            if std::mem::replace(&mut group, MOTION_GROUP) != MOTION_GROUP {
                text.push('\n');
            }
            text += &format!("{key} = {id}\n");
        }
        for (stage, response) in ResponseStage::ALL.into_iter().zip(&self.responses) {
            if let Some(response) = response {
                text += &format!("\n{} = {}\n", stage.key(), response.to_text());
            }
        }
        if let Some(capture) = &self.capture {
            text += &format!("\n{} = {}\n", Capture::KEY, capture.to_text());
        }
        text
    }

    fn read(&mut self, key: &str, value: &str) -> Result<(), LineError> {
        if let Some(stage) = ResponseStage::ALL.into_iter().find(|stage| stage.key() == key) {
            self.responses[stage as usize] = Some(Response::from_text(value)?);
            return Ok(());
        }
        if let Some(slot) = Target::slot_of_key(key) {
            self.values.targets[slot] = Target::from_text(without_comment(value));
            return Ok(());
        }
        match key {
            "format" => {}
            "name" => self.name = one_line(value),
            "category" => self.category = one_line(value),
            "about" => self.about = one_line(value),
            Capture::KEY => self.capture = Some(Capture::from_text(value)?),
            _ => {
                let param = params::find(key)?;
                if !param.in_presets {
                    return Err(LineError::OutsidePresets(param.id.clone()));
                }
                self.values.set(param, param.parse(without_comment(value))?);
            }
        }
        Ok(())
    }
}

/// The text with another `name` line.
pub(super) fn renamed(text: &str, name: &str) -> String {
    let (mut lines, line): (Vec<&str>, _) = (text.lines().collect(), format!("name = {}", one_line(name)));
    let place_of = |wanted: &str| lines.iter().position(|line| split(line).is_some_and(|(key, _)| key == wanted));
    match (place_of("name"), place_of("format")) {
        (Some(place), _) => lines[place] = &line,
        (None, format) => lines.insert(format.map_or(0, |place| place + 1), &line),
    }
    lines.join("\n") + "\n"
}

fn split(line: &str) -> Option<(String, &str)> {
    line.split_once('=').map(|(key, value)| (key.trim().to_lowercase(), value.trim()))
}

/// A comment after a value starts with white space and `#`, which leaves notes such as `F#2` alone.
fn without_comment(value: &str) -> &str {
    let comment = value.match_indices('#').find(|(at, _)| value[..*at].ends_with(char::is_whitespace));
    value[..comment.map_or(value.len(), |(at, _)| at)].trim().trim_matches('"')
}

fn one_line(words: &str) -> String {
    words.replace(char::is_control, " ").trim().to_owned()
}
