//! Tries the release bundles in hosts that we did not write.

mod clap;

use std::process::Command;

use anyhow::{Context, Result};

use crate::bundle;
use crate::workspace::{Workspace, run};

/// `options` go to pytest.
pub fn try_bundles(workspace: &Workspace, options: &[String]) -> Result<()> {
    let built = bundle::release(workspace)?;
    clap::plays_without_its_aux_ports(&built.clap)?;

    let environment = workspace.target.join("python");
    let (system_python, python) = match cfg!(windows) {
        true => ("python", environment.join("Scripts/python.exe")),
        false => ("python3", environment.join("bin/python")),
    };
    if !python.exists() {
        run(Command::new(system_python).args(["-m", "venv"]).arg(&environment)).context("the hosts need Python")?;
    }
    run(Command::new(&python).args(["-m", "pip", "install", "--quiet", "-r", "xtask/hosts/requirements.txt"]))?;
    run(Command::new(&python)
        .args(["-B", "-m", "pytest", "-p", "no:cacheprovider", "xtask/hosts"])
        .args(options)
        .env("ALIQUOT_VST3", &built.vst3)
        .env("ALIQUOT_COMMAND", &built.command_line))
}
