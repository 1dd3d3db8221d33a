//! A capture as one line of text, for the plugin's state and for presets. It holds only the model that is played.
//!
//! The text is [sealed](crate::sealed). Its bytes, with numbers in little-endian order, are:
//!
//! | Bytes | Content |
//! |---|---|
//! | 1 | The version, 1 |
//! | 4, n | The length of the `Description`, and it as JSON |
//! | 4 each | The weights, as floats |

use super::file::LARGEST_MB;
use super::{Capture, CaptureError};
use crate::sealed::{seal, unseal};

const VERSION: u8 = 1;

/// No file within the limit gives more.
const LONGEST_TEXT: usize = 8_000_000 * LARGEST_MB as usize;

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
            return Err(CaptureError::TooLarge);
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
        let description = serde_json::from_slice(description).map_err(|_| CaptureError::StoredDamaged)?;
        Self::new(description, weights.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect())
    }
}
