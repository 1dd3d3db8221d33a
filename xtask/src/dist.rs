//! One archive with everything that a user needs.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::Result;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::bundle::{CLAP, Compiled, VST3};
use crate::files::{create_parent, relocated, remove, write_text};
use crate::target::{OLDEST_MACOS, System, Target};
use crate::workspace::Workspace;
use crate::{install, licences};

const TEXTS: [&str; 4] = ["README.md", "docs", "LICENSE-MIT", "LICENSE-APACHE"];

/// Returns the archive's path.
pub fn make(workspace: &Workspace, target: Target) -> Result<PathBuf> {
    let compiled = Compiled::new(workspace, target, &["--release"])?;
    let folder = workspace.target.join("dist").join(format!("aliquot-{}-{}", compiled.version, target.label()));
    remove(&folder)?;
    compiled.bundle(&folder)?;
    compiled.copy_command_line(&folder)?;
    install::write_scripts(&folder, target.system())?;
    write_text(&folder.join("INSTALL.txt"), &instructions(target.system(), &compiled.version), target.system())?;
    let licences = licences::of_dependencies(target)?;
    write_text(&folder.join("LICENSES-OF-DEPENDENCIES.txt"), &licences, target.system())?;
    for text in TEXTS {
        for (file, copy) in relocated(Path::new(text), &folder.join(text))? {
            create_parent(&copy)?;
            fs::copy(file, copy)?;
        }
    }
    let archive = pack(&folder)?;
    remove(&folder)?;
    println!("Made {}", archive.display());
    Ok(archive)
}

fn instructions(system: System, version: &str) -> String {
    let text = match system {
        System::Linux => include_str!("../archive/linux.txt"),
        System::MacOs => include_str!("../archive/macos.txt"),
        System::Windows => include_str!("../archive/windows.txt"),
    };
    text.replace("{version}", version).replace("{oldest macOS}", OLDEST_MACOS)
}

fn pack(folder: &Path) -> Result<PathBuf> {
    let path = folder.with_added_extension("zip");
    let draft = path.with_added_extension("new");
    let mut archive = ZipWriter::new(File::create(&draft)?);
    for (file, entry) in relocated(folder, Path::new(folder.file_name().unwrap_or_default()))? {
        let item = entry.iter().nth(1).unwrap_or_default().to_string_lossy();
        let is_program = [VST3, CLAP, "aliquot"].contains(&&*item) || item.ends_with(".sh");
        let options = SimpleFileOptions::default().system(zip::System::Unix);
        let options = options.unix_permissions(if is_program { 0o755 } else { 0o644 });
        archive.start_file_from_path(&entry, options)?;
        io::copy(&mut File::open(file)?, &mut archive)?;
    }
    archive.finish()?;
    fs::rename(draft, &path)?;
    Ok(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_archive_unpacks_to_one_folder_in_which_only_programs_can_be_run() {
        let parent = tempfile::tempdir().unwrap();
        let folder = parent.path().join("aliquot-1.2.3-linux");
        let files =
            [("Aliquot.vst3/Contents/x/A.so", 0o755), ("aliquot", 0o755), ("install.sh", 0o755), ("a.md", 0o644)];
        for (name, _) in files {
            write_text(&folder.join(name), name, System::Linux).unwrap();
        }
        let path = pack(&folder).unwrap();
        assert!(path.ends_with("aliquot-1.2.3-linux.zip"));
        let mut archive = zip::ZipArchive::new(File::open(path).unwrap()).unwrap();
        for (name, mode) in files {
            let entry = archive.by_name(&format!("aliquot-1.2.3-linux/{name}")).unwrap();
            assert_eq!(entry.unix_mode().unwrap() & 0o777, mode, "{name}");
        }
    }
}
