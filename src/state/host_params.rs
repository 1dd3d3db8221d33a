//! The parameter table as the host sees it.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use nice_plug::prelude::{BoolParam, FloatParam, FloatRange, IntParam, IntRange, Param as _, ParamPtr, Params};

use super::stored::{Stored, targets_in};
use crate::engine::motion::{Lever, SLOTS};
use crate::params::{self, Curve, Kind, Param, Range, Target, Values};

pub(crate) enum HostParam {
    Number(FloatParam),
    /// Also a choice.
    Integer(IntParam),
    Switch(BoolParam),
}

impl HostParam {
    fn new(param: &'static Param, has_changed: &Arc<AtomicBool>) -> Self {
        let has_changed = Arc::clone(has_changed);
        let mark = move || has_changed.store(true, Ordering::Release);
        let (name, kind) = (param.name.as_str(), &param.kind);
        match kind {
            Kind::Number(range) => Self::Number(
                FloatParam::new(name, param.default, float_range(range))
                    .with_value_to_string(Arc::new(|value| kind.show(value)))
                    .with_string_to_value(Arc::new(|text| kind.parse(text)))
                    .with_callback(Arc::new(move |_| mark())),
            ),
            Kind::Integer { .. } | Kind::Choice(_) => {
                let (min, max) = kind.bounds();
                Self::Integer(
                    IntParam::new(name, param.default as i32, IntRange::Linear { min: min as i32, max: max as i32 })
                        .with_value_to_string(Arc::new(|value| kind.show(value as f32)))
                        .with_string_to_value(Arc::new(|text| kind.parse(text).map(|value| value as i32)))
                        .with_callback(Arc::new(move |_| mark())),
                )
            }
            Kind::Switch => {
                let switch = BoolParam::new(name, param.default != 0.0)
                    .with_string_to_value(Arc::new(|text| kind.parse(text).map(|value| value != 0.0)))
                    .with_callback(Arc::new(move |_| mark()));
                Self::Switch(if param.id == "output.bypass" { switch.make_bypass() } else { switch })
            }
        }
    }

    /// With the host's modulation.
    pub(crate) fn value(&self) -> f32 {
        match self {
            Self::Number(param) => param.value(),
            Self::Integer(param) => param.value() as f32,
            Self::Switch(param) => param.value().into(),
        }
    }

    /// What the player has set, and what is saved.
    fn base_value(&self) -> f32 {
        match self {
            Self::Number(param) => param.unmodulated_plain_value(),
            Self::Integer(param) => param.unmodulated_plain_value() as f32,
            Self::Switch(param) => param.unmodulated_plain_value().into(),
        }
    }

    pub(crate) fn as_ptr(&self) -> ParamPtr {
        match self {
            Self::Number(param) => param.as_ptr(),
            Self::Integer(param) => param.as_ptr(),
            Self::Switch(param) => param.as_ptr(),
        }
    }
}

fn float_range(&Range { min, max, curve, .. }: &Range) -> FloatRange {
    match curve {
        Curve::Linear => FloatRange::Linear { min, max },
        Curve::Through(middle) => FloatRange::Skewed { min, max, factor: 0.5_f32.log((middle - min) / (max - min)) },
        Curve::FineNearZero(power) => FloatRange::SymmetricalSkewed { min, max, factor: power.recip(), center: 0.0 },
    }
}

/// All that a host saves with a project.
pub(crate) struct HostParams {
    /// By `Param::index`. It never grows, because the host holds pointers into it.
    params: Box<[HostParam]>,
    /// Set by whichever thread changes a parameter, and cleared by the audio thread.
    has_changed: Arc<AtomicBool>,
    /// Motion's targets for the audio thread: each one's `Param::index` plus 1, or 0.
    targets: [AtomicUsize; SLOTS],
    pub stored: Stored,
}

impl Default for HostParams {
    fn default() -> Self {
        let has_changed = Arc::default();
        let params = params::all().iter().map(|param| HostParam::new(param, &has_changed)).collect();
        Self { params, has_changed, targets: Default::default(), stored: Stored::default() }
    }
}

impl HostParams {
    pub(crate) fn get(&self, param: &Param) -> &HostParam {
        &self.params[param.index]
    }

    /// Without the host's modulation. It allocates and locks.
    pub(crate) fn values(&self) -> Values {
        let mut values = Values::default();
        for param in params::all() {
            values.set(param, self.get(param).base_value());
        }
        values.targets = self.stored.targets();
        values
    }

    pub(crate) fn set_targets(&self, targets: &[Target; SLOTS]) {
        self.stored.set_targets(targets);
        self.publish_targets(targets);
    }

    /// For the audio thread.
    pub(crate) fn lever(&self, slot: usize) -> Option<&'static Lever> {
        params::all().get(self.targets[slot].load(Ordering::Relaxed).checked_sub(1)?)?.lever.as_ref()
    }

    fn publish_targets(&self, targets: &[Target; SLOTS]) {
        for (shared, target) in self.targets.iter().zip(targets) {
            shared.store(target.param().map_or(0, |param| param.index + 1), Ordering::Relaxed);
        }
        self.has_changed.store(true, Ordering::Release);
    }

    /// Only for the standalone application, where there is no host to ask. `position` is from 0 to 1.
    pub(crate) fn set_without_host(&self, param: &Param, position: f32) {
        // SAFETY: The pointer leads into `self.params`, and the call only stores to atomics.
        unsafe { self.get(param).as_ptr()._internal_set_normalized_value(position) };
    }

    /// Likewise, for a whole sound.
    #[cfg(any(test, feature = "standalone"))]
    pub(crate) fn set_values(&self, values: &Values) {
        for param in params::all() {
            // SAFETY: The pointer leads into `self.params`.
            self.set_without_host(param, unsafe { self.get(param).as_ptr().preview_normalized(values.get(param)) });
        }
        self.set_targets(&values.targets);
    }

    /// Whether any parameter has changed since the last call. The plain load keeps the usual answer cheap.
    pub(crate) fn take_change(&self) -> bool {
        self.has_changed.load(Ordering::Relaxed) && self.has_changed.swap(false, Ordering::Acquire)
    }
}

// SAFETY: The pointers lead into a boxed slice that lives, unmoved, for as long as this object does.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        params::in_host_order()
            .into_iter()
            .map(|param| (param.id.clone(), self.get(param).as_ptr(), param.host_group()))
            .collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        self.stored.save()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        // First, because the new amounts are in force already, and the files take their time.
        self.publish_targets(&targets_in(fields));
        self.stored.load(fields);
    }
}
