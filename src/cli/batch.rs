//! Long work on one file or on many, under one progress bar.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::Failure;
use super::interrupt::Interrupted;
use crate::analysis::Progress;
use crate::audio_file::has_audio_extension;
use crate::output_file::{OutputFolder, WriteError};

/// The work's share of the bar.
pub(super) struct Step {
    pub(super) progress: Progress,
    bar: ProgressBar,
}

impl Step {
    /// Writes a line to standard error, above the bar.
    pub(super) fn say(&self, line: impl Display) {
        self.bar.suspend(|| eprintln!("{line}"));
    }
}

/// The bar is drawn on standard error, only if that is a terminal and the work is not over at once.
pub(super) fn with_progress_bar<T>(work: impl FnOnce(&Step) -> T) -> T {
    const STEPS: u16 = 1000;
    let style =
        ProgressStyle::with_template("{bar:40} {percent}%, {eta} left{wide_msg}").expect("the template is valid");
    let step = &Step { progress: Progress::default(), bar: ProgressBar::new(STEPS.into()).with_style(style) };
    let (working, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while finished.recv_timeout(Duration::from_millis(200)) == Err(RecvTimeoutError::Timeout) {
                step.bar.set_position((step.progress.fraction() * f32::from(STEPS)) as u64);
            }
            step.bar.finish_and_clear();
        });
        let _ends_the_bar_when_dropped = working;
        work(step)
    })
}

/// A file that fails is reported at once, and the rest go on. Only an interruption stops them.
pub(super) fn each_file<T>(
    files: &[PathBuf],
    mut work: impl FnMut(usize, &Step) -> Result<T, Failure>,
) -> Result<Vec<Result<T, Failure>>, Failure> {
    with_progress_bar(|whole| {
        let (mut outcomes, count) = (Vec::new(), files.len());
        for index in 0..count {
            let progress = whole.progress.part(index as f32 / count as f32, (index + 1) as f32 / count as f32);
            whole.bar.set_message(format!(", file {} of {count}", index + 1));
            progress.report(0.0)?;
            let outcome = work(index, &Step { progress, bar: whole.bar.clone() });
            match &outcome {
                Err(failure) if failure.is::<Interrupted>() => {
                    return Err(format!("interrupted after {index} of {count} files, which are kept").into());
                }
                Err(failure) => whole.say(format_args!("error: {failure}")),
                Ok(_) => {}
            }
            outcomes.push(outcome);
        }
        Ok(outcomes)
    })
}

/// What the exit status follows. `fate` ends the sentence "2 of 5 files".
pub(super) fn verdict<T>(outcomes: &[Result<T, Failure>], fate: &str) -> Result<(), Failure> {
    match outcomes.iter().filter(|outcome| outcome.is_err()).count() {
        0 => Ok(()),
        failed => Err(format!("{failed} of {} files {fate}", outcomes.len()).into()),
    }
}

/// A name for each file's results: its own without the extension. Files that would share one keep their extension, and
/// if that is not enough, they are numbered. Some file systems ignore case, so that makes no difference here.
pub(super) fn result_names(files: &[PathBuf]) -> Vec<OsString> {
    let folded = |name: &OsString| name.to_string_lossy().to_lowercase();
    let mut names: Vec<OsString> = files.iter().map(|file| file.file_stem().unwrap_or_default().into()).collect();
    for is_first_round in std::iter::once(true).chain(std::iter::repeat(false)) {
        let mut uses = HashMap::new();
        names.iter().for_each(|name| *uses.entry(folded(name)).or_insert(0) += 1);
        if uses.len() == names.len() {
            break;
        }
        for (index, name) in names.iter_mut().enumerate().filter(|(_, name)| uses[&folded(name)] > 1) {
            if is_first_round {
                *name = files[index].file_name().unwrap_or_default().into();
            } else {
                name.push(format!("-{}", index + 1));
            }
        }
    }
    names
}

/// For an option that names a file when there is one input, and a folder when there are several.
pub(super) fn result_folder(path: &Path, extension: &str) -> Result<OutputFolder, WriteError> {
    let is_file_name =
        has_audio_extension(path) || path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
    if (is_file_name && !path.is_dir()) || path == Path::new("-") {
        return Err(WriteError::new(path, format!("each input gets its own .{extension} file, so give a folder")));
    }
    OutputFolder::create(path)
}

/// A folder run names its outputs itself, so it must not replace a file unasked, and never another of its inputs.
pub(super) struct Replacing {
    is_allowed: bool,
    inputs: HashSet<PathBuf>,
}

impl Replacing {
    pub(super) fn new(is_allowed: bool, inputs: &[PathBuf]) -> Self {
        Self { is_allowed, inputs: inputs.iter().filter_map(|input| input.canonicalize().ok()).collect() }
    }

    pub(super) fn check(&self, output: &Path) -> Result<(), WriteError> {
        match output.canonicalize() {
            Ok(place) if self.inputs.contains(&place) => {
                Err(WriteError::new(output, "it is also an input; choose another folder"))
            }
            Ok(_) if !self.is_allowed => {
                Err(WriteError::new(output, "it exists; choose another folder, or add --overwrite"))
            }
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_files_share_the_name_of_their_results() {
        let files = ["a/solo.wav", "a/take.flac", "a/Take.mp3", "a/v1.2.wav", "b/solo.wav"].map(PathBuf::from);
        assert_eq!(result_names(&files), ["solo.wav-1", "take.flac", "Take.mp3", "v1.2", "solo.wav-5"]);
    }
}
