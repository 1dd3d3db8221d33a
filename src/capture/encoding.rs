//! A capture as one line of text, for the plugin's state and for presets. It holds only the model that is played.
//!
//! The text is [sealed](crate::sealed). Its bytes, with numbers in little-endian order, are:
//!
//! | Bytes | Content |
//! |---|---|
//! | 1 | The version, 1 |
//! | 4, n | The length of the `Description`, and it as JSON |
//! | 4 each | The weights, as floats |

use super::{Capture, CaptureError, limits, raw_config};
use crate::sealed::{seal, unseal};

const VERSION: u8 = 1;

/// The config, and room for the names.
const LONGEST_DESCRIPTION: usize = raw_config::MOST_BYTES + 8_000;
/// Base64 takes four characters for three bytes. The rest is room for the white space of wrapped text.
const LONGEST_TEXT: usize = 2 * (LONGEST_DESCRIPTION + size_of::<f32>() * limits::MOST_WEIGHTS);

impl Capture {
    pub(crate) fn to_text(&self) -> String {
        let description = serde_json::to_vec(&self.0.description).expect("all its keys are strings");
        let mut bytes = vec![VERSION];
        bytes.extend((description.len() as u32).to_le_bytes());
        bytes.extend(description);
        bytes.extend(self.0.model.weights.iter().flat_map(|weight| weight.to_le_bytes()));
        seal(bytes)
    }

    pub(crate) fn from_text(text: &str) -> Result<Self, CaptureError> {
        if text.len() > LONGEST_TEXT {
            return Err(CaptureError::StoredTooLarge);
        }
        let bytes = unseal(text).ok_or(CaptureError::StoredDamaged)?;
        let parts = match bytes.split_first() {
            Some((&VERSION, rest)) => rest.split_first_chunk(),
            Some((&newer, _)) if newer > VERSION => return Err(CaptureError::NewerVersion),
            _ => None,
        };
        let (description, weights) = parts
            .and_then(|(length, rest)| rest.split_at_checked(u32::from_le_bytes(*length) as usize))
            .ok_or(CaptureError::StoredDamaged)?;
        if description.len() > LONGEST_DESCRIPTION {
            return Err(CaptureError::StoredTooLarge);
        }
        let description = serde_json::from_slice(description).map_err(|_| CaptureError::StoredDamaged)?;
        Self::new(description, weights.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect())
    }
}
