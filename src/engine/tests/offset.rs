//! A DC offset and mains hum, as cheap interfaces and long cables bring them.

use crate::testing::*;

const OFFSET: f32 = 0.01;

fn shifted(samples: &[f32]) -> Vec<f32> {
    samples.iter().map(|sample| sample + OFFSET).collect()
}

/// The share of the time, after the first 100 ms, for which Partials is locked.
fn locked_share(settings: &str, input: &[f32]) -> f32 {
    let mut rig = Rig::mono(RATE, &format!("partials.on=on {settings}"));
    let is_locked = |piece: &[f32]| {
        rig.play(piece);
        rig.engine.readings().any(|reading| reading.lock > 0.5)
    };
    let frames: Vec<bool> = input.chunks(RATE as usize / 100).map(is_locked).skip(10).collect();
    frames.iter().filter(|&&is_locked| is_locked).count() as f32 / frames.len() as f32
}

#[test]
fn an_offset_moves_what_any_detector_makes_of_a_quiet_sound_by_under_1_db() {
    let quiet = sum(&sine(150.0, 3e-4, 2.0, RATE), &sine(900.0, 1e-4, 2.0, RATE));
    let input = [faded(note(45, 0.3, RATE), RATE), quiet].concat();
    for settings in [
        "gate.on=on gate.floor=-30",
        "compressor.on=on compressor.amount=100",
        "filter.on=on filter.mode=envelope filter.sensitivity=24",
        "octave.on=on octave.mode=analog octave.dry=-inf octave.up1=0",
        "octave.on=on octave.mode=poly octave.dry=-inf octave.up1=0",
    ] {
        let [plain, offset] = [input.clone(), shifted(&input)].map(|input| {
            let output = Rig::mono(RATE, settings).play(&input);
            let spectrum = Spectrum::new(between(&output, 1.8, 2.3, RATE), RATE);
            [spectrum.db_where(|hz| hz > 10.0), spectrum.db_where(|hz| hz > 400.0)]
        });
        let is_alike = plain.iter().zip(offset).all(|(plain, offset)| (plain - offset).abs() < 1.0);
        assert!(is_alike, "{settings}: {plain:?} against {offset:?} dB");
    }
}

#[test]
fn the_bank_holds_a_bass_note_that_is_20_db_under_the_offset() {
    let input = shifted(&[silence(0.1, RATE), scaled(&note(33, 1.0, RATE), OFFSET)].concat());
    for voices in ["partials.voices=1", "partials.voices=6"] {
        assert!(locked_share(voices, &input) > 0.9, "{voices}");
    }
}

#[test]
fn the_bank_ignores_hum_at_minus_60_dbfs_but_takes_a_note_as_quiet() {
    for voices in ["partials.voices=1", "partials.voices=6"] {
        for mains in [50.0, 60.0] {
            let hum = sum(&sine(mains, 1e-3, 2.0, RATE), &sine(3.0 * mains, 5e-4, 2.0, RATE));
            assert!(locked_share(voices, &hum) < 0.05, "{voices}, {mains} Hz");
        }
        assert!(locked_share(voices, &scaled(&note(33, 0.5, RATE), 0.01)) > 0.95, "{voices}");
    }
}
