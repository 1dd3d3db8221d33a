use super::*;
use crate::effects::response::Impulse;
use crate::testing::*;

fn rig(voicing: &str, rate: f32, settings: &str) -> Rig {
    let bare = "room.on=on room.mix=100 room.low_cut=20 room.high_cut=20000 room.pre_delay=0";
    Rig::stereo(rate, &format!("{bare} room.voicing={} {settings}", voicing.replace(' ', "")))
}

fn respond(rig: &mut Rig, seconds: f32) -> [Vec<f32>; 2] {
    let click = impulse(1.0, seconds, rig.format.rate);
    rig.play_stereo(&click, &click)
}

#[test]
fn every_room_sounds_as_drawn_and_its_sides_correlate_by_under_a_fifth() {
    for name in voicing_names() {
        let mut rig = rig(name, RATE, "");
        let seconds = rig.engine.tail_seconds();
        let [left, right] = respond(&mut rig, seconds);
        let correlation_db = rms_db(&sum(&left, &right)) - rms_db(&sum(&left, &scaled(&right, -1.0)));
        assert!(correlation_db.abs() < 1.76, "{name}: {correlation_db} dB");
        let heard = Impulse { rate: 48_000, channels: vec![left, right] }.envelope_db(0.02);
        let drawn = rig.values.settings().room.envelope_db(None, 0.02);
        assert!(
            heard.iter().zip(&drawn).all(|(heard, drawn)| (heard.max(-80.0) - drawn.max(-80.0)).abs() < 0.1),
            "{name}"
        );
    }
}

#[test]
fn rooms_decay_at_500_hz_in_their_stated_time_within_10_percent() {
    use crate::dsp::svf::{Svf, Tuning};
    for (name, seconds) in [("Studio", 0.8), ("Plate", 2.0), ("Spring", 2.0), ("Hall", 2.4), ("Cathedral", 4.8)] {
        let [mut band, _] = respond(&mut rig(name, RATE, ""), seconds);
        for _ in 0..2 {
            let (tuning, mut filter) = (Tuning::new(500.0, 1.0, RATE), Svf::default());
            band.iter_mut().for_each(|sample| *sample = filter.process(&tuning, *sample).band);
        }
        let [early, late] = [0.1, 0.6].map(|from| rms_db(between(&band, from * seconds, (from + 0.2) * seconds, RATE)));
        assert!((early - late - 30.0).abs() < 3.0, "{name}: {} dB", early - late);
    }
}

#[test]
fn a_room_is_the_same_wave_at_48_and_96_khz_within_minus_60_db() {
    let [single, double] = [RATE, 2.0 * RATE].map(|rate| {
        rig("Small Room", rate, "").play(&[faded(sine(1_234.0, 0.2, 0.1, rate), rate), silence(0.3, rate)].concat())
    });
    assert!(difference_db(&double.into_iter().step_by(2).collect::<Vec<_>>(), &single) < -60.0);
}

#[test]
fn the_pre_delay_shifts_the_room_by_whole_samples_free_or_synced() {
    let [prompt, _] = respond(&mut rig("Booth", RATE, ""), 0.1);
    for (settings, bpm, samples) in
        [("room.pre_delay=25", 120.0, 1_200), ("room.sync=1/16", 100.0, 7_200), ("room.sync=4/1", 80.0, 36_000)]
    {
        let mut rig = rig("Booth", RATE, settings);
        rig.clock = Clock::new(Some(bpm), None);
        assert!(difference_db(&respond(&mut rig, 0.9)[0][samples..][..prompt.len()], &prompt) < -110.0, "{settings}");
    }
}

#[test]
fn with_no_width_both_sides_are_the_same_within_minus_120_db() {
    let [left, right] = respond(&mut rig("Booth", RATE, "room.width=0"), 0.1);
    assert!(difference_db(&left, &right) < -120.0);
}

#[test]
fn vector_and_scalar_code_agree_within_minus_110_db() {
    let [vector, scalar] = [Rig::mono, Rig::scalar].map(|rig| rig(RATE, "room.on=on").play(&note(45, 0.5, RATE)));
    assert!(difference_db(&vector, &scalar) < -110.0);
}
