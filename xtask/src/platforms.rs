//! Tries the other systems' release builds from Debian, as far as that can be done.

use anyhow::{Result, bail, ensure};

use crate::debian::{self, Package};
use crate::target::{ARM_LINUX, MACS, Target, WINDOWS};
use crate::toolchain::{Toolchain, packages_for};
use crate::wine::Wine;
use crate::workspace::{Workspace, run};
use crate::{dist, hosts};

/// The tests that set vector code against scalar code or against a formula. The others are left out, as qemu is slow.
const VECTOR_TESTS: [&str; 5] = ["vector_and_scalar", "dsp::", "::kernels::", "::turns::", "listener::"];

struct Check {
    name: &'static str,
    /// Its target, and what it needs besides a compiler for that.
    needs: (&'static str, &'static [Package]),
    work: fn(&Workspace) -> Result<()>,
}

const CHECKS: [Check; 4] = [
    Check { name: "windows-hosts", needs: (WINDOWS, &debian::WINE), work: windows_hosts },
    Check { name: "windows-tests", needs: (WINDOWS, &debian::WINE), work: windows_tests },
    Check { name: "arm", needs: (ARM_LINUX, &[debian::QEMU]), work: arm },
    Check { name: "macos", needs: (MACS[0], &[]), work: macos },
];

/// Runs the checks that are named, or else all.
pub fn check(workspace: &Workspace, names: &[&str]) -> Result<()> {
    ensure!(cfg!(all(target_os = "linux", target_arch = "x86_64")), "`platforms` runs on Linux on x86-64");
    let known = CHECKS.map(|check| check.name);
    if let Some(unknown) = names.iter().find(|name| !known.contains(name)) {
        bail!("`{unknown}` is no check. There are: {}", known.join(", "));
    }
    let checks: Vec<_> = CHECKS.iter().filter(|check| names.is_empty() || names.contains(&check.name)).collect();
    let mut packages = Vec::new();
    for (triple, others) in checks.iter().map(|check| check.needs) {
        packages.extend([&packages_for(triple)?, others].concat());
    }
    debian::require(&packages)?;
    let mut failed = Vec::new();
    for check in &checks {
        println!("\n== {}", check.name);
        if let Err(error) = (check.work)(workspace) {
            eprintln!("error: {error:#}");
            failed.push(check.name);
        }
    }
    ensure!(failed.is_empty(), "these checks failed: {}", failed.join(", "));
    println!("\nPassed: {}", Vec::from_iter(checks.iter().map(|check| check.name)).join(", "));
    Ok(())
}

fn windows_hosts(workspace: &Workspace) -> Result<()> {
    let target = Target(Some(WINDOWS));
    let (archive, toolchain) = (dist::make(workspace, target)?, Toolchain::new(workspace, target)?);
    run(toolchain.cargo("build").args(["--release", "--package", "test-host"]))?;
    let mut pytest = hosts::pytest(workspace)?;
    pytest.env("ALIQUOT_WINDOWS_HOST", toolchain.folder.join(WINDOWS).join("release/test-host.exe"));
    Wine::set_up(workspace)?.run(pytest.env("ALIQUOT_WINDOWS_ARCHIVE", archive).arg("xtask/hosts/under_wine.py"))
}

fn windows_tests(workspace: &Workspace) -> Result<()> {
    let mut toolchain = Toolchain::new(workspace, Target(Some(WINDOWS)))?;
    toolchain.configure(format!("target.{WINDOWS}.runner='wine'"));
    let options = ["--release", "--workspace", "--tests", "--no-fail-fast"];
    Wine::set_up(workspace)?.run(toolchain.cargo("test").args(options))
}

fn arm(workspace: &Workspace) -> Result<()> {
    let mut toolchain = Toolchain::new(workspace, Target(Some(ARM_LINUX)))?;
    toolchain.configure(format!("target.{ARM_LINUX}.runner='{} -L /usr/aarch64-linux-gnu'", debian::QEMU.1));
    run(toolchain.cargo("test").args(["--release", "--package", "aliquot", "--lib", "--"]).args(VECTOR_TESTS))
}

/// Linking would take Apple's SDK.
fn macos(workspace: &Workspace) -> Result<()> {
    MACS.into_iter().try_for_each(|triple| {
        let toolchain = Toolchain::new(workspace, Target(Some(triple)))?;
        run(toolchain.cargo("check").args(["--release", "--workspace", "--lib", "--bins", "--tests"]))
    })
}
