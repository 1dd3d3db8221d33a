//! The kind of computer that a build is for.

use std::env::consts::{ARCH, OS};

use anyhow::{Context, Result};

pub const WINDOWS: &str = "x86_64-pc-windows-gnu";
pub const ARM_LINUX: &str = "aarch64-unknown-linux-gnu";
pub const MACS: [&str; 2] = ["aarch64-apple-darwin", "x86_64-apple-darwin"];
/// Our own name for both of those in one file.
pub const UNIVERSAL: &str = "universal-apple-darwin";
/// The first for Apple's own processors.
pub const OLDEST_MACOS: &str = "11.0";

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum System {
    Linux,
    MacOs,
    Windows,
}

/// The default is this computer.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Target<'a>(pub Option<&'a str>);

impl<'a> Target<'a> {
    /// The one that `--target` names, and the other options.
    pub fn among(options: &[&'a str]) -> Result<(Self, Vec<&'a str>)> {
        let (mut options, mut target, mut others) = (options.iter().copied(), Self::default(), Vec::new());
        while let Some(option) = options.next() {
            match option.strip_prefix("--target=") {
                Some(triple) => target.0 = Some(triple),
                None if option == "--target" => {
                    target.0 = Some(options.next().context(format!("--target needs a name, such as {WINDOWS}"))?);
                }
                None => others.push(option),
            }
        }
        Ok((target, others))
    }

    /// What the compiler is asked for, in turn.
    pub fn parts(self) -> Vec<Self> {
        if self.0 == Some(UNIVERSAL) { MACS.map(|triple| Self(Some(triple))).into() } else { vec![self] }
    }

    /// `--option=TRIPLE` for each part.
    pub fn options(self, option: &str) -> Vec<String> {
        self.parts().iter().map(|part| format!("{option}={}", part.0.unwrap_or("host-tuple"))).collect()
    }

    pub fn system(self) -> System {
        match self.0.unwrap_or(OS) {
            name if name.contains("windows") => System::Windows,
            name if name.contains("apple") || name == "macos" => System::MacOs,
            _ => System::Linux,
        }
    }

    pub fn processor(self) -> &'a str {
        self.0.and_then(|triple| triple.split('-').next()).unwrap_or(ARCH)
    }

    /// Such as `windows-x86_64`.
    pub fn label(self) -> String {
        format!("{:?}-{}", self.system(), self.processor()).to_lowercase()
    }

    pub fn program(self, name: &str) -> String {
        format!("{name}{}", if self.system() == System::Windows { ".exe" } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_target_is_taken_from_among_the_options_in_either_spelling() {
        let joined = format!("--target={WINDOWS}");
        for options in [&["--release", "--target", WINDOWS, "-v"][..], &[&joined, "--release", "-v"]] {
            assert_eq!(Target::among(options).unwrap(), (Target(Some(WINDOWS)), vec!["--release", "-v"]));
        }
        assert!(Target::among(&["--target"]).unwrap_err().to_string().contains("needs a name"));
        let labels = [WINDOWS, ARM_LINUX, UNIVERSAL].map(|triple| Target(Some(triple)).label());
        assert_eq!(labels, ["windows-x86_64", "linux-aarch64", "macos-universal"]);
    }
}
