//! What the triodes and the power stage do under load.

use super::super::circuit::Circuit;
use super::super::power::{PowerStage, Sag};
use super::super::preamp::{Cathode, Triode};
use super::*;

/// All the harmonics of a sine at the nominal level, against its fundamental. It levels off once the wave is square.
fn distortion_db(settings: &str) -> f32 {
    let spectrum = settled_sine(settings, 220.0, 0.14, RATE);
    spectrum.db_where(|hz| hz > 330.0) - spectrum.db_at(220.0)
}

/// Plays any design, a model's own or a changed one.
fn play(design: Design, settings: &str, input: &[f32]) -> Vec<f32> {
    let (mut circuit, mut output) = (Circuit::new(Format::new(RATE, 1)), input.to_vec());
    circuit.start(Box::leak(Box::new(design)), &values_of(settings).settings().amp);
    output.chunks_mut(MAX_BLOCK).for_each(|block| circuit.process(&mut [block]));
    output
}

/// By how many dB a quiet tone is down, 10 to 30 ms and half a second after a loud one has stopped.
fn ducking_db(design: Design, settings: &str) -> [f32; 2] {
    let quiet = sine(3_000.0, 1e-3, 0.9, RATE);
    let burst = [silence(0.05, RATE), faded(sine(440.0, 0.5, 0.25, RATE), RATE), silence(0.6, RATE)].concat();
    let output = above(&play(design, settings, &sum(&quiet, &burst)), 2_000.0, RATE);
    let level = |from: f32| rms_db(between(&output, from, from + 0.02, RATE));
    [level(0.02) - level(0.31), level(0.02) - level(0.8)]
}

fn stack() -> Design {
    *AmpModel::Stack.design().unwrap()
}

fn tweed() -> Design {
    *AmpModel::Tweed.design().unwrap()
}

#[test]
fn the_models_run_from_clean_to_saturated_and_gain_adds_distortion_to_each() {
    for (name, range) in [
        ("clean", -60.0..-32.0),
        ("bass", -60.0..-32.0),
        ("tweed", -32.0..-18.0),
        ("chime", -32.0..-14.0),
        ("grind", -24.0..-8.0),
        ("stack", -14.0..0.0),
        ("lead", -12.0..0.0),
        ("modern", -13.0..0.0),
    ] {
        let [least, usual, most] = [-24, 0, 24].map(|gain| distortion_db(&format!("amp.model={name} amp.gain={gain}")));
        assert!(range.contains(&usual) && least < usual - 3.0 && usual < most, "{name}: {least}, {usual}, {most} dB");
        assert!(least < -20.0 && least < most - 6.0, "{name} does not clean up: {least} against {most} dB");
    }
}

#[test]
fn every_model_clips_unevenly_enough_for_a_second_harmonic_within_35_db() {
    for (name, _) in designs() {
        let spectrum = settled_sine(&format!("amp.model={name} amp.gain=12"), 220.0, 0.14, RATE);
        let second = spectrum.db_at(440.0) - spectrum.db_at(220.0);
        assert!(second > -35.0, "{name}: {second} dB");
    }
}

#[test]
fn the_bass_models_keep_a_low_b_within_5_db_of_its_third_octave() {
    for name in ["bass", "grind"] {
        let gain = |hz| settled_sine(&format!("amp.model={name}"), hz, 0.14, RATE).db_at(hz);
        assert!((gain(30.9) - gain(247.0)).abs() < 5.0, "{name}: {} against {} dB", gain(30.9), gain(247.0));
    }
}

#[test]
fn the_supply_sags_by_over_1_db_under_a_loud_note_and_recovers() {
    let steady_bias = PowerStage { bias_shift: 0.0, ..tweed().power };
    let [sagging, stiff] = [steady_bias, PowerStage { sag: Sag { share: 0.0, ..steady_bias.sag }, ..steady_bias }]
        .map(|power| ducking_db(Design { power, ..tweed() }, "amp.master=10 amp.presence=10"));
    assert!(sagging[0] > stiff[0] + 1.0 && sagging[1].abs() < 0.05, "{sagging:?} against {stiff:?} dB");
}

#[test]
fn tweed_and_stack_duck_by_over_1_db_more_than_on_a_stiff_supply_and_recover() {
    for design in [tweed(), stack()] {
        let power = PowerStage { bias_shift: 0.0, sag: Sag { share: 0.0, ..design.power.sag }, ..design.power };
        let [sagging, stiff] = [design, Design { power, ..design }]
            .map(|design| ducking_db(design, "amp.gain=-12 amp.master=10 amp.presence=10"));
        assert!(sagging[0] > stiff[0] + 1.0 && sagging[1].abs() < 0.05, "{sagging:?} against {stiff:?} dB");
    }
}

#[test]
fn grid_current_shifts_the_bias_of_tweed_and_stack_so_that_an_overload_ducks_what_follows_by_over_3_db() {
    for (design, settings) in [(tweed(), "amp.gain=18 amp.master=0"), (stack(), "amp.gain=24 amp.master=0")] {
        let triodes = Vec::from_iter(design.triodes.iter().map(|triode| Triode { blocking: 0.0, ..*triode })).leak();
        let [blocking, free] = [design, Design { triodes, ..design }].map(|design| ducking_db(design, settings));
        assert!(blocking[0] > free[0] + 3.0 && blocking[1].abs() < 0.05, "{blocking:?} against {free:?} dB");
    }
}

#[test]
fn feedback_straightens_the_power_stage_by_over_6_db() {
    const STRAIGHT: Triode = Triode {
        gain_db: 0.0,
        bias: 0.0,
        coupling_hz: 10.0,
        blocking: 0.0,
        cathode: Cathode { hz: 10.0, lift_db: 0.0 },
        plate_hz: 20_000.0,
    };
    let [open, closed] = [0.0, 10.0].map(|feedback_db| {
        let power = PowerStage { feedback_db, gain_db: 34.0, ..tweed().power };
        let output = play(Design { power, triodes: &[STRAIGHT; 2], ..tweed() }, "", &sine(220.0, 0.01, 0.5, RATE));
        let spectrum = Spectrum::new(between(&output, 0.3, 0.5, RATE), RATE);
        spectrum.db_at(660.0) - spectrum.db_at(220.0)
    });
    assert!(closed < open - 6.0, "{closed} against {open} dB");
}

#[test]
fn presence_lifts_quiet_highs_by_over_3_db_but_not_the_ceiling() {
    for (name, _) in designs() {
        let lift = |settings: &str, amplitude: f32| {
            let [low, high] = [0, 10].map(|presence| {
                let settings = format!("amp.model={name} amp.presence={presence} {settings}");
                settled_sine(&settings, 7_000.0, amplitude, RATE).db_at(7_000.0)
            });
            high - low
        };
        let (quiet, loud) = (lift("amp.gain=-24", 1e-3), lift("amp.gain=24 amp.master=10 amp.treble=10", 0.5));
        assert!(quiet > 3.0 && loud < quiet - 1.5, "{name}: {quiet} and {loud} dB");
    }
}
