//! What the mixer's faders can stand for, and the shapes that fill them in one click.

use std::sync::LazyLock;

use crate::editor::edits::param;
use crate::params::{self, Param, Values};
use crate::partials::{RESIDUAL, SINGLE_PARTIALS, STRIPS, UPPER};

pub(super) struct StripParams {
    /// By `Row`. Only single partials can be tuned.
    faders: [Option<&'static Param>; 4],
    pub route: &'static Param,
    pub mute: &'static Param,
    pub solo: &'static Param,
}

pub(super) static STRIP_PARAMS: LazyLock<[StripParams; STRIPS]> = LazyLock::new(|| {
    std::array::from_fn(|strip| {
        let id = |name: &str| match strip {
            UPPER => format!("partials.upper_{name}"),
            RESIDUAL => format!("partials.residual_{name}"),
            _ => format!("partials.{name}{}", strip + 1),
        };
        let faders = ["gain", "tune", "pan", "delay"].map(|name| params::find(&id(name)).ok());
        let [route, mute, solo] = ["route", "mute", "solo"].map(|name| param(&id(name)));
        StripParams { faders, route, mute, solo }
    })
});

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Row {
    #[default]
    Gain,
    Tune,
    Pan,
    Delay,
}

/// A name, its help, and the value for partial `n`, from 1 to 16.
pub(super) type Pattern = (&'static str, &'static str, fn(usize) -> f32);

const GAINS: &[Pattern] = &[
    ("Rise", "Turns the lower partials down.", |n| 1.2 * (n as f32 - 16.0)),
    ("Fall", "Turns the higher partials down.", |n| 1.2 * (1.0 - n as f32)),
    ("Alternate", "Turns every second partial down.", |n| [-12.0, 0.0][n % 2]),
];

const TUNES: &[Pattern] = &[
    ("Rise", "Tunes each partial sharper than the one before.", |n| 10.0 * (n - 1) as f32),
    ("Fall", "Tunes each partial flatter than the one before.", |n| -10.0 * (n - 1) as f32),
    ("Alternate", "Tunes the partials sharp and flat in turn.", |n| if n == 1 { 0.0 } else { [20.0, -20.0][n % 2] }),
    ("Bell", "A church bell, with its minor third. Its hum is the played note.", |n| cents_to(BELL[n - 1], n)),
    ("Bar", "A metal bar, as in a glockenspiel. Each partial goes to the nearest of its few.", |n| {
        let offsets = BAR.into_iter().map(|ratio| cents_to(ratio, n));
        offsets.min_by(|first, second| first.abs().total_cmp(&second.abs())).unwrap_or_default()
    }),
    ("Drum", "The modes of a round drum head.", |n| cents_to(DRUM[n - 1], n)),
    ("Tempered", "Moves each partial to the nearest note of the piano.", |n| {
        cents_to(((12.0 * (n as f32).log2()).round() / 12.0).exp2(), n)
    }),
];

const PANS: &[Pattern] = &[
    ("Rise", "Low partials on the left, high ones on the right.", |n| 50.0 * (n as f32).log2() - 100.0),
    ("Fall", "Low partials on the right, high ones on the left.", |n| 100.0 - 50.0 * (n as f32).log2()),
    ("Alternate", "Odd partials on the left, even ones on the right.", |n| [100.0, -100.0][n % 2]),
];

const DELAYS: &[Pattern] = &[
    ("Rise", "The sound unfolds from the bottom up.", |n| 60.0 * (n - 1) as f32),
    ("Fall", "The sound unfolds from the top down.", |n| 60.0 * (16 - n) as f32),
    ("Alternate", "Even partials answer the odd ones.", |n| [250.0, 0.0][n % 2]),
];

/// Against the hum: prime, tierce, quint, nominal, and on to the triple octave. The last four keep its spacing.
const BELL: [f32; SINGLE_PARTIALS] =
    [1.0, 2.0, 2.4, 3.0, 4.0, 5.0, 5.333, 6.0, 8.0, 10.667, 13.333, 16.0, 18.667, 21.333, 24.0, 26.667];

/// The bending modes of a bar with free ends.
const BAR: [f32; 6] = [1.0, 2.756, 5.404, 8.933, 13.344, 18.638];

/// Zeros of Bessel functions, over the first. Where they crowd, some are skipped to stay within an octave of partial n.
const DRUM: [f32; SINGLE_PARTIALS] =
    [1.0, 1.593, 2.136, 2.295, 2.653, 3.155, 3.5, 4.059, 4.601, 5.131, 5.54, 6.019, 6.529, 7.071, 7.514, 8.071];

fn cents_to(ratio: f32, n: usize) -> f32 {
    1200.0 * (ratio / n as f32).log2()
}

impl Row {
    pub(super) const TABS: [(Self, &str, &str); 4] = [
        (Self::Gain, "Gain", "The faders set each strip's level, in dB."),
        (Self::Tune, "Tune", "The faders move each partial up or down, in cents."),
        (Self::Pan, "Pan", "The faders place each strip: down is left, and up is right."),
        (Self::Delay, "Delay", "The faders delay each strip, in milliseconds."),
    ];

    pub(super) fn param(self, strip: usize) -> Option<&'static Param> {
        STRIP_PARAMS[strip].faders[self as usize]
    }

    pub(super) fn params(self) -> impl Iterator<Item = &'static Param> {
        (0..STRIPS).filter_map(move |strip| self.param(strip))
    }

    pub(super) fn shapes(self) -> &'static [Pattern] {
        [GAINS, TUNES, PANS, DELAYS][self as usize]
    }

    /// The upper strip goes with partial 16, and the residual is left alone.
    pub(super) fn fill(self, values: &mut Values, value_of: fn(usize) -> f32) {
        for (n, param) in (1..=UPPER + 1).zip(self.params()) {
            values.set(param, (10.0 * value_of(n.min(SINGLE_PARTIALS))).round() / 10.0);
        }
    }
}
