//! One value for every parameter, and a target for each of Motion's slots.

use super::formats::FORMAT;
use super::{Param, Target, all, find, of_stage, position_of, switch_of};
use crate::engine::motion::SLOTS;
use crate::engine::{ResponseStage, Settings, StageId};

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum ParamError {
    #[error("there is no parameter {id:?}; {}", match nearest {
        Some(nearest) => format!("did you mean {nearest}?"),
        None => "`aliquot params` lists them".to_owned(),
    })]
    Unknown { id: String, nearest: Option<&'static str> },
    #[error("{id} cannot be {text:?}; it takes {expected}")]
    BadValue { id: String, text: String, expected: String },
    #[error("{0:?} is not a setting; write ID=VALUE, as in drive.gain=24")]
    NotASetting(String),
    #[error("there is no stage {:?}; the stages are {}", .0, StageId::ALL.map(StageId::id).join(", "))]
    UnknownStage(String),
    #[error("the order names {0} twice; name each stage once")]
    RepeatedStage(&'static str),
    #[error("Motion's slot {slot} has nothing to move: {cause}")]
    BadTarget { slot: usize, cause: Box<ParamError> },
    #[error("{0} cannot be moved; choose a continuous parameter of a stage, or output.level")]
    Immovable(&'static str),
}

/// As much of the user's text as an error should quote.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let text = text.trim();
    text.char_indices().nth(LONGEST).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

/// Every value is tidy: finite, in range and rounded.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Values {
    numbers: Vec<f32>,
    pub targets: [Target; SLOTS],
}

impl Default for Values {
    fn default() -> Self {
        Self::of_format(FORMAT)
    }
}

impl Values {
    /// What a stored sound of this format means by the parameters that it does not mention.
    pub(crate) fn of_format(format: u64) -> Self {
        Self { numbers: all().iter().map(|param| param.unstated_value(format)).collect(), targets: Default::default() }
    }

    pub(crate) fn get(&self, param: &Param) -> f32 {
        self.numbers[param.index]
    }

    /// What is not a number becomes the default.
    pub(crate) fn set(&mut self, param: &Param, value: f32) {
        self.numbers[param.index] = if value.is_nan() { param.default } else { param.kind.tidy(value) };
    }

    /// Takes `ID=VALUE`. Returns the parameter that it sets, or has Motion move.
    pub(crate) fn assign(&mut self, setting: &str) -> Result<Option<&'static Param>, ParamError> {
        let (id, text) = setting.split_once('=').ok_or_else(|| ParamError::NotASetting(excerpt(setting)))?;
        if let Some(slot) = Target::slot_of_key(id) {
            let target = Target::from_text(text);
            target.problem(slot).map_or(Ok(()), Err)?;
            self.targets[slot] = target;
            return Ok(self.targets[slot].param());
        }
        let param = find(id)?;
        self.set(param, param.parse(text)?);
        Ok(Some(param))
    }

    /// One for each of Motion's targets that is unknown.
    pub(crate) fn target_problems(&self) -> impl Iterator<Item = ParamError> {
        self.targets.iter().enumerate().filter_map(|(slot, target)| target.problem(slot))
    }

    /// Takes stage IDs between commas. The stages named trade places to stand in that order; the others stay.
    pub(crate) fn assign_order(&mut self, list: &str) -> Result<(), ParamError> {
        self.assign_stored_order(list, FORMAT).map(drop)
    }

    /// As `assign_order`, among the stages of that format and any others that are named. Returns those named.
    pub(crate) fn assign_stored_order(&mut self, list: &str, format: u64) -> Result<Vec<StageId>, ParamError> {
        let mut named = Vec::new();
        for id in list.split(',').map(str::trim).filter(|id| !id.is_empty()) {
            let stage = StageId::ALL.into_iter().find(|stage| stage.id().eq_ignore_ascii_case(id));
            let stage = stage.ok_or_else(|| ParamError::UnknownStage(excerpt(id)))?;
            if named.contains(&stage) {
                return Err(ParamError::RepeatedStage(stage.id()));
            }
            named.push(stage);
        }
        let mut order = self.settings().order().to_vec();
        order.retain(|&stage| position_of(stage).format <= format || named.contains(&stage));
        for (place, stage) in order.iter_mut().filter(|stage| named.contains(stage)).zip(&named) {
            *place = *stage;
        }
        self.set_order(&order);
        Ok(named)
    }

    /// Counts positions from 1. Neighbours that share a default position still share one, so that the default order
    /// gives the defaults.
    pub(crate) fn set_order(&mut self, order: &[StageId]) {
        let (mut position, mut ahead) = (0.0, None);
        for &stage in order {
            let is_shared = ahead.is_some_and(|ahead: StageId| {
                (ahead as usize) < stage as usize && ahead.default_position() == stage.default_position()
            });
            position += f32::from(!is_shared);
            self.set(position_of(stage), position);
            ahead = Some(stage);
        }
    }

    /// The last step in loading a stored sound: each stage that is newer than it follows the one that precedes it by
    /// default, unless the sound has placed it.
    pub(crate) fn place_newer_stages(&mut self, format: u64, is_placed: impl Fn(StageId) -> bool) {
        self.follow_predecessors(|stage| position_of(stage).format > format && !is_placed(stage));
    }

    /// Equal positions keep the default order, so no other stage has to move.
    pub(super) fn follow_predecessors(&mut self, is_follower: impl Fn(StageId) -> bool) {
        for &[ahead, stage] in StageId::ALL.array_windows().filter(|[_, stage]| is_follower(*stage)) {
            self.set(position_of(stage), self.get(position_of(ahead)));
        }
    }

    /// Switches the stage on, with the user's response as its voicing.
    pub(crate) fn play_custom(&mut self, stage: ResponseStage) {
        self.set(switch_of(stage.id()), 1.0);
        let voicing = of_stage(stage.id(), "voicing");
        self.set(voicing, voicing.parse("Custom").unwrap_or(voicing.default));
    }

    /// Switches Amp on, playing the user's capture.
    pub(crate) fn play_capture(&mut self) {
        self.set(switch_of(StageId::Amp), 1.0);
        let model = of_stage(StageId::Amp, "model");
        self.set(model, model.parse("Capture").unwrap_or(model.default));
    }

    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        for param in all() {
            param.apply(&mut settings, self.get(param));
        }
        for (slot, target) in settings.motion.slots.iter_mut().zip(&self.targets) {
            slot.lever = target.lever();
        }
        settings
    }
}
