//! A Wine of our own, under `target/`, on a display of its own.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::debian::MINGW;
use crate::workspace::{Workspace, run};

/// Rust takes its random numbers from this library, which Wine 8 lacks. Programs then end without a word.
const STAND_IN: &str = "LIBRARY bcryptprimitives.dll\nEXPORTS ProcessPrng = advapi32.SystemFunction036\n";

pub struct Wine {
    prefix: PathBuf,
}

impl Wine {
    pub fn set_up(workspace: &Workspace) -> Result<Self> {
        let wine = Self { prefix: workspace.target.join("wine") };
        let library = wine.prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
        if !library.exists() {
            wine.run(Command::new("wineboot").arg("--init"))?;
        }
        if !library.exists() {
            let exports = wine.prefix.join("stand-in.def");
            fs::write(&exports, STAND_IN)?;
            run(Command::new(MINGW.1).args(["-shared", "-o"]).arg(library).arg(exports))?;
        }
        Ok(wine)
    }

    /// Runs a Linux command, for which `wine` is this one.
    pub fn run(&self, command: &Command) -> Result<()> {
        let mut display = Command::new("xvfb-run");
        display.args(["--auto-servernum", "--server-args=-screen 0 2560x1700x24 -nolisten tcp -noreset"]);
        // Wine's server must end before its display does.
        display.args(["sh", "-c", r#""$@"; status=$?; wineserver -w; exit $status"#, "sh"]);
        display.arg(command.get_program()).args(command.get_args());
        display.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
        // Wine names files in the locale's encoding. It would also offer to download Mono and Gecko, and add menu items.
        display.env("LC_ALL", "C.UTF-8").env("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=");
        run(display.env("WINEPREFIX", &self.prefix).env("WINEDEBUG", "-all"))
    }
}
