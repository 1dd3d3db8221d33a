//! Builds the VST3 and CLAP bundles, always with the patched framework.

use std::env::consts::EXE_SUFFIX;
use std::path::PathBuf;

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
