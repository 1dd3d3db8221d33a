//! `cargo xtask`: bundling and other chores.

mod bundle;
mod dist;
mod files;
mod hosts;
mod install;
mod licences;
mod patch;
mod workspace;

use std::process::{Command, ExitCode};

use anyhow::{Result, bail};
use workspace::{Workspace, cargo, run};

const USAGE: &str = "\
Usage: cargo xtask COMMAND

  demo                       Build the bundles, and play the built-in riff into WAV files
  bundle aliquot --release   Build the VST3 and CLAP bundles; other options go to `cargo build`
  install                    Build the bundles, and put them in your plugin folders
  uninstall                  Remove them from there; your presets stay
  standalone                 Build the application, with the patched framework
  dist                       Make one archive of the bundles, command line, manual and licences
  hosts                      Try the bundles in hosts; needs Python 3.11, and on Linux Ardour and Xvfb
  peers                      Time the stages beside pedalboard's own effects
  screenshots                Draw the manual's pictures again
  train                      Train the listener again, on synthetic playing";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match dispatch(&arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn dispatch(arguments: &[String]) -> Result<()> {
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] | ["help" | "-h" | "--help"] => println!("{USAGE}"),
        ["demo"] => demo(&Workspace::enter()?)?,
        ["bundle", "aliquot", ..] => bundle::build(&Workspace::enter()?, &arguments[2..])?,
        ["install"] => install::install(&bundle::release(&Workspace::enter()?)?)?,
        ["uninstall"] => install::uninstall()?,
        ["standalone"] => standalone(&Workspace::enter()?)?,
        ["dist"] => dist::make(&Workspace::enter()?)?,
        ["hosts", ..] => hosts::try_bundles(&Workspace::enter()?, &arguments[1..])?,
        ["peers"] => hosts::time_peers(&Workspace::enter()?)?,
        ["screenshots"] => Workspace::enter().and_then(|_| screenshots())?,
        ["train"] => Workspace::enter().and_then(|_| train())?,
        _ => bail!("`{}` is no command\n\n{USAGE}", arguments.join(" ")),
    }
    Ok(())
}

fn demo(workspace: &Workspace) -> Result<()> {
    let built = bundle::release(workspace)?;
    println!();
    run(Command::new(&built.command_line).arg("demo").arg(workspace.target.join("demo")))?;
    println!("\nVST3 plugin    {}", built.vst3.display());
    println!("CLAP plugin    {}", built.clap.display());
    println!("Command line   {}", built.command_line.display());
    println!("\n`cargo xtask install` puts the plugins where your DAW looks for them.");
    Ok(())
}

fn standalone(workspace: &Workspace) -> Result<()> {
    let build = ["build", "--release", "--features", "standalone", "--bin", "aliquot-standalone"];
    run(cargo().args(build).args(patch::cargo_options(workspace)?))
}

fn screenshots() -> Result<()> {
    run(cargo().args(["test", "--workspace", "--lib", "screenshots"]).env("ALIQUOT_SCREENSHOTS", "docs/images"))
}

fn train() -> Result<()> {
    run(cargo().args(["run", "--release", "--features", "training", "--bin", "aliquot-train"]))
}
