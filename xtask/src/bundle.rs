//! Builds the VST3 and CLAP bundles, always with the patched framework.
//!
//! The framework's own bundler cannot take another cargo, misspells the folder for ARM64 Windows, and gives a Mac its
//! own identifier and version.

use std::fs;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use cargo_metadata::Message;

use crate::files::{create_parent, remove};
use crate::target::{OLDEST_MACOS, System, Target};
use crate::toolchain::Toolchain;
use crate::workspace::{Workspace, run};

pub const VST3: &str = "Aliquot.vst3";
pub const CLAP: &str = "Aliquot.clap";

pub struct Built {
    pub vst3: PathBuf,
    pub clap: PathBuf,
    pub command_line: PathBuf,
}

/// For this computer.
pub fn release(workspace: &Workspace) -> Result<Built> {
    let compiled = Compiled::new(workspace, Target::default(), &["--release"])?;
    let [vst3, clap] = compiled.bundle(&workspace.target.join("bundled"))?;
    Ok(Built { vst3, clap, command_line: compiled.command_lines().remove(0) })
}

pub struct Compiled<'a> {
    pub target: Target<'a>,
    pub version: String,
    /// One for each of the target's parts.
    pub libraries: Vec<PathBuf>,
}

impl<'a> Compiled<'a> {
    /// `options` go to `cargo build`.
    pub fn new(workspace: &Workspace, target: Target<'a>, options: &[&str]) -> Result<Self> {
        let can_link = target.system() != System::MacOs || cfg!(target_os = "macos");
        ensure!(can_link, "only a Mac can build for macOS, because that takes Apple's SDK");
        let libraries = target.parts().into_iter().map(|part| compile(&Toolchain::new(workspace, part)?, options));
        let version = workspace.package("aliquot")?.version.to_string();
        Ok(Self { target, version, libraries: libraries.collect::<Result<_>>()? })
    }

    /// Returns the VST3 and the CLAP bundle.
    pub fn bundle(&self, folder: &Path) -> Result<[PathBuf; 2]> {
        for (bundle, library) in [VST3, CLAP].into_iter().zip(library_places(self.target)) {
            combine(&self.libraries, &folder.join(library))?;
            if self.target.system() == System::MacOs {
                describe_for_macos(&folder.join(bundle), &self.version)?;
                // Apple's processors load no unsigned code. This signature needs no certificate.
                run(Command::new("codesign").args(["--force", "--sign", "-"]).arg(folder.join(bundle)))?;
            }
        }
        Ok([VST3, CLAP].map(|bundle| folder.join(bundle)))
    }

    pub fn copy_command_line(&self, folder: &Path) -> Result<()> {
        combine(&self.command_lines(), &folder.join(self.target.program("aliquot")))
    }

    fn command_lines(&self) -> Vec<PathBuf> {
        self.libraries.iter().map(|library| library.with_file_name(self.target.program("aliquot"))).collect()
    }
}

/// Returns the plugin's library.
fn compile(toolchain: &Toolchain, options: &[&str]) -> Result<PathBuf> {
    let mut build = toolchain.cargo("build");
    build.args(["--package", "aliquot", "--message-format", "json-render-diagnostics"]).args(options);
    let mut cargo = build.stdout(Stdio::piped()).spawn().context("cannot start cargo")?;
    let mut files = Vec::new();
    for message in Message::parse_stream(BufReader::new(cargo.stdout.take().context("cargo has no output")?)) {
        match message? {
            Message::CompilerArtifact(artifact) if artifact.target.name == "aliquot" => {
                files.extend(artifact.filenames)
            }
            _ => {}
        }
    }
    ensure!(cargo.wait()?.success(), "the build failed");
    let library = files.into_iter().find(|file| matches!(file.extension(), Some("so" | "dylib" | "dll")));
    Ok(library.context("these options build no plugin")?.into())
}

/// Where hosts look for the code in the VST3 and the CLAP bundle.
fn library_places(target: Target) -> [String; 2] {
    let processor = match (target.system(), target.processor()) {
        (System::Windows, "aarch64") => "arm64",
        (System::Windows, "i686") => "x86",
        (System::Linux, "i686" | "x86") => "i386",
        (_, "riscv64gc") => "riscv64",
        (_, processor) => processor,
    };
    match target.system() {
        System::Linux => [format!("{VST3}/Contents/{processor}-linux/Aliquot.so"), CLAP.to_owned()],
        System::Windows => [format!("{VST3}/Contents/{processor}-win/{VST3}"), CLAP.to_owned()],
        System::MacOs => [VST3, CLAP].map(|bundle| format!("{bundle}/Contents/MacOS/Aliquot")),
    }
}

/// Copies one file, or joins several into a universal one. A host that has the old one loaded is not written over.
fn combine(parts: &[PathBuf], place: &Path) -> Result<()> {
    create_parent(place)?;
    remove(place)?;
    match parts {
        [only] => fs::copy(only, place).map(drop).with_context(|| format!("cannot write {}", place.display())),
        _ => run(Command::new("lipo").arg("-create").args(parts).arg("-output").arg(place)),
    }
}

fn describe_for_macos(bundle: &Path, version: &str) -> Result<()> {
    let facts = include_str!("../archive/Info.plist")
        .replace("{format}", &bundle.extension().unwrap_or_default().to_string_lossy())
        .replace("{version}", version)
        .replace("{oldest macOS}", OLDEST_MACOS);
    fs::write(bundle.join("Contents/Info.plist"), facts)?;
    Ok(fs::write(bundle.join("Contents/PkgInfo"), "BNDL????")?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::target::{ARM_LINUX, UNIVERSAL, WINDOWS};

    #[test]
    fn each_build_lands_where_the_vst3_standard_puts_it() {
        for (triple, place) in [
            (WINDOWS, "x86_64-win/Aliquot.vst3"),
            ("aarch64-pc-windows-msvc", "arm64-win/Aliquot.vst3"),
            ("i686-unknown-linux-gnu", "i386-linux/Aliquot.so"),
            (ARM_LINUX, "aarch64-linux/Aliquot.so"),
            (UNIVERSAL, "MacOS/Aliquot"),
        ] {
            assert_eq!(library_places(Target(Some(triple)))[0], format!("Aliquot.vst3/Contents/{place}"));
        }
    }

    #[test]
    fn a_mac_bundle_states_its_version_and_the_oldest_system() {
        let folder = tempfile::tempdir().unwrap();
        let bundle = folder.path().join(CLAP);
        fs::create_dir_all(bundle.join("Contents")).unwrap();
        describe_for_macos(&bundle, "1.2.3").unwrap();
        let facts: String =
            fs::read_to_string(bundle.join("Contents/Info.plist")).unwrap().split_whitespace().collect();
        for (key, value) in
            [("CFBundleVersion", "1.2.3"), ("LSMinimumSystemVersion", "11.0"), ("CFBundleIdentifier", "aliquot.clap")]
        {
            assert!(facts.contains(&format!("<key>{key}</key><string>{value}</string>")), "{key}");
        }
        assert!(!facts.contains('{'));
    }
}
