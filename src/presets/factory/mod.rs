//! The presets that are built in.

use std::sync::LazyLock;

use super::Preset;

macro_rules! texts {
    ($($file:literal)*) => { [$(include_str!(concat!($file, ".aliquot")),)*] };
}

/// In the order in which they are shown, with each category's together.
pub(crate) fn factory() -> &'static [Preset] {
    static ALL: LazyLock<Vec<Preset>> = LazyLock::new(|| {
        let texts = texts![
            "dry" "clean-combo" "jazz-box" "edge-of-breakup" "crunch" "singing-lead" "tight-metal" "octave-fuzz"
            "slapback" "rockabilly-echo" "wide-chorus" "jet-flanger" "surf-tremolo" "funk-wah" "organ" "studio-bass"
            "growl" "sub-octave" "synth-bass" "clean-fundamental-fuzz" "bi-amp-stack"
            "even-low-end" "partials-to-outputs"
            "odd-and-even-outputs" "note-and-noise" "overtone-echo" "steady-root-chorus" "odd-partials-only"
            "even-partials-only" "missing-fundamental" "perfect-string" "piano-stiff-string" "bell" "gong"
            "glass-steps" "ring-robot" "unfolding-chord" "partial-rain" "bowed-swell" "endless-sustain" "frozen-pad"
            "church-bell" "glockenspiel" "dig-in-bell" "talking-drum" "pedal-morph" "rotary-organ" "orbit"
        ];
        texts.iter().map(|text| Preset::from_text(text).expect("the tests load every factory preset")).collect()
    });
    &ALL
}
