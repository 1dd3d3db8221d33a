//! The user's own plugin folders, which need no administrator.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use directories::BaseDirs;

use crate::bundle::{Built, CLAP, VST3};
use crate::files::{create_parent, relocated, remove};

pub fn install(built: &Built) -> Result<()> {
    for (bundle, place) in [&built.vst3, &built.clap].into_iter().zip(places()?) {
        replace(bundle, &place)?;
        println!("Installed {}", place.display());
    }
    Ok(())
}

pub fn uninstall() -> Result<()> {
    for place in places()? {
        println!("{} {}", if remove(&place)? { "Removed" } else { "Nothing at" }, place.display());
    }
    Ok(())
}

/// Of the VST3 and the CLAP bundle.
fn places() -> Result<[PathBuf; 2]> {
    let user = BaseDirs::new().context("there is no home folder")?;
    let [vst3, clap] = match std::env::consts::OS {
        "windows" => ["VST3", "CLAP"].map(|format| user.data_local_dir().join("Programs").join("Common").join(format)),
        "macos" => ["VST3", "CLAP"].map(|format| user.home_dir().join("Library/Audio/Plug-Ins").join(format)),
        _ => [".vst3", ".clap"].map(|format| user.home_dir().join(format)),
    };
    Ok([vst3.join(VST3), clap.join(CLAP)])
}

/// Copies beside the old bundle first. A failed copy then leaves that one working, and a host that has it loaded is
/// not written over.
fn replace(bundle: &Path, place: &Path) -> Result<()> {
    let draft = place.with_added_extension("new");
    remove(&draft)?;
    for (file, copy) in relocated(bundle, &draft)? {
        create_parent(&copy)?;
        fs::copy(file, &copy).with_context(|| format!("cannot write {}", copy.display()))?;
    }
    remove(place)?;
    Ok(fs::rename(draft, place)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_or_a_file_replaces_the_old_bundle_whole_and_leaves_its_neighbours() {
        let home = tempfile::tempdir().unwrap();
        let path = |name: &str| home.path().join(name);
        for name in ["new.vst3/Contents/plugin", "new.clap", "plugins/A.vst3/stale", "plugins/other"] {
            create_parent(&path(name)).unwrap();
            fs::write(path(name), name).unwrap();
        }
        replace(&path("new.vst3"), &path("plugins/A.vst3")).unwrap();
        replace(&path("new.clap"), &path("plugins/A.clap")).unwrap();
        let installed: Vec<_> =
            relocated(&path("plugins"), Path::new("")).unwrap().into_iter().map(|file| file.1).collect();
        assert_eq!(installed, ["A.clap", "A.vst3/Contents/plugin", "other"].map(PathBuf::from));
        assert_eq!(fs::read_to_string(path("plugins/A.clap")).unwrap(), "new.clap");
    }
}
