//! Runs the framework's application between remembering and keeping.

use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::devices::{FORGET, Launch};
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
    let (mut memory, params) = (Memory::in_folder(user_folder::find().as_deref()), Arc::new(HostParams::default()));
    memory.restore_sound(&params);
    let mut launch = Launch::new(&given, memory.devices());
    if !launch.recalled.is_empty() {
        eprintln!("As last time: {}. {FORGET} starts afresh.", launch.recalled.join(" "));
    }
    let mut outcome = run(&launch, &mut memory, &params);
    if outcome == Outcome::NoDevices && !launch.recalled.is_empty() {
        eprintln!("Trying without the devices of last time, which stay remembered.");
        launch = Launch { devices: memory.devices(), ..Launch::new(&given, Default::default()) };
        outcome = run(&launch, &mut memory, &params);
    }
    if outcome == Outcome::Closed { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

#[derive(PartialEq)]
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
            let mut is_running = true;
            while is_running {
                is_running = watcher.recv_timeout(KEEPING_INTERVAL) == Err(RecvTimeoutError::Timeout);
                if has_started()
                    && let Err(problem) = memory.keep(&launch.devices, params)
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
