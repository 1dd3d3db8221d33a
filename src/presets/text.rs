//! The preset format: one `key = value` a line. What is not mentioned has its default.

use std::collections::HashSet;

use super::{LineError, Preset, TextError};
use crate::effects::response::Response;
use crate::engine::{ResponseStage, StageId};
use crate::params::{self, excerpt};

pub(super) const FORMAT: u64 = 1;

impl Preset {
    pub(crate) fn from_text(text: &str) -> Result<Self, TextError> {
        let lines =
            (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
        // The version comes first, since a newer preset's other lines may mean nothing to us.
        let format = lines.clone().filter_map(|(_, line)| split(line)).find(|(key, _)| key == "format");
        match format.and_then(|(_, value)| without_comment(value).parse().ok()) {
            Some(FORMAT) => {}
            Some(newer) if newer > FORMAT => return Err(TextError::Newer(newer)),
            _ => return Err(TextError::NotAPreset),
        }
        let (mut preset, mut seen) = (Self::default(), HashSet::new());
        for (number, line) in lines {
            let outcome = match split(line) {
                None => Err(LineError::NotASetting(excerpt(line))),
                Some((key, _)) if !seen.insert(key.clone()) => Err(LineError::Repeated(key)),
                Some((key, value)) => preset.read(&key, value),
            };
            outcome.map_err(|error| TextError::Line(number, error))?;
        }
        Ok(preset)
    }

    pub(crate) fn to_text(&self) -> String {
        let mut text = format!("# Aliquot preset\nformat = {FORMAT}\n");
        for (key, words) in [("name", &self.name), ("category", &self.category), ("about", &self.about)] {
            if !words.is_empty() {
                text += &format!("{key} = {}\n", one_line(words));
            }
        }
        let order = self.values.settings().order();
        if order != StageId::ALL {
            text += &format!("order = {}\n", order.map(StageId::id).join(", "));
        }
        let mut group = "";
        let is_position =
            |param: &params::Param| StageId::ALL.iter().any(|&stage| params::position_of(stage).index == param.index);
        for param in params::all().iter().filter(|param| self.values.get(param) != param.default && !is_position(param))
        {
            if std::mem::replace(&mut group, param.group) != param.group {
                text.push('\n');
            }
            text += &format!("{} = {}\n", param.id, param.kind.write(self.values.get(param)));
        }
        for (stage, response) in ResponseStage::ALL.into_iter().zip(&self.responses) {
            if let Some(response) = response {
                text += &format!("\n{} = {}\n", stage.key(), response.to_text());
            }
        }
        text
    }

    fn read(&mut self, key: &str, value: &str) -> Result<(), LineError> {
        if let Some(stage) = ResponseStage::ALL.into_iter().find(|stage| stage.key() == key) {
            self.responses[stage as usize] = Some(Response::from_text(value)?);
            return Ok(());
        }
        match key {
            "format" => {}
            "name" => self.name = one_line(value),
            "category" => self.category = one_line(value),
            "about" => self.about = one_line(value),
            "order" => self.values.assign_order(without_comment(value))?,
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
