//! The presets that are built in.

use std::sync::LazyLock;

use super::Preset;

macro_rules! texts {
    ($($file:literal)*) => { [$(include_str!(concat!($file, ".aliquot")),)*] };
}

/// In the order in which they are shown, with each category's together.
pub(crate) fn factory() -> &'static [Preset] {
    static ALL: LazyLock<Vec<Preset>> = LazyLock::new(|| {
        let texts = texts!["dry" "bell"];
        texts.iter().map(|text| Preset::from_text(text).expect("the tests load every factory preset")).collect()
    });
    &ALL
}
