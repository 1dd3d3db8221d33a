//! Tries the release bundles in real hosts, and in one that misbehaves.

use std::env::consts::EXE_SUFFIX;
use std::process::Command;

use anyhow::{Context, Result};

use crate::bundle::{self, Built};
use crate::workspace::{Workspace, cargo, run};

/// `options` go to pytest.
pub fn try_bundles(workspace: &Workspace, options: &[&str]) -> Result<()> {
    run(pytest(workspace)?.arg("xtask/hosts").args(options))
}

/// It is told where this computer's bundles and test host are.
pub fn pytest(workspace: &Workspace) -> Result<Command> {
    let built = bundle::release(workspace)?;
    run(cargo().args(["build", "--quiet", "--package", "test-host"]))?;
    let test_host = workspace.target.join("debug").join(format!("test-host{EXE_SUFFIX}"));
    let mut pytest = python(workspace, &built)?;
    pytest.env("ALIQUOT_CLAP", &built.clap).env("ALIQUOT_TEST_HOST", test_host);
    // A preset of the user's would take the place of the factory's.
    pytest.env("XDG_DATA_HOME", workspace.target.join("host-data"));
    pytest.args(["-m", "pytest", "-p", "no:cacheprovider"]);
    Ok(pytest)
}

pub fn time_peers(workspace: &Workspace) -> Result<()> {
    run(python(workspace, &bundle::release(workspace)?)?.arg("xtask/hosts/peers.py"))
}

/// A Python that has the hosts installed, and is told where the product is.
fn python(workspace: &Workspace, built: &Built) -> Result<Command> {
    let environment = workspace.target.join("python");
    let (system_python, python) = match cfg!(windows) {
        true => ("python", environment.join("Scripts/python.exe")),
        false => ("python3", environment.join("bin/python")),
    };
    if !Command::new(&python).args(["-m", "pip", "--version"]).output().is_ok_and(|pip| pip.status.success()) {
        run(Command::new(system_python).args(["-m", "venv"]).arg(&environment))
            .context("the hosts need Python with venv")?;
    }
    run(Command::new(&python).args(["-m", "pip", "install", "--quiet", "-r", "xtask/hosts/requirements.txt"]))?;
    let mut command = Command::new(python);
    command.arg("-B").env("ALIQUOT_VST3", &built.vst3).env("ALIQUOT_COMMAND", &built.command_line);
    Ok(command)
}
