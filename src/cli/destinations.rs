//! Finds out before the work whether its results can be kept, and harm nothing.

use std::path::{Path, PathBuf};

use crate::audio_file::has_audio_extension;
use crate::output_file::{WriteError, protect_input};

/// Each output comes with the extension that suits it. Any other may be used, unless it is a recording's or a preset's:
/// a slip such as `--spectrum *.wav` would destroy one.
pub(super) fn check<'a>(
    outputs: impl IntoIterator<Item = (&'a Path, &'a str)>,
    inputs: &[impl AsRef<Path>],
) -> Result<(), WriteError> {
    let mut places = Vec::new();
    for (output, extension) in outputs {
        inputs.iter().try_for_each(|input| protect_input(input.as_ref(), output))?;
        let ends_in = |extension| output.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
        let is_misnamed = has_audio_extension(output) || ends_in(crate::presets::EXTENSION) || output == Path::new("-");
        if is_misnamed && !ends_in(extension) {
            return Err(WriteError::new(output, format!("that name misleads; give one that ends in .{extension}")));
        }
        let place = place_of(output);
        if places.contains(&place) {
            return Err(WriteError::new(output, "two outputs have this name; choose another"));
        }
        places.push(place);
    }
    Ok(())
}

/// The same for every spelling of a path, as far as its folders exist.
fn place_of(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let resolved = |folder: &Path| Some(folder.canonicalize().ok()?.join(path.strip_prefix(folder).ok()?));
    path.ancestors().skip(1).find_map(resolved).unwrap_or_else(|| path.clone())
}
