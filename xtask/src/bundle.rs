//! Builds the VST3 and CLAP bundles, always with the patched framework.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::workspace::Workspace;
use crate::{files, patch};

pub const VST3: &str = "Aliquot.vst3";
pub const CLAP: &str = "Aliquot.clap";

pub struct Built {
    pub vst3: PathBuf,
    pub clap: PathBuf,
    pub command_line: PathBuf,
}

/// `options` go to `cargo build`.
pub fn build(workspace: &Workspace, options: &[String]) -> Result<()> {
    let options = [options, &patch::cargo_options(workspace)?].concat();
    nice_plug_xtask::build(&["aliquot".to_owned()], &options)?;
    nice_plug_xtask::bundle(&workspace.target, "aliquot", &options, false)?;
    // The bundler takes the command line for a standalone plugin, and makes an application of it.
    for application in ["Aliquot", "Aliquot.exe", "Aliquot.app"] {
        files::remove(&workspace.target.join("bundled").join(application))?;
    }
    rename_arm_folder(&workspace.target.join("bundled").join(VST3).join("Contents"))
}

/// The bundler misspells the folder in which hosts on Windows look for an ARM64 plugin.
fn rename_arm_folder(contents: &Path) -> Result<()> {
    let (misspelt, right) = (contents.join("arm_64-win"), contents.join("arm64-win"));
    if misspelt.exists() {
        files::remove(&right)?;
        fs::rename(misspelt, right)?;
    }
    Ok(())
}

pub fn release(workspace: &Workspace) -> Result<Built> {
    build(workspace, &["--release".to_owned()])?;
    Ok(Built {
        vst3: workspace.target.join("bundled").join(VST3),
        clap: workspace.target.join("bundled").join(CLAP),
        command_line: workspace.target.join("release").join(format!("aliquot{EXE_SUFFIX}")),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_windows_arm_build_lands_where_hosts_look() {
        let contents = tempfile::tempdir().unwrap();
        let built = contents.path().join("arm_64-win").join(VST3);
        for build in ["first", "second"] {
            files::create_parent(&built).unwrap();
            fs::write(&built, build).unwrap();
            rename_arm_folder(contents.path()).unwrap();
            assert_eq!(fs::read_to_string(contents.path().join("arm64-win").join(VST3)).unwrap(), build);
            assert!(!built.exists());
        }
    }
}
