//! Settings that between them use every mode of a stage.

use super::{RATE, Rig};
use crate::effects::{self, stage_table};
use crate::engine::StageId;
use crate::params::{self, Kind, Param, Values};

/// Settings for one stage, which they switch on.
pub(crate) struct Case {
    pub stage: StageId,
    pub settings: String,
}

impl Case {
    pub(crate) fn rig(&self) -> Rig {
        Rig::stereo(RATE, &self.settings)
    }

    pub(crate) fn switch(&self, rig: &mut Rig, state: &str) {
        rig.set(&format!("{}.on={state}", self.stage.id()));
    }
}

pub(crate) fn own_parameters(stage: StageId) -> impl Iterator<Item = &'static Param> {
    params::all().iter().filter(move |param| param.stage == Some(stage))
}

/// The stage's own test settings, and then variations on them until every choice of every list is in use somewhere.
/// Each variation starts from the first setting in which its choice has an effect.
pub(crate) fn cases(stage: StageId) -> Vec<Case> {
    macro_rules! test_settings {
        ($($stage:ident: $id:ident $facts:tt,)*) => { [$(effects::$id::TEST_SETTINGS),*] };
    }
    let test_settings = stage_table!(test_settings)[stage as usize];
    let own: Vec<String> = test_settings.iter().map(|settings| format!("{}.on=on {settings}", stage.id())).collect();
    assert!(!own.is_empty());
    let mut left = Vec::new();
    for param in own_parameters(stage) {
        if let Kind::Choice(names) = &param.kind {
            left.extend((0..names.len()).map(|index| Choice { param, index }));
        }
    }
    left.retain(|choice| !own.iter().any(|settings| choice.is_used_in(&values_of(settings))));
    let mut all = own.clone();
    while let Some(first) = left.pop() {
        let base = own.iter().find(|settings| first.is_used_in(&values_of(&first.added_to(settings))));
        let mut settings = first.added_to(base.unwrap_or_else(|| panic!("no test setting uses {}", first.param.id)));
        // A variation takes on as many of the choices as go together.
        let mut taken = vec![first];
        left.retain(|choice| {
            if taken.iter().any(|taken| taken.param.index == choice.param.index) {
                return true;
            }
            let values = values_of(&choice.added_to(&settings));
            let fits = taken.iter().chain([choice]).all(|choice| choice.is_used_in(&values));
            if fits {
                settings = choice.added_to(&settings);
                taken.push(*choice);
            }
            !fits
        });
        all.push(settings);
    }
    all.into_iter().map(|settings| Case { stage, settings }).collect()
}

#[derive(Clone, Copy)]
struct Choice {
    param: &'static Param,
    index: usize,
}

impl Choice {
    fn added_to(&self, settings: &str) -> String {
        format!("{settings} {}={}", self.param.id, params::bare(&self.param.kind.write(self.index as f32)))
    }

    fn is_used_in(&self, values: &Values) -> bool {
        values.get(self.param) == self.index as f32 && self.param.is_used(&values.settings())
    }
}

pub(crate) fn values_of(settings: &str) -> Values {
    let mut values = Values::default();
    settings.split_whitespace().for_each(|setting| _ = values.assign(setting).unwrap());
    values
}
