//! Patched copies of the framework's crates, under `target/`.
//!
//! `xtask/patches/` has a folder for each crate, named with its version. Each patch there starts with its reason, and
//! they are applied in the order of their names.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::files::{create_parent, relocated};
use crate::workspace::{Workspace, folder_of, toml_string};

/// The options that make cargo build with the copies. `Cargo.lock` stays as it is.
pub fn cargo_options(workspace: &Workspace) -> Result<[String; 2]> {
    let mut copies = Vec::new();
    for entry in fs::read_dir("xtask/patches")? {
        let (patches, name) = entry.map(|entry| (entry.path(), entry.file_name()))?;
        let mut packages = workspace.metadata.packages.iter();
        let package = packages
            .find(|package| *name == *format!("{}-{}", package.name, package.version))
            .with_context(|| format!("{} is for a version that Cargo.lock does not name", patches.display()))?;
        let copy = workspace.target.join("patched").join(package.name.as_str());
        write_patched(&folder_of(package), &patches, &copy)?;
        copies.push(toml_string(copy));
    }
    Ok(["--config".to_owned(), format!("paths=[{}]", copies.join(","))])
}

fn write_patched(source: &Path, patches: &Path, copy: &Path) -> Result<()> {
    let mut changes: BTreeMap<PathBuf, Vec<(PathBuf, String)>> = BTreeMap::new();
    for (patch, _) in relocated(patches, patches)? {
        for part in fs::read_to_string(&patch)?.split("--- a/").skip(1) {
            let place = copy.join(part.lines().next().unwrap_or_default());
            changes.entry(place).or_default().push((patch.clone(), format!("--- a/{part}")));
        }
    }
    for (original, place) in relocated(source, copy)? {
        let mut contents = fs::read(&original)?;
        for (patch, change) in changes.remove(&place).unwrap_or_default() {
            contents = diffy::apply_bytes(&contents, &diffy::Patch::from_bytes(change.as_bytes())?)
                .with_context(|| format!("{} does not fit {}", patch.display(), original.display()))?;
        }
        // Touching an unchanged file would make cargo build everything again.
        if fs::read(&place).ok().as_ref() != Some(&contents) {
            create_parent(&place)?;
            fs::write(&place, contents)?;
        }
    }
    ensure!(changes.is_empty(), "{} names files that the crate does not have: {:?}", patches.display(), changes.keys());
    Ok(())
}
