//! The built-in loudspeakers, designed as filters and played as their impulse responses.

use crate::dsp::ramp::ease;
use crate::dsp::svf::{Section, Svf};
use crate::effects::response::Impulse;

/// Long enough for the deepest cabinet to ring out.
const SECONDS: f32 = 0.08;
const FADE_SECONDS: f32 = 0.02;

struct Voicing {
    name: &'static str,
    /// The speaker's resonance in its box, as the hertz and Q of a high-pass.
    resonance: (f32, f32),
    /// The box and the cone's break-up, as the hertz, Q and dB of peaks.
    peaks: &'static [(f32, f32, f32)],
    /// Where the cone gives up, as the hertz and Q of low-passes.
    roll_off: &'static [(f32, f32)],
}

/// Hosts store a voicing by its place, so this list can never change.
#[rustfmt::skip]
const VOICINGS: [Voicing; 11] = [
    Voicing { name: "2x12 Combo", resonance: (82.0, 1.15), roll_off: &[(5_000.0, 1.3), (5_800.0, 0.7), (11_000.0, 0.7)],
        peaks: &[(430.0, 1.1, -3.0), (1_020.0, 3.0, 1.5), (1_480.0, 4.0, -4.0), (2_450.0, 1.8, 5.0), (3_150.0, 7.0, -3.0), (3_800.0, 4.0, 2.5)] },
    Voicing { name: "1x8 Practice", resonance: (150.0, 1.2), roll_off: &[(5_600.0, 1.4), (6_800.0, 0.7)],
        peaks: &[(340.0, 2.5, -2.5), (720.0, 1.6, 4.0), (1_250.0, 4.0, -3.0), (1_900.0, 2.5, 4.0), (3_400.0, 3.5, 4.0), (4_400.0, 7.0, -4.0)] },
    Voicing { name: "1x12 Open", resonance: (95.0, 0.95), roll_off: &[(4_700.0, 1.2), (5_600.0, 0.65), (11_000.0, 0.7)],
        peaks: &[(210.0, 1.5, 1.5), (560.0, 1.8, -2.5), (1_150.0, 2.2, 2.5), (1_650.0, 5.0, -3.5), (2_700.0, 2.0, 4.5), (3_700.0, 8.0, -2.5)] },
    Voicing { name: "1x15 Jazz", resonance: (68.0, 0.95), roll_off: &[(3_400.0, 1.05), (4_400.0, 0.65), (9_000.0, 0.7)],
        peaks: &[(190.0, 1.0, 1.5), (780.0, 1.5, -2.0), (1_750.0, 2.0, 3.0), (2_500.0, 6.0, -3.0)] },
    Voicing { name: "2x12 Chime", resonance: (88.0, 0.9), roll_off: &[(5_700.0, 1.45), (6_600.0, 0.7), (12_000.0, 0.7)],
        peaks: &[(380.0, 1.0, -2.0), (900.0, 2.5, 2.0), (1_400.0, 5.0, -3.0), (2_200.0, 3.0, 3.5), (3_200.0, 2.2, 6.0), (4_300.0, 8.0, -3.0)] },
    Voicing { name: "4x10 Tweed", resonance: (92.0, 1.3), roll_off: &[(5_200.0, 1.25), (6_200.0, 0.7), (11_000.0, 0.7)],
        peaks: &[(300.0, 2.0, -2.0), (650.0, 1.3, 2.0), (1_300.0, 3.5, -2.5), (2_000.0, 2.5, 3.0), (2_750.0, 7.0, -2.5), (3_500.0, 2.5, 4.5)] },
    Voicing { name: "4x12 Vintage", resonance: (100.0, 1.45), roll_off: &[(4_500.0, 1.35), (5_300.0, 0.75), (9_500.0, 0.7)],
        peaks: &[(270.0, 2.5, -2.0), (520.0, 1.6, 1.5), (850.0, 4.0, 2.0), (1_550.0, 3.5, -6.0), (2_400.0, 2.2, 6.0), (3_000.0, 8.0, -3.5), (3_600.0, 4.0, 3.5)] },
    Voicing { name: "4x12 Modern", resonance: (88.0, 1.7), roll_off: &[(5_000.0, 1.4), (5_600.0, 0.8), (9_500.0, 0.7)],
        peaks: &[(420.0, 0.9, -4.5), (1_150.0, 3.5, 2.0), (1_600.0, 5.0, -4.5), (2_300.0, 2.2, 5.5), (3_050.0, 9.0, -3.0), (3_900.0, 3.0, 4.0)] },
    Voicing { name: "Bass 1x15", resonance: (42.0, 0.95), roll_off: &[(2_600.0, 1.1), (3_600.0, 0.65)],
        peaks: &[(105.0, 1.0, 2.0), (480.0, 1.1, -2.5), (1_450.0, 2.0, 3.0), (2_000.0, 6.0, -2.0)] },
    Voicing { name: "Bass 4x10", resonance: (46.0, 1.0), roll_off: &[(11_000.0, 0.7)],
        peaks: &[(95.0, 1.3, 1.5), (420.0, 1.0, -3.5), (900.0, 2.0, 1.5), (2_300.0, 1.6, 4.5), (4_200.0, 2.0, -6.0)] },
    Voicing { name: "Bass 8x10", resonance: (56.0, 0.85), roll_off: &[(4_000.0, 1.2), (5_000.0, 0.7)],
        peaks: &[(130.0, 1.2, 2.5), (340.0, 1.8, -2.0), (800.0, 1.3, 2.5), (1_350.0, 4.0, -2.5), (2_100.0, 2.0, 4.0)] },
];

pub(super) const COUNT: usize = VOICINGS.len();

pub(crate) fn voicing_names() -> impl Iterator<Item = &'static str> {
    VOICINGS.iter().map(|voicing| voicing.name)
}

pub(super) fn impulse(index: usize, whole_rate: u32) -> Impulse {
    let (voicing, rate) = (&VOICINGS[index], whole_rate as f32);
    let peaks = voicing.peaks.iter().map(|&(hz, q, db)| (hz, Section::peak(hz, q, db, rate)));
    let roll_off = voicing.roll_off.iter().map(|&(hz, q)| (hz, Section::low_pass(hz, q, rate)));
    let in_range = peaks.chain(roll_off).filter(|(hz, _)| *hz < 0.45 * rate).map(|(_, section)| section);

    let mut taps = vec![0.0; (SECONDS * rate) as usize];
    taps[0] = 1.0;
    for section in in_range.chain([Section::high_pass(voicing.resonance.0, voicing.resonance.1, rate)]) {
        let (tuning, mut state) = (section.tuning(), Svf::default());
        taps.iter_mut().for_each(|tap| *tap = section.process(&tuning, &mut state, *tap));
    }
    for (from_end, tap) in taps.iter_mut().rev().enumerate() {
        *tap *= ease((from_end as f32 / (FADE_SECONDS * rate)).min(1.0));
    }
    Impulse { rate: whole_rate, channels: vec![taps] }.levelled()
}
