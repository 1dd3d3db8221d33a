use std::fs;
use std::path::PathBuf;

use super::*;
use crate::files::relocated;

/// Where the VST3 and the CLAP bundle should go.
const PLACES: [&str; 2] = match (cfg!(windows), cfg!(target_os = "macos")) {
    (true, _) => ["Common Files/VST3", "Common Files/CLAP"],
    (_, true) => ["Library/Audio/Plug-Ins/VST3", "Library/Audio/Plug-Ins/CLAP"],
    _ => [".vst3", ".clap"],
};

/// An unpacked archive and a home folder, both with awkward names.
struct Computer {
    _folder: tempfile::TempDir,
    archive: PathBuf,
    home: PathBuf,
}

impl Computer {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let [archive, home] = ["aliquot (1) & Ré", "Zoë's R&B (x86)"].map(|name| folder.path().join(name));
        for name in ["Aliquot.vst3/Contents/x86_64-win/Aliquot.vst3", "Aliquot.clap"] {
            write_text(&archive.join(name), "new", System::Linux).unwrap();
        }
        write_scripts(&archive, Target::default().system()).unwrap();
        fs::create_dir(&home).unwrap();
        Self { _folder: folder, archive, home }
    }

    fn put(&self, name: &str) {
        write_text(&self.home.join(name), "old", System::Linux).unwrap();
    }

    /// Returns whether it succeeded, and what it said.
    fn run(&self, name: &str) -> (bool, String) {
        let mut command = script(&self.archive, name);
        command.env("HOME", &self.home).env("LOCALAPPDATA", self.home.join("Local"));
        let output = command.env("ALIQUOT_COMMON_FILES", self.home.join("Common Files")).output().unwrap();
        (output.status.success(), String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned())
    }

    #[track_caller]
    fn assert_holds(&self, expected: &[(String, &str)]) {
        let files = relocated(&self.home, Path::new("")).unwrap();
        let found: Vec<_> = files.into_iter().map(|(file, name)| (name, fs::read_to_string(file).unwrap())).collect();
        let mut expected: Vec<_> =
            expected.iter().map(|(name, text)| (PathBuf::from(name), text.to_string())).collect();
        expected.sort();
        assert_eq!(found, expected);
    }
}

fn installed([vst3, clap]: [&str; 2]) -> Vec<(String, &'static str)> {
    vec![
        (format!("{vst3}/Aliquot.vst3/Contents/x86_64-win/Aliquot.vst3"), "new"),
        (format!("{clap}/Aliquot.clap"), "new"),
    ]
}

#[test]
fn an_update_replaces_the_old_bundles_whole_and_removal_leaves_their_neighbours() {
    let (computer, [vst3, clap]) = (Computer::new(), PLACES);
    let neighbour = vec![(format!("{vst3}/Other.vst3"), "old")];
    for name in [&neighbour[0].0, &format!("{vst3}/Aliquot.vst3/stale"), &format!("{clap}/Aliquot.clap")] {
        computer.put(name);
    }
    for (script, files) in [("install", installed(PLACES)), ("uninstall", Vec::new())] {
        for _ in 0..2 {
            let (has_succeeded, words) = computer.run(script);
            assert!(has_succeeded, "{words}");
            computer.assert_holds(&[files.clone(), neighbour.clone()].concat());
        }
    }
}

#[test]
fn a_script_without_its_bundles_says_to_unpack_and_keeps_the_old_ones() {
    let (computer, old) = (Computer::new(), format!("{}/Aliquot.vst3/code", PLACES[0]));
    computer.put(&old);
    fs::remove_file(computer.archive.join("Aliquot.clap")).unwrap();
    let (has_succeeded, words) = computer.run("install");
    assert!(!has_succeeded && words.contains("Unpack"), "{words}");
    computer.assert_holds(&[(old, "old")]);
}

#[cfg(windows)]
#[test]
fn without_the_right_to_common_files_it_takes_the_users_folder_until_it_gets_that_right() {
    let computer = Computer::new();
    computer.put("Common Files");
    let (has_succeeded, words) = computer.run("install");
    assert!(has_succeeded && words.contains("choose Yes"), "{words}");
    let own = installed(["Local/Programs/Common/VST3", "Local/Programs/Common/CLAP"]);
    computer.assert_holds(&[own, vec![("Common Files".to_owned(), "old")]].concat());
    fs::remove_file(computer.home.join("Common Files")).unwrap();
    assert!(computer.run("install").0);
    computer.assert_holds(&installed(PLACES));
}

#[cfg(windows)]
#[test]
fn while_a_daw_holds_a_bundle_open_nothing_is_removed() {
    use std::os::windows::fs::OpenOptionsExt;
    let old = Vec::from_iter(installed(PLACES).into_iter().map(|(name, _)| (name, "old")));
    // The VST3 alone, and then the CLAP beside a VST3 that is free.
    for count in [1, 2] {
        let (computer, only_readers) = (Computer::new(), 1);
        old[..count].iter().for_each(|(name, _)| computer.put(name));
        let held = computer.home.join(&old[count - 1].0);
        let _held = fs::File::options().read(true).share_mode(only_readers).open(held).unwrap();
        for script in ["install", "uninstall"] {
            let (has_succeeded, words) = computer.run(script);
            assert!(!has_succeeded && words.contains("Close"), "{words}");
            computer.assert_holds(&old[..count]);
        }
    }
}
