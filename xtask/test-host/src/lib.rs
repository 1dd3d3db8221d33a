//! A host that misbehaves. It runs the case that is named, or else lists them all. A case that fails may
//! abort, so each gets a process of its own. It also takes `render FORMAT STATE TAKE RESULT` and
//! `show FORMAT STATE TAKE`, where the format is `vst3` or `clap`.
//!
//! The `unsafe` here is the calling of a C interface, often against its rules on purpose.

#![cfg(any(target_os = "linux", windows))]

mod block;
mod cases;
mod clap;
mod desktop;
mod play;
mod plugin;
mod vst3;

pub fn run(arguments: &[String]) {
    // Cases write settings, and the user's own zoom would change the window's size.
    let user_folder = tempfile::tempdir().expect("there is a place for temporary files");
    // SAFETY: no other thread has been started yet.
    unsafe { std::env::set_var("XDG_DATA_HOME", user_folder.path()) };
    let cases = cases::all();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["render", "vst3", state, take, result] => play::render::<vst3::Vst3>(state, take, result),
        ["render", "clap", state, take, result] => play::render::<clap::Clap>(state, take, result),
        ["show", "vst3", state, take] => play::show::<vst3::Vst3>(state, take),
        ["show", "clap", state, take] => play::show::<clap::Clap>(state, take),
        [name, ..] => cases.iter().find(|case| case.0 == name).expect("no case has that name").1(),
        [] => cases.iter().for_each(|case| println!("{}", case.0)),
    }
}
