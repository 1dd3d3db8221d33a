//! Every preset that can be chosen.

use std::path::PathBuf;

use crate::editor::sound::{Origin, Title};
use crate::engine::StageId;
use crate::params::Values;
use crate::presets::{self, Library, Preset, PresetError, factory};

#[derive(Clone)]
pub(super) struct Entry {
    pub name: String,
    pub category: String,
    pub about: String,
    pub values: Values,
    pub source: Source,
    /// What a search looks through, in lower case.
    words: String,
}

#[derive(Clone)]
pub(super) enum Source {
    Factory(&'static Preset),
    File(PathBuf),
}

/// The factory's, and then the user's.
pub(super) fn scan(library: Option<&Library>) -> Vec<Entry> {
    let built_in = factory().iter().map(|preset| Entry::new(preset, Source::Factory(preset)));
    let own = library.into_iter().flat_map(|library| {
        library.files().into_iter().map(|path| Entry::new(&library.heading(&path), Source::File(path)))
    });
    built_in.chain(own).collect()
}

impl Entry {
    fn new(preset: &Preset, source: Source) -> Self {
        let Preset { name, category, about, values, .. } = preset;
        let on = values.settings().on;
        let stages: Vec<_> = StageId::ALL.into_iter().filter(|&stage| on[stage as usize]).map(StageId::name).collect();
        let words = format!("{name} {category} {about} {}", stages.join(" ")).to_lowercase();
        Self {
            name: name.clone(),
            category: category.clone(),
            about: about.clone(),
            values: values.clone(),
            source,
            words,
        }
    }

    pub(super) fn read(&self) -> Result<Preset, PresetError> {
        match &self.source {
            Source::Factory(preset) => Ok((*preset).clone()),
            Source::File(path) => Ok(Preset { name: self.name.clone(), ..presets::load(path)? }),
        }
    }

    /// Only the user's own have one.
    pub(super) fn path(&self) -> Option<&PathBuf> {
        match &self.source {
            Source::Factory(_) => None,
            Source::File(path) => Some(path),
        }
    }

    pub(super) fn origin(&self) -> Origin {
        if self.path().is_some() { Origin::Own } else { Origin::Factory }
    }

    pub(super) fn title(&self) -> Title {
        self.origin().title(&self.name)
    }

    /// What stands for it among the favourites.
    pub(super) fn key(&self) -> String {
        self.title().key
    }

    /// Whether it has every word of `search`, which is in lower case.
    pub(super) fn matches(&self, search: &str) -> bool {
        search.split_whitespace().all(|word| self.words.contains(word))
    }
}
