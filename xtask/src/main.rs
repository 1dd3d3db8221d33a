//! `cargo xtask`: bundling and other chores.

mod bundle;
mod debian;
mod dist;
mod files;
mod hosts;
mod install;
mod licences;
mod patch;
mod platforms;
mod target;
mod toolchain;
mod wine;
mod workspace;

use std::process::{Command, ExitCode};

use anyhow::{Result, bail};
use bundle::Compiled;
use target::Target;
use toolchain::Toolchain;
use workspace::{Workspace, cargo, run};

const USAGE: &str = "\
Usage: cargo xtask COMMAND

  demo                       Build the bundles, and play the built-in riff into WAV files
  bundle aliquot --release   Build the VST3 and CLAP bundles; other options go to `cargo build`
  install                    Build the bundles, and put them in your plugin folders
  uninstall                  Remove them from there; your presets stay
  standalone                 Build the application, with the patched framework
  dist [--target NAME]       Make one archive of the bundles, installer, command line, manual and licences,
                             for this computer, x86_64-pc-windows-gnu, or on a Mac universal-apple-darwin
  hosts                      Try the bundles in hosts; needs Python 3.11, and on Linux Ardour and Xvfb
  platforms [CHECK]...       On Debian, try other systems' builds: windows-hosts, windows-tests, arm, macos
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
    match arguments.iter().map(String::as_str).collect::<Vec<_>>().as_slice() {
        [] | ["help" | "-h" | "--help"] => println!("{USAGE}"),
        ["demo"] => demo(&Workspace::enter()?)?,
        ["bundle", "aliquot", options @ ..] => bundle(&Workspace::enter()?, options)?,
        ["install"] => install::install(&bundle::release(&Workspace::enter()?)?)?,
        ["uninstall"] => install::uninstall()?,
        ["standalone"] => standalone(&Workspace::enter()?)?,
        ["dist", options @ ..] => dist(&Workspace::enter()?, options)?,
        ["hosts", options @ ..] => hosts::try_bundles(&Workspace::enter()?, options)?,
        ["platforms", names @ ..] => platforms::check(&Workspace::enter()?, names)?,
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

fn bundle(workspace: &Workspace, options: &[&str]) -> Result<()> {
    let (target, options) = Target::among(options)?;
    for bundle in Compiled::new(workspace, target, &options)?.bundle(&workspace.target.join("bundled"))? {
        println!("Made {}", bundle.display());
    }
    Ok(())
}

fn dist(workspace: &Workspace, options: &[&str]) -> Result<()> {
    match Target::among(options)? {
        (target, others) if others.is_empty() => dist::make(workspace, target).map(drop),
        (_, others) => bail!("`dist` takes only --target NAME, and not `{}`", others.join(" ")),
    }
}

fn standalone(workspace: &Workspace) -> Result<()> {
    let options = ["--release", "--features", "standalone", "--bin", "aliquot-standalone"];
    run(Toolchain::new(workspace, Target::default())?.cargo("build").args(options))
}

fn screenshots() -> Result<()> {
    run(cargo().args(["test", "--workspace", "--lib", "screenshots"]).env("ALIQUOT_SCREENSHOTS", "docs/images"))
}

fn train() -> Result<()> {
    run(cargo().args(["run", "--release", "--features", "training", "--bin", "aliquot-train"]))
}
