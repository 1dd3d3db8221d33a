//! What every stage must do in every mode. The rig runs it all under the allocation guard.

use crate::engine::StageId;
use crate::params::Param;
use crate::testing::*;

/// A note that ends in silence, so that there is something for a gate to close on.
fn phrase(rate: f32) -> Vec<f32> {
    [faded(note(45, 0.35, rate), rate), scaled(&faded(note(57, 0.25, rate), rate), 0.05)].concat()
}

fn play_both_sides(rig: &mut Rig, input: &[f32]) -> Vec<f32> {
    rig.play_stereo(input, &scaled(input, 0.7)).concat()
}

fn off_is_bit_exact_once_the_trail_has_ended(case: &Case) {
    let (mut rig, input) = (case.rig(), phrase(RATE));
    rig.play(&input);
    rig.engine.thaw();
    let tail = rig.engine.tail_seconds();
    case.switch(&mut rig, "off");
    rig.play(&silence(tail + 0.1, RATE));
    assert!(rig.play(&input) == input, "{}", case.settings);
}

fn on_is_audible(case: &Case) {
    let input = phrase(RATE);
    let change = difference_db(&case.rig().play(&input), &input);
    assert!(change > -30.0, "{}: {change} dB", case.settings);
}

fn silence_gives_silence_and_a_note_gives_no_dc(case: &Case) {
    let mut rig = case.rig();
    assert_eq!(peak(&rig.play(&silence(0.2, RATE))), 0.0, "{}", case.settings);
    let output = rig.play(&faded(sine(220.0, 0.25, 1.5, RATE), RATE));
    let dc = Spectrum::new(between(&output, 0.4, 1.4, RATE), RATE).db_where(|hz| hz < 2.0);
    assert!(dc < -70.0, "{}: {dc} dB", case.settings);
}

fn block_size_changes_nothing(case: &Case) {
    let input = phrase(RATE);
    let play = |block| {
        let mut rig = Rig { block, ..Rig::stereo(RATE, "") };
        let before = play_both_sides(&mut rig, &input[..1001]);
        rig.set(&case.settings);
        [before, play_both_sides(&mut rig, &input[1001..])].concat()
    };
    let reference = play(512);
    for block in [1, 37] {
        let change = difference_db(&play(block), &reference);
        assert!(change < -120.0, "{} in blocks of {block}: {change} dB", case.settings);
    }
}

fn sample_rates_agree_within_1_db_an_octave(case: &Case) {
    let octaves = |rate: f32| {
        let spectrum = Spectrum::new(&Rig::mono(rate, &case.settings).play(&faded(note(45, 0.6, rate), rate)), rate);
        [40.0, 80.0, 160.0, 320.0, 640.0, 1280.0, 2560.0].map(|low| spectrum.db_where(|hz| low <= hz && hz < 2.0 * low))
    };
    let reference = octaves(RATE);
    let floor = reference.into_iter().fold(f32::MIN, f32::max) - 30.0;
    for rate in [44_100.0, 96_000.0, 192_000.0] {
        for (level, expected) in octaves(rate).into_iter().zip(reference) {
            let is_alike = (level.max(floor) - expected.max(floor)).abs() < 1.0;
            assert!(is_alike, "{} at {rate} Hz: {level} against {expected} dB", case.settings);
        }
    }
}

fn extreme_sample_rates_stay_finite(case: &Case) {
    for rate in [1_000.0, 8_000.0, 768_000.0] {
        let mut rig = Rig::stereo(rate, &case.settings);
        let output = rig.play(&sum(&sine(110.0, 0.3, 0.08, rate), &noise(0.05, 0.08, rate, 1)));
        assert!(peak(&output) < 4.0 && rig.engine.faults() == 0, "{} at {rate} Hz", case.settings);
    }
}

fn reset_equals_a_new_instance(case: &Case) {
    let (mut rig, input) = (case.rig(), phrase(RATE));
    let first = play_both_sides(&mut rig, &input);
    rig.play(&noise(0.5, 0.0317, RATE, 2));
    assert_no_alloc::assert_no_alloc(|| rig.engine.reset());
    assert!(play_both_sides(&mut rig, &input) == first, "{}", case.settings);
}

fn the_reported_tail_is_true_and_ends_in_zeros(case: &Case) {
    let mut rig = case.rig();
    let loudest = peak_db(&rig.play(&faded(note(45, 0.3, RATE), RATE))).max(-20.0);
    rig.engine.thaw();
    let tail = rig.engine.tail_seconds();
    let ringing = rig.play(&silence(tail, RATE));
    let left_over = peak_db(&rig.play(&silence(0.2, RATE))) - loudest;
    assert!(left_over < -90.0, "{}: {left_over} dB after {tail} s", case.settings);
    let sounding = ringing.iter().rposition(|sample| sample.abs() > 1e-7).unwrap_or(0) as f32 / RATE;
    assert!(tail < 2.0 * sounding + 1.0, "{}: {tail} s reported for {sounding} s", case.settings);
    rig.play(&silence(3.0 * tail + 1.0, RATE));
    assert_eq!(peak(&rig.play(&silence(0.05, RATE))), 0.0, "{}", case.settings);
}

/// A jump may be no sharper, and not much louder, than the sound at either end of it.
fn any_parameter_jumps_between_its_extremes_without_a_click(case: &Case) {
    const STEP_SECONDS: f32 = 0.12;
    let tone = faded(sine(223.0, 0.1, 3.0 * STEP_SECONDS + 0.02, RATE), RATE);
    let steps: Vec<&[f32]> = tone.chunks_exact((STEP_SECONDS * RATE) as usize).collect();
    let mut rig = Rig::mono(RATE, &case.settings);
    let start = rig.values.clone();
    // The tone does not reach the higher partials' strips.
    let is_idle = |id: &str| id.trim_start_matches(|c: char| !c.is_ascii_digit()).parse().is_ok_and(|n: u8| n > 2);
    let is_tried =
        |param: &&Param| param.is_used(&start.settings()) && !(case.stage == StageId::Partials && is_idle(&param.id));
    for param in own_parameters(case.stage).filter(is_tried) {
        let mut play = |values: [f32; 3]| {
            rig.values = start.clone();
            rig.engine.reset();
            let play_step = |(value, step): (f32, &&[f32])| {
                rig.values.set(param, value);
                rig.set("");
                rig.play(step)
            };
            let output: Vec<f32> = values.into_iter().zip(&steps).flat_map(play_step).collect();
            (peak_db(&output), peak_db(&above(&output, 9_000.0, RATE)))
        };
        let (min, max) = param.kind.bounds();
        let (low, high, jumping) = (play([min; 3]), play([max; 3]), play([min, max, min]));
        let loudest = low.0.max(high.0).max(peak_db(&tone));
        assert!(jumping.0 < loudest + 12.0, "{}, {}: {} dB over", case.settings, param.id, jumping.0 - loudest);
        let limit = (low.1.max(high.1) + 6.0).max(loudest - 60.0);
        assert!(jumping.1 < limit, "{}, {}: a click {} dB over its limit", case.settings, param.id, jumping.1 - limit);
    }
    assert_eq!(rig.engine.faults(), 0, "{}", case.settings);
}

macro_rules! contract {
    ($($stage:ident: $id:ident $facts:tt,)*) => {$(
        mod $id {
            contract!(@clauses $stage:
                off_is_bit_exact_once_the_trail_has_ended
                on_is_audible
                silence_gives_silence_and_a_note_gives_no_dc
                block_size_changes_nothing
                sample_rates_agree_within_1_db_an_octave
                extreme_sample_rates_stay_finite
                reset_equals_a_new_instance
                the_reported_tail_is_true_and_ends_in_zeros
                any_parameter_jumps_between_its_extremes_without_a_click
            );
        }
    )*};
    (@clauses $stage:ident: $($clause:ident)*) => {$(
        #[test]
        fn $clause() {
            super::cases(super::StageId::$stage).iter().for_each(super::$clause);
        }
    )*};
}
crate::effects::stage_table!(contract);
