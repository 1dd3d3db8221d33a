//! What a model's config must be before nam-rs reads it, and before it is stored. nam-rs copies an activation once for
//! each dilation, so a small file could otherwise exhaust the memory before its layers have been counted.

use serde_json::Value;

use super::limits::{NAM_RS_WEIGHTS, at_most, damaged, layers};
use super::{CaptureError, one_line};

/// As JSON. A full A2's takes 2,300 bytes, and the rest is room for the weights of a conditioning network.
pub(super) const MOST_BYTES: usize = 32 * NAM_RS_WEIGHTS;
const MOST_VALUES: usize = 2 * NAM_RS_WEIGHTS;
/// As JSON. Those that play take under 60 bytes.
const LONGEST_ACTIVATION: usize = 256;

#[derive(Default)]
struct Count {
    values: usize,
    dilations: usize,
}

/// Returns about how much memory it takes.
pub(super) fn check(config: &Value) -> Result<usize, CaptureError> {
    let mut count = Count::default();
    count.add(config)?;
    let bytes = config.to_string().len();
    if bytes > MOST_BYTES {
        return Err(CaptureError::Bloated { what: "bytes of settings", most: MOST_BYTES });
    }
    Ok(bytes + count.values * size_of::<Value>())
}

impl Count {
    /// It goes by the keys at any depth, and so finds the models inside a model.
    fn add(&mut self, value: &Value) -> Result<(), CaptureError> {
        self.values += 1;
        if self.values > MOST_VALUES {
            return Err(CaptureError::Bloated { what: "settings", most: MOST_VALUES });
        }
        match value {
            // serde would read a layer from a bare list of its values, which has no keys to go by.
            Value::Array(items) if items.iter().any(Value::is_array) => Err(damaged("its settings have no names")),
            Value::Array(items) => items.iter().try_for_each(|item| self.add(item)),
            Value::Object(fields) => fields.iter().try_for_each(|(key, value)| self.add_field(key, value)),
            _ => Ok(()),
        }
    }

    fn add_field(&mut self, key: &str, value: &Value) -> Result<(), CaptureError> {
        match (key, value) {
            ("dilations", Value::Array(dilations)) => {
                self.dilations += dilations.len();
                layers(self.dilations)?;
            }
            ("weights", Value::Array(weights)) => at_most("or more weights", weights.len(), NAM_RS_WEIGHTS)?,
            ("activation" | "secondary_activation", Value::Array(each)) => each.iter().try_for_each(activation)?,
            ("activation" | "secondary_activation", for_all) => activation(for_all)?,
            _ => {}
        }
        self.add(value)
    }
}

fn activation(activation: &Value) -> Result<(), CaptureError> {
    let text = activation.to_string();
    if text.len() > LONGEST_ACTIVATION {
        return Err(CaptureError::Unsupported(format!("the activation {}…", one_line(&text))));
    }
    Ok(())
}
