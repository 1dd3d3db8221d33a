//! One archive with everything that a user needs.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::bundle::{self, CLAP, VST3};
use crate::files::{create_parent, relocated};
use crate::licences;
use crate::workspace::Workspace;

const TEXTS: [&str; 4] = ["README.md", "docs", "LICENSE-MIT", "LICENSE-APACHE"];

pub fn make(workspace: &Workspace) -> Result<()> {
    let built = bundle::release(workspace)?;
    let name = format!("aliquot-{}-{OS}-{ARCH}", workspace.package("aliquot")?.version);
    let path = workspace.target.join("dist").join(format!("{name}.zip"));
    let draft = path.with_added_extension("new");
    create_parent(&path)?;
    let mut archive = ZipWriter::new(File::create(&draft)?);

    let command_line = format!("aliquot{EXE_SUFFIX}");
    let programs = [(&built.vst3, VST3), (&built.clap, CLAP), (&built.command_line, &command_line)];
    let programs = programs.map(|(source, place)| (source.as_path(), place, 0o755));
    for (source, place, mode) in programs.into_iter().chain(TEXTS.map(|text| (Path::new(text), text, 0o644))) {
        for (file, entry) in relocated(source, &Path::new(&name).join(place))? {
            archive.start_file_from_path(entry, SimpleFileOptions::default().unix_permissions(mode))?;
            io::copy(&mut File::open(file)?, &mut archive)?;
        }
    }
    archive.start_file(format!("{name}/LICENSES-OF-DEPENDENCIES.txt"), SimpleFileOptions::default())?;
    archive.write_all(licences::of_dependencies(workspace)?.as_bytes())?;
    archive.finish()?;
    fs::rename(draft, &path)?;
    println!("Made {}", path.display());
    Ok(())
}
