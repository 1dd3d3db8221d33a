use super::*;
use crate::dsp::pitch::hz_from_midi;
use crate::dsp::stiff_string::Pluck;
use crate::testing::*;

/// The pitches that are more likely than not, once all has been heard.
fn hear(samples: &[f32]) -> Vec<f32> {
    let mut listener = Listener::new(Format::new(RATE, 1));
    listener.listen(samples.iter().copied());
    listener.notes().iter().filter(|note| note.sounding > 0.5).map(|note| note.midi).collect()
}

fn is_near(heard: &[f32], played: &[f32], semitones: f32) -> bool {
    heard.len() == played.len() && heard.iter().zip(played).all(|(heard, played)| (heard - played).abs() < semitones)
}

#[test]
fn the_weights_fit_the_network() {
    assert_eq!(WEIGHTS.len(), 4 * network::WEIGHTS);
}

#[test]
fn a_lone_note_from_41_hz_to_1_3_khz_is_named_within_25_cents_in_tune_or_not() {
    for midi in (0..15).map(|step| 28.0 + 4.3 * step as f32) {
        let heard = hear(&Pluck::new(hz_from_midi(midi.into())).render(0.3, RATE.into()));
        assert!(is_near(&heard, &[midi], 0.25), "{midi}: {heard:?}");
    }
}

#[test]
fn a_pluck_is_named_within_50_ms() {
    for midi in [45, 57, 69] {
        let heard = hear(&[silence(0.1, RATE), note(midi, 0.05, RATE)].concat());
        assert!(is_near(&heard, &[midi as f32], 0.5), "{midi}: {heard:?}");
    }
}

#[test]
fn a_chord_is_named_alike_over_40_db() {
    for gain in [0.02, 2.0] {
        let heard = hear(&scaled(&chord(&[48, 52, 58, 62], 0.3, RATE), gain));
        assert!(is_near(&heard, &[48.0, 52.0, 58.0, 62.0], 0.3), "{gain}: {heard:?}");
    }
}

#[test]
fn silence_and_noise_hold_no_note() {
    assert!(hear(&silence(0.3, RATE)).is_empty() && hear(&noise(0.2, 0.5, RATE, 1)).is_empty());
}
