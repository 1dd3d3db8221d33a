//! Where Aliquot keeps what belongs to the user and to no project, and the JSON files there.

use std::path::PathBuf;

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::output_file::{OutputFolder, WriteError, write_whole};

/// The platform's usual place for an application's data. The library's tests have none.
pub(crate) fn find() -> Option<PathBuf> {
    let folders = directories::ProjectDirs::from("", "", "Aliquot").filter(|_| !cfg!(test))?;
    Some(folders.data_dir().to_owned())
}

const VERSION_KEY: &str = "version";
const VERSION: u64 = 1;

/// A JSON object whose fields are read one by one, so that a bad one costs no other. Unknown ones are kept.
pub(crate) struct UserFile {
    /// Without one, the fields last as long as this does.
    path: Option<PathBuf>,
    most_bytes: u64,
    fields: Map<String, Value>,
    is_damaged: bool,
}

impl UserFile {
    /// It is empty until `read`.
    pub(crate) fn new(path: Option<PathBuf>, most_bytes: u64) -> Self {
        Self { path, most_bytes, fields: Map::new(), is_damaged: false }
    }

    /// A file that is missing or damaged leaves the fields as they are.
    pub(crate) fn read(&mut self) {
        self.is_damaged = false;
        let Some((path, facts)) = self.path.as_ref().and_then(|path| Some((path, path.metadata().ok()?))) else {
            return;
        };
        let bytes = (facts.is_file() && facts.len() <= self.most_bytes).then(|| std::fs::read(path).ok()).flatten();
        let text = bytes.map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        match text.and_then(|text| serde_json::from_str(text.trim_start_matches('\u{feff}')).ok()) {
            Some(fields) => self.fields = fields,
            None => self.is_damaged = true,
        }
    }

    pub(crate) fn get<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        T::deserialize(self.fields.get(key)?).ok()
    }

    /// Those items of a list that can be read.
    pub(crate) fn list<T: DeserializeOwned>(&self, key: &str) -> Vec<T> {
        let items = self.fields.get(key).and_then(Value::as_array).into_iter().flatten();
        items.filter_map(|item| T::deserialize(item).ok()).collect()
    }

    /// Writes the file with this field. A damaged file is first moved aside, with `.damaged` after its name.
    pub(crate) fn set(&mut self, key: &str, value: Value) -> Result<(), WriteError> {
        let version = self.get(VERSION_KEY).unwrap_or(VERSION).max(VERSION);
        self.fields.extend([(VERSION_KEY.to_owned(), version.into()), (key.to_owned(), value)]);
        let Some(path) = &self.path else { return Ok(()) };
        let _folder = path.parent().map(OutputFolder::create).transpose()?;
        if self.is_damaged {
            std::fs::rename(path, path.with_added_extension("damaged"))
                .map_err(|cause| WriteError::new(path, cause))?;
            self.is_damaged = false;
        }
        let text = serde_json::to_string_pretty(&self.fields).map_err(|cause| WriteError::new(path, cause))?;
        write_whole(path, (text + "\n").as_bytes())
    }
}
