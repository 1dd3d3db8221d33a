//! Speed of the tone analysis.

use divan::{Bencher, black_box, black_box_drop};

use crate::analysis::Progress;
use crate::analysis::tone::lab::{self, Bank, Prototype};
use crate::analysis::tone::{Settings, Tone, measure, over_time};
use crate::dsp::stiff_string::Pluck;

const RATE: f64 = 48_000.0;

fn measured(samples: &[f32], partials: Option<usize>) -> Tone {
    measure(samples, RATE, &Settings { partials, ..Settings::default() }, &Progress::default()).unwrap()
}

fn low_e() -> Vec<f32> {
    Pluck { partials: 80, ..Pluck::new(82.4) }.render(4.0, RATE)
}

/// A 2 s note of 90 partials.
fn harpsichord() -> (Vec<f32>, Tone, Bank) {
    let samples = Pluck { b: 1.8e-5, partials: 90, ..Pluck::new(174.4) }.render(2.0, RATE);
    let tone = measured(&samples, Some(90));
    let bank = Bank::for_tone(&tone, Prototype::default(), RATE);
    assert_eq!(bank.partials() + 2, 92);
    (samples, tone, bank)
}

#[divan::bench(sample_count = 10)]
fn measure_a_4_s_note(bencher: Bencher) {
    let samples = low_e();
    bencher.bench(|| measured(black_box(&samples), None));
}

#[divan::bench(sample_count = 5)]
fn follow_a_4_s_note_over_time(bencher: Bencher) {
    let samples = low_e();
    let tone = measured(&samples, None);
    bencher.bench(|| over_time(black_box(&samples), RATE, &tone, &Progress::default()));
}

#[divan::bench(sample_count = 5)]
fn split_a_2_s_note_into_92_channels(bencher: Bencher) {
    let (samples, _, bank) = harpsichord();
    bencher.bench(|| bank.channels(black_box(&samples)).for_each(black_box_drop));
}

#[divan::bench(sample_count = 3)]
fn split_with_envelopes_and_their_fits(bencher: Bencher) {
    let (samples, tone, bank) = harpsichord();
    bencher.bench(|| lab::split(black_box(&samples), &tone, &bank, &Progress::default()).for_each(black_box_drop));
}
