//! Every audio file of a folder, each from a fresh instance.

use std::path::PathBuf;

use super::{Files, Setup, render_file};
use crate::audio_file::expand_folders;
use crate::cli::{Failure, batch};
use crate::output_file::{OutputFolder, WriteError};

/// Each of the outputs in `folders` is a folder too.
pub(super) fn render(folders: &Files, setup: &Setup) -> Result<(), Failure> {
    let inputs = expand_folders(std::slice::from_ref(&folders.input))?;
    if folders.output.canonicalize().ok() == folders.input.canonicalize().ok() {
        return Err(WriteError::new(&folders.output, "it holds the inputs; choose another folder").into());
    }
    let mut created = vec![batch::result_folder(&folders.output, "wav")?];
    for (folder, _) in folders.tracks() {
        created.push(batch::result_folder(folder, "csv")?);
    }
    created.extend(folders.stems.as_deref().map(OutputFolder::create).transpose()?);

    let names = batch::result_names(&inputs);
    let replacing = batch::Replacing::new(setup.arguments.overwrite, &inputs);
    let outcomes = batch::each_file(&inputs, |index, step| {
        let within = |folder: &PathBuf, extension| folder.join(&names[index]).with_added_extension(extension);
        let files = Files {
            input: inputs[index].clone(),
            output: within(&folders.output, "wav"),
            stems: folders.stems.as_ref().map(|folder| folder.join(&names[index])),
            track: folders.track.as_ref().map(|folder| within(folder, "track.csv")),
            notes: folders.notes.as_ref().map(|folder| within(folder, "notes.csv")),
        };
        files.outputs().iter().try_for_each(|(output, _)| replacing.check(output))?;
        render_file(&files, setup, step)
    });
    // One may lie inside an earlier one.
    created.into_iter().rev().for_each(drop);
    batch::verdict(&outcomes?, "failed")
}
