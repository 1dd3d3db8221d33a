//! A patched copy of the plugin framework, under `target/`. The patch says what it mends.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::files::{create_parent, relocated};
use crate::workspace::{Workspace, folder_of};

const PATCH: &str = include_str!("../nice-plug.patch");

/// The options that make cargo build with the copy. `Cargo.lock` stays as it is.
pub fn cargo_options(workspace: &Workspace) -> Result<[String; 2]> {
    let copy = workspace.target.join("patched/nice-plug");
    write_patched(&folder_of(workspace.package("nice-plug")?), &copy)?;
    let quoted = copy.to_string_lossy().replace('\\', "\\\\").replace('"', "\\\"");
    Ok(["--config".to_owned(), format!("paths=[\"{quoted}\"]")])
}

fn write_patched(source: &Path, copy: &Path) -> Result<()> {
    let file_patch = |part: &str| (copy.join(part.lines().next().unwrap_or_default()), format!("--- a/{part}"));
    let mut patches: HashMap<PathBuf, String> = PATCH.split("--- a/").skip(1).map(file_patch).collect();
    for (original, place) in relocated(source, copy)? {
        let mut contents = fs::read(&original)?;
        if let Some(patch) = patches.remove(&place) {
            contents = diffy::apply_bytes(&contents, &diffy::Patch::from_bytes(patch.as_bytes())?)
                .with_context(|| format!("the patch does not fit {}", original.display()))?;
        }
        // Touching an unchanged file would make cargo build everything again.
        if fs::read(&place).ok().as_ref() != Some(&contents) {
            create_parent(&place)?;
            fs::write(&place, contents)?;
        }
    }
    ensure!(patches.is_empty(), "the patch names files that nice-plug does not have: {:?}", patches.keys());
    Ok(())
}
