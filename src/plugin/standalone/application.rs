//! Runs the framework's application between remembering and keeping.

use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::devices::{FORGET, Launch, launches};
use super::memory::Memory;
use crate::plugin::Aliquot;
use crate::state::HostParams;
use crate::user_folder;

/// A crash or a power cut costs no more than this.
const KEEPING_INTERVAL: Duration = Duration::from_secs(5);

/// The framework makes the plugin itself, once the devices are open, so this is how it gets its parameters.
static PREPARED: Mutex<Option<Arc<HostParams>>> = Mutex::new(None);

pub(in crate::plugin) fn take_prepared_params() -> Option<Arc<HostParams>> {
    PREPARED.lock().unwrap_or_else(PoisonError::into_inner).take()
}

/// Runs the `aliquot-standalone` application on the process's arguments, until its window is closed.
pub fn run_standalone() -> ExitCode {
    let given: Vec<String> = std::env::args_os().map(|text| text.to_string_lossy().into_owned()).collect();
    // The framework prints the other options, and ends the process.
    if given.iter().skip(1).any(|argument| argument == "--help" || argument == "-h") {
        println!("Each back end's devices are remembered between runs. Besides the options below:\n");
        println!("      {FORGET}\n          Starts without the remembered devices, and forgets them\n");
    }
    let (mut memory, params) = (Memory::in_folder(user_folder::find().as_deref()), Arc::new(HostParams::default()));
    memory.restore_sound(&params);
    for launch in launches(&given, memory.devices()) {
        if let Some(remark) = &launch.remark {
            eprintln!("{remark}");
        }
        match run(&launch, &mut memory, &params) {
            Outcome::Closed => return ExitCode::SUCCESS,
            Outcome::NoDevices => {}
            Outcome::NoWindow => break,
        }
    }
    ExitCode::FAILURE
}

enum Outcome {
    Closed,
    NoDevices,
    NoWindow,
}

fn run(launch: &Launch, memory: &mut Memory, params: &Arc<HostParams>) -> Outcome {
    *PREPARED.lock().unwrap_or_else(PoisonError::into_inner) = Some(Arc::clone(params));
    let has_started = || PREPARED.lock().unwrap_or_else(PoisonError::into_inner).is_none();
    let (running, watcher) = mpsc::channel::<()>();
    let has_run = std::thread::scope(|scope| {
        scope.spawn(move || {
            let (mut is_running, mut devices) = (true, Some(&launch.devices[..]));
            while is_running {
                is_running = watcher.recv_timeout(KEEPING_INTERVAL) == Err(RecvTimeoutError::Timeout);
                if has_started()
                    && let Err(problem) = memory.keep(devices.take(), params)
                {
                    eprintln!("The sound is not remembered: {problem}.");
                }
            }
        });
        let _running = running;
        nice_plug::prelude::nice_export_standalone_with_args::<Aliquot<false>, _>(launch.arguments.clone())
    });
    match (has_run, has_started()) {
        (true, _) => Outcome::Closed,
        (false, false) => Outcome::NoDevices,
        (false, true) => Outcome::NoWindow,
    }
}
