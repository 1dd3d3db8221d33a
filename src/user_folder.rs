//! Where Aliquot keeps what belongs to the user and to no project, and the JSON files there.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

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
    /// Whether the fields hold a change that could not be written.
    is_ahead: bool,
    fault: Option<Fault>,
}

enum Fault {
    Damaged,
    /// For this reason, which may pass. The file may well be whole.
    Unreadable(String),
}

impl UserFile {
    /// It is empty until `read`.
    pub(crate) fn new(path: Option<PathBuf>, most_bytes: u64) -> Self {
        Self { path, most_bytes, fields: Map::new(), is_ahead: false, fault: None }
    }

    /// A file that is damaged or cannot be read leaves the fields as they are. Deleting it empties them.
    pub(crate) fn read(&mut self) {
        let Some(path) = &self.path else { return };
        self.fault = None;
        match fields_in(path, self.most_bytes) {
            Ok(Some(fields)) => (self.fields, self.is_ahead) = (fields, false),
            Ok(None) => self.fault = Some(Fault::Damaged),
            Err(cause) if !matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
                self.fault = Some(Fault::Unreadable(cause.to_string()));
            }
            Err(_) if self.is_ahead => {}
            Err(_) => self.fields.clear(),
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
        self.is_ahead = true;
        let _folder = path.parent().map(OutputFolder::create).transpose()?;
        match &self.fault {
            Some(Fault::Unreadable(cause)) => {
                return Err(WriteError::new(path, format!("it could not be read, so it is left as it is: {cause}")));
            }
            Some(Fault::Damaged) => std::fs::rename(path, path.with_added_extension("damaged"))
                .map_err(|cause| WriteError::new(path, cause))?,
            None => {}
        }
        self.fault = None;
        let text = serde_json::to_string_pretty(&self.fields).map_err(|cause| WriteError::new(path, cause))?;
        write_whole(path, (text + "\n").as_bytes())?;
        self.is_ahead = false;
        Ok(())
    }
}

/// `None` if it is damaged.
fn fields_in(path: &Path, most_bytes: u64) -> io::Result<Option<Map<String, Value>>> {
    let facts = path.metadata()?;
    if !facts.is_file() || facts.len() > most_bytes {
        return Ok(None);
    }
    let bytes = std::fs::read(path)?;
    Ok(serde_json::from_str(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}')).ok())
}
