//! Speed of the room analysis.

use divan::{Bencher, black_box};

use crate::analysis::Progress;
use crate::analysis::room::{Settings, analyse};
use crate::dsp::level::gain_from_db;

/// Noise that falls 15 dB a second. Any rate but 48 kHz is resampled first.
#[divan::bench(args = [44_100, 48_000, 96_000], sample_count = 5)]
fn a_5_s_response(bencher: Bencher, rate: u32) {
    let mut random = fastrand::Rng::with_seed(1);
    let sample = |index: u32| (random.f32() - 0.5) * gain_from_db(-15.0 * index as f32 / rate as f32);
    let response: Vec<f32> = (0..5 * rate).map(sample).collect();
    bencher.bench(|| analyse(black_box(&[&response]), rate, Settings::default(), &Progress::default()).unwrap());
}
