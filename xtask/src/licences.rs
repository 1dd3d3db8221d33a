//! The licences of everything that is compiled into the product.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use walkdir::WalkDir;

use crate::target::Target;
use crate::workspace::{cargo, folder_of, metadata_for};

/// A list of the packages and where their source is, then each licence text once, under the packages that carry it.
pub fn of_dependencies(target: Target) -> Result<String> {
    let (metadata, linked) = (metadata_for(target)?, linked_packages(target)?);
    let mut list = String::from("Aliquot holds these packages. The source of each is published under its name.\n\n");
    let mut texts: BTreeMap<String, BTreeSet<&str>> = BTreeMap::new();
    for package in metadata.packages.iter().filter(|package| package.source.is_some()) {
        if !linked.contains(&format!("{} v{}", package.name, package.version)) {
            continue;
        }
        writeln!(list, "{} {}: {}", package.name, package.version, package.license.as_deref().unwrap_or("see below"))?;
        for detail in package.repository.iter().chain(&package.authors) {
            writeln!(list, "    {detail}")?;
        }
        for entry in WalkDir::new(folder_of(package)).max_depth(2) {
            let path = entry?.into_path();
            if path.is_file() && is_licence(&path) {
                let text = String::from_utf8_lossy(&fs::read(path)?).trim().replace("\r\n", "\n");
                texts.entry(text).or_default().insert(&package.name);
            }
        }
    }
    for (text, packages) in texts {
        write!(list, "\n{}\n{}\n\n{text}\n", "=".repeat(80), Vec::from_iter(packages).join(", "))?;
    }
    Ok(list)
}

/// As `name vVERSION`. Unlike the metadata, the tree knows which features are on.
fn linked_packages(target: Target) -> Result<BTreeSet<String>> {
    let tree = cargo()
        .args(["tree", "--package", "aliquot", "--edges", "normal,no-proc-macro", "--prefix", "none"])
        .args(target.options("--target"))
        .output()?;
    ensure!(tree.status.success(), "cargo tree failed: {}", String::from_utf8_lossy(&tree.stderr));
    let name_and_version = |line: &str| line.split(' ').take(2).collect::<Vec<_>>().join(" ");
    Ok(String::from_utf8(tree.stdout)?.lines().map(name_and_version).collect())
}

/// Fonts carry licences of their own, in text files beside them.
fn is_licence(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_beside_fonts = path.parent().is_some_and(|folder| folder.ends_with("fonts")) && name.ends_with(".txt");
    is_beside_fonts
        || ["licen", "unlicen", "copying", "copyright", "notice"].iter().any(|start| name.starts_with(start))
}
