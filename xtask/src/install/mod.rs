//! The scripts that install the bundles. An archive carries them, and `cargo xtask install` runs the same ones.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::bundle::Built;
use crate::files::write_text;
use crate::target::{System, Target};
use crate::workspace::run;

pub fn install(built: &Built) -> Result<()> {
    let folder = built.clap.with_file_name("");
    write_scripts(&folder, Target::default().system())?;
    run(&mut script(&folder, "install"))
}

pub fn uninstall() -> Result<()> {
    let folder = tempfile::tempdir()?;
    write_scripts(folder.path(), Target::default().system())?;
    run(&mut script(folder.path(), "uninstall"))
}

/// They expect the bundles in the same folder.
pub fn write_scripts(folder: &Path, system: System) -> Result<()> {
    let scripts = match system {
        System::Windows => [
            ("install.cmd", include_str!("../../archive/install.cmd")),
            ("uninstall.cmd", include_str!("../../archive/uninstall.cmd")),
        ],
        _ => [
            ("install.sh", include_str!("../../archive/install.sh")),
            ("uninstall.sh", include_str!("../../archive/uninstall.sh")),
        ],
    };
    scripts.into_iter().try_for_each(|(name, text)| write_text(&folder.join(name), text, system))
}

/// It asks nothing.
fn script(folder: &Path, name: &str) -> Command {
    let (shell, arguments) = match cfg!(windows) {
        true => ("cmd", vec!["/c".to_owned(), format!(".\\{name}.cmd"), "/unattended".to_owned()]),
        false => ("sh", vec![format!("{name}.sh")]),
    };
    let mut command = Command::new(shell);
    command.args(arguments).current_dir(folder);
    command
}

#[cfg(test)]
mod tests;
