//! A host that misbehaves. It runs the case that is named, or else lists them all. A case that fails may
//! abort, so each gets a process of its own.
//!
//! The `unsafe` here is the calling of a C interface, often against its rules on purpose.

#![cfg(target_os = "linux")]

mod block;
mod cases;
mod clap;
mod desktop;
mod plugin;
mod vst3;

pub fn run(name: Option<String>) {
    // Cases write settings, and the user's own zoom would change the window's size.
    let user_folder = tempfile::tempdir().expect("there is a place for temporary files");
    // SAFETY: no other thread has been started yet.
    unsafe { std::env::set_var("XDG_DATA_HOME", user_folder.path()) };
    let cases = cases::all();
    match name {
        Some(name) => cases.iter().find(|case| case.0 == name).expect("no case has that name").1(),
        None => cases.iter().for_each(|case| println!("{}", case.0)),
    }
}
