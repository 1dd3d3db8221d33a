//! `aliquot presets`

use std::io::{Write, stdout};
use std::path::PathBuf;

use super::Failure;
use crate::presets::{self, Library, Preset};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Print this preset's text, as a start for your own
    #[arg(value_name = "NAME|FILE")]
    preset: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let (library, mut out) = (Library::of_user().ok(), stdout().lock());
    if let Some(wanted) = &arguments.preset {
        let preset = Library::find(library.as_ref(), wanted)?;
        preset.values.target_problems().for_each(|problem| eprintln!("warning: {problem}"));
        return Ok(write!(out, "{}", preset.to_text())?);
    }
    let row = |preset: &Preset| format!("  {:<26}{}", preset.name, preset.about).trim_end().to_owned();
    for category in presets::factory().chunk_by(|a, b| a.category == b.category) {
        writeln!(out, "{}\n{}\n", category[0].category, category.iter().map(row).collect::<Vec<_>>().join("\n"))?;
    }
    let Some(library) = library else { return Ok(()) };
    writeln!(out, "Yours, in {}", library.folder.display())?;
    let files = library.files();
    if files.is_empty() {
        writeln!(out, "  None yet. Save one in the editor, or put a .aliquot file there.")?;
    }
    for path in files {
        match presets::load(&path) {
            Ok(preset) => writeln!(out, "{}", row(&preset))?,
            Err(error) => eprintln!("warning: {error}"),
        }
    }
    Ok(())
}
