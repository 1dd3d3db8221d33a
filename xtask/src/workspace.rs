//! Where things are, and running other programs.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use cargo_metadata::{Metadata, MetadataCommand, Package};

use crate::target::Target;

pub struct Workspace {
    pub target: PathBuf,
    pub metadata: Metadata,
}

impl Workspace {
    /// Also makes the workspace's root the current folder.
    pub fn enter() -> Result<Self> {
        std::env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))?;
        let metadata = metadata_for(Target::default())?;
        Ok(Self { target: metadata.target_directory.clone().into(), metadata })
    }

    pub fn package(&self, name: &str) -> Result<&Package> {
        self.metadata.packages.iter().find(|package| package.name == name).context(format!("{name} is no dependency"))
    }
}

/// Other targets' packages would only have to be downloaded.
pub fn metadata_for(target: Target) -> Result<Metadata> {
    MetadataCommand::new().other_options(target.options("--filter-platform")).exec().context("cargo metadata failed")
}

/// For cargo's `--config`.
pub fn toml_string(text: impl AsRef<Path>) -> String {
    format!("\"{}\"", text.as_ref().to_string_lossy().replace('\\', "\\\\").replace('"', "\\\""))
}

pub fn folder_of(package: &Package) -> PathBuf {
    package.manifest_path.with_file_name("").into()
}

pub fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

pub fn run(command: &mut Command) -> Result<()> {
    let program = command.get_program().to_string_lossy().into_owned();
    let status = command.status().with_context(|| format!("cannot start {program}"))?;
    ensure!(status.success(), "{program} failed ({status})");
    Ok(())
}
