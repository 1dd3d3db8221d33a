//! Files in the repository that follow from the code.

use std::path::{Path, PathBuf};

pub(crate) fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// With `REGENERATE` set, it writes the file first.
pub(crate) fn assert_generated(path: &str, text: &str) {
    let is_in_step = || std::fs::read_to_string(project_file(path)).is_ok_and(|written| written == text);
    if std::env::var_os("REGENERATE").is_some() && !is_in_step() {
        std::fs::write(project_file(path), text).unwrap();
    }
    assert!(is_in_step(), "{path} is out of date; run REGENERATE=1 cargo test --workspace --lib in_step");
}
