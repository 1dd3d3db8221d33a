//! The folders that are one click away.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use directories::UserDirs;

/// On Windows, the list of drives stands in for a folder above them.
const ABOVE_DRIVES: &str = "";

/// By name, for a dialog that shows `folder`.
pub(super) fn beside(folder: &Path) -> Vec<(&'static str, PathBuf)> {
    let user = user_folders();
    let of_user = |folder: fn(&UserDirs) -> Option<&Path>| user.and_then(folder).map(Path::to_owned);
    let drives = match std::env::consts::OS {
        "windows" => Some(PathBuf::from(ABOVE_DRIVES)),
        "macos" => Some(PathBuf::from("/Volumes")),
        _ => None,
    };
    let above = folder.parent().or((cfg!(windows) && folder.has_root()).then_some(Path::new(ABOVE_DRIVES)));
    let places = [
        ("Up a folder", above.map(Path::to_owned)),
        ("Home", Some(home())),
        ("Desktop", of_user(UserDirs::desktop_dir)),
        ("Documents", of_user(UserDirs::document_dir)),
        ("Downloads", of_user(UserDirs::download_dir)),
        ("Music", of_user(UserDirs::audio_dir)),
        ("Drives", drives),
    ];
    places.into_iter().filter_map(|(name, folder)| Some((name, folder?))).collect()
}

pub(super) fn home() -> PathBuf {
    user_folders().map_or_else(|| PathBuf::from("/"), |user| user.home_dir().to_owned())
}

/// Where text that was typed in `folder` leads. File managers put quotes around a path that they copy.
pub(super) fn resolve(typed: &str, folder: &Path) -> PathBuf {
    let typed = typed.trim().trim_matches(['"', '\'']);
    // A bare `D:` would mean wherever the host last was on that drive.
    if cfg!(windows) && typed.len() == 2 && typed.ends_with(':') {
        return format!("{typed}\\").into();
    }
    Path::new(typed).strip_prefix("~").map_or_else(|_| folder.join(typed), |rest| home().join(rest))
}

pub(super) fn is_above_drives(folder: &Path) -> bool {
    cfg!(windows) && folder == Path::new(ABOVE_DRIVES)
}

/// Such as `C:\`, network drives included.
pub(super) fn drives() -> Vec<OsString> {
    #[cfg(windows)]
    // SAFETY: It takes no arguments, and only reads.
    let present = unsafe { windows_sys::Win32::Storage::FileSystem::GetLogicalDrives() };
    #[cfg(not(windows))]
    let present = 0_u32;
    let letters = ('A'..='Z').enumerate().filter(|(bit, _)| present >> bit & 1 == 1);
    letters.map(|(_, letter)| format!("{letter}:\\").into()).collect()
}

/// Windows visits each to find it, so that is done once. The library's tests have none.
fn user_folders() -> Option<&'static UserDirs> {
    static FOLDERS: LazyLock<Option<UserDirs>> = LazyLock::new(UserDirs::new);
    FOLDERS.as_ref().filter(|_| !cfg!(test))
}
