//! Cargo, set up for one target and the patched framework.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::debian::{self, Package};
use crate::patch;
use crate::target::{ARM_LINUX, OLDEST_MACOS, Target, WINDOWS};
use crate::workspace::{Workspace, cargo, run, toml_string};

const DEBIAN_CARGO: &str = "/usr/bin/cargo";
const DEBIAN_RUSTC: &str = "/usr/bin/rustc";

pub struct Toolchain {
    /// Whether Debian's Rust builds the standard library, because the usual Rust has none for the target.
    is_debians: bool,
    /// Cargo's target folder. Two compilers in one would take turns at building everything again.
    pub folder: PathBuf,
    options: Vec<String>,
}

impl Toolchain {
    pub fn new(workspace: &Workspace, target: Target) -> Result<Self> {
        let options = patch::cargo_options(workspace)?.into();
        let mut toolchain = Self { is_debians: false, folder: workspace.target.clone(), options };
        let Some(triple) = target.0 else { return Ok(toolchain) };
        toolchain.options.extend(["--target".to_owned(), triple.to_owned()]);
        debian::require(&packages_for(triple)?)?;
        if triple == WINDOWS && cfg!(windows) {
            ensure!(
                debian::is_found("dlltool.exe"),
                "{triple} needs MinGW-w64. Install it, and put its bin folder on PATH."
            );
        }
        if triple == ARM_LINUX && is_foreign(triple) {
            toolchain.configure(format!("target.{triple}.linker={}", toml_string(debian::ARM_GCC.1)));
        }
        if !has_standard_library(triple)? {
            ensure!(cfg!(target_os = "linux"), "Rust has no library for {triple}. Run `rustup target add {triple}`.");
            (toolchain.is_debians, toolchain.folder) = (true, workspace.target.join("cross"));
            toolchain.options.push("-Zbuild-std".to_owned());
            if triple == WINDOWS {
                let objects = toml_string(make_startup_objects(&toolchain.folder)?);
                toolchain.configure(format!("target.{triple}.rustflags=[\"-L\",{objects}]"));
            }
        }
        Ok(toolchain)
    }

    pub fn configure(&mut self, setting: String) {
        self.options.extend(["--config".to_owned(), setting]);
    }

    pub fn cargo(&self, subcommand: &str) -> Command {
        let mut command = if self.is_debians { Command::new(DEBIAN_CARGO) } else { cargo() };
        if self.is_debians {
            command.env("RUSTC", DEBIAN_RUSTC).env("RUSTC_BOOTSTRAP", "1").env("CARGO_TARGET_DIR", &self.folder);
        }
        command.env("MACOSX_DEPLOYMENT_TARGET", OLDEST_MACOS).arg(subcommand).args(&self.options);
        command
    }
}

/// What a build for it takes on Linux.
pub fn packages_for(triple: &str) -> Result<Vec<Package>> {
    let mut packages = Vec::new();
    if !has_standard_library(triple)? && cfg!(target_os = "linux") {
        packages.extend(debian::RUST);
    }
    match triple {
        WINDOWS if is_foreign(triple) => packages.push(debian::MINGW),
        ARM_LINUX if is_foreign(triple) => packages.extend([debian::ARM_GCC, debian::ARM_LIBC]),
        _ => {}
    }
    Ok(packages)
}

/// Whether this is Linux, and its own linker will not do.
fn is_foreign(triple: &str) -> bool {
    cfg!(target_os = "linux") && Target(Some(triple)).label() != Target::default().label()
}

fn has_standard_library(triple: &str) -> Result<bool> {
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()));
    let answer = rustc.args(["--print", "target-libdir", "--target", triple]).output().context("cannot start rustc")?;
    ensure!(answer.status.success(), "`{triple}` is no target that Rust knows. `rustc --print target-list` has them.");
    Ok(Path::new(String::from_utf8_lossy(&answer.stdout).trim()).is_dir())
}

/// Every MinGW program is linked with these two, and `-Zbuild-std` does not make them.
fn make_startup_objects(cross: &Path) -> Result<PathBuf> {
    let folder = cross.join("startup");
    fs::create_dir_all(&folder)?;
    for name in ["rsbegin", "rsend"] {
        let mut rustc = Command::new(DEBIAN_RUSTC);
        rustc.env("RUSTC_BOOTSTRAP", "1").args(["--target", WINDOWS, "--emit=obj", "--out-dir"]).arg(&folder);
        run(rustc.arg(format!("{}/rtstartup/{name}.rs", debian::RUST_LIBRARY)))?;
    }
    Ok(folder)
}
