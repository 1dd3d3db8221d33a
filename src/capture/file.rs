//! From a `.nam` file to the one model in it that is played.

use std::path::Path;

use serde_json::{Value, error::Category};

use super::{Capture, CaptureError, CaptureFileError, Description, limits, one_line};
use crate::text_file;

pub(crate) const EXTENSION: &str = "nam";

/// A standard capture takes 0.3 MB, and the heaviest that can be played about 8 MB when it is indented.
pub(super) const LARGEST_MB: u64 = 16;

/// Parsed JSON takes up to a hundred times the room of its text, so these are counted first. The values are nearly all
/// weights, of all the sizes in a container.
const MOST_VALUES: usize = 1_000_000;
/// Strings, keys, lists and objects. An A2 has under a thousand.
const MOST_PARTS: usize = 50_000;

/// Major and minor.
const VERSIONS: std::ops::RangeInclusive<(u32, u32)> = (0, 5)..=(0, 7);

/// What trainers write where the author has entered nothing.
const PLACEHOLDERS: [&str; 6] = ["tz-make", "tz-model", "t3k-unset", "none", "unknown", "n/a"];

pub(crate) fn load(path: &Path) -> Result<Capture, CaptureFileError> {
    let text = text_file::read(path, LARGEST_MB)
        .map_err(|cause| CaptureFileError::Unreadable { path: path.to_owned(), cause })?;
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    text.ok_or(CaptureError::TooLarge)
        .and_then(|text| Capture::from_file_text(&name, &text))
        .map_err(|cause| CaptureFileError::Unusable { path: path.to_owned(), cause })
}

impl Capture {
    /// The file's name stands in where the capture has none of its own.
    pub(crate) fn from_file_text(file_name: &str, text: &str) -> Result<Self, CaptureError> {
        let mut file = parse(text)?;
        check_version(&file)?;
        let mut model = if file["architecture"] == "SlimmableContainer" { fullest(&mut file)? } else { file.take() };
        let weights = weights(&model)?;
        let config = model["config"].take();
        let architecture = model["architecture"].as_str().ok_or_else(|| missing("architecture"))?.to_owned();

        let about = |key: &'static str| [&file, &model].map(|part| &part["metadata"][key]).into_iter();
        let is_entered = |words: &String| !words.is_empty() && !PLACEHOLDERS.contains(&&*words.to_lowercase());
        let words = |key| about(key).filter_map(Value::as_str).map(one_line).find(is_entered);
        let mut metadata = nam_rs::Metadata::default();
        metadata.gear_type = words("gear_type");
        // Files older than the field have no rate, and some exporters write -1 for that.
        let rate = [&model, &file].into_iter().filter_map(|part| number(&part["sample_rate"])).find(|&rate| rate > 0.0);
        let description = Description {
            file_name: one_line(file_name),
            name: words("name").unwrap_or_else(|| one_line(file_name)),
            gear: gear(words("gear_make"), words("gear_model")),
            includes_cabinet: metadata.includes_cab() == Some(true),
            loudness: about("loudness").find_map(number).map(|db| db as f32),
            rate: rate.unwrap_or(nam_rs::DEFAULT_SAMPLE_RATE).round() as u32,
            architecture,
            config,
        };
        Self::new(description, weights)
    }
}

fn parse(text: &str) -> Result<Value, CaptureError> {
    if !text.trim_start().starts_with('{') {
        return Err(if text.starts_with("PK\u{3}\u{4}") { CaptureError::Archive } else { CaptureError::NotACapture });
    }
    let file: Value = serde_json::from_str(&bounded_json(text)?).map_err(|error| match error.classify() {
        Category::Eof => CaptureError::Damaged("it is cut short".to_owned()),
        _ => CaptureError::Damaged(error.to_string()),
    })?;
    let is_capture = ["architecture", "config", "weights"].iter().any(|key| file.get(key).is_some());
    is_capture.then_some(file).ok_or(CaptureError::NotACapture)
}

/// Text that is safe to parse. Python writes `NaN` and `Infinity` into JSON, which has no such words: they become `null`.
fn bounded_json(text: &str) -> Result<String, CaptureError> {
    let (mut plain, mut copied) = (String::with_capacity(text.len()), 0);
    let (mut is_quoted, mut is_escaped) = (false, false);
    let (mut values, mut parts) = (1, 0);
    for (place, byte) in text.bytes().enumerate() {
        if !is_quoted {
            values += usize::from(byte == b',');
            parts += usize::from(matches!(byte, b'"' | b'[' | b'{'));
        }
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' => is_escaped = is_quoted,
            b'"' => is_quoted = !is_quoted,
            b'N' | b'I' | b'-' if !is_quoted && place >= copied => {
                let mut words = ["NaN", "Infinity", "-Infinity"].into_iter();
                if let Some(word) = words.find(|word| text[place..].starts_with(word)) {
                    plain.extend([&text[copied..place], "null"]);
                    copied = place + word.len();
                }
            }
            _ => {}
        }
    }
    if parts > MOST_PARTS {
        return Err(CaptureError::Bloated { what: "names and lists", most: MOST_PARTS });
    }
    limits::at_most("numbers", values, MOST_VALUES)?;
    Ok(plain + &text[copied..])
}

/// A file that states no version that can be read is judged by its contents.
fn check_version(file: &Value) -> Result<(), CaptureError> {
    let version = file["version"].as_str().unwrap_or_default();
    let mut parts = version.split('.').map(|part| part.parse().ok());
    match parts.next().flatten().zip(parts.next().flatten()) {
        Some(numbers) if !VERSIONS.contains(&numbers) => Err(CaptureError::Version(one_line(version))),
        _ => Ok(()),
    }
}

/// Of the sizes in a container, the one that serves the top of its range.
fn fullest(container: &mut Value) -> Result<Value, CaptureError> {
    let sizes = container.pointer_mut("/config/submodels").and_then(Value::as_array_mut);
    let top = |size: &Value| size["max_value"].as_f64().unwrap_or(0.0);
    let fullest = sizes.into_iter().flatten().max_by(|a, b| top(a).total_cmp(&top(b)));
    let model = fullest.and_then(|size| size.get_mut("model")).filter(|model| model.is_object());
    model.map(Value::take).ok_or_else(|| missing("model"))
}

fn weights(model: &Value) -> Result<Vec<f32>, CaptureError> {
    let weights = model["weights"].as_array().ok_or_else(|| missing("weights"))?;
    Ok(weights.iter().map(|weight| weight.as_f64().map_or(f32::NAN, |weight| weight as f32)).collect())
}

fn missing(part: &str) -> CaptureError {
    CaptureError::Damaged(format!("it has no {part}"))
}

fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok())
}

fn gear(make: Option<String>, model: Option<String>) -> String {
    match (make, model) {
        (Some(make), Some(model)) if !model.to_lowercase().contains(&make.to_lowercase()) => format!("{make} {model}"),
        (make, model) => model.or(make).unwrap_or_default(),
    }
}
