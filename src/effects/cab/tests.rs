use super::*;
use crate::effects::response::Impulse;
use crate::testing::*;

const FREQUENCIES: [f32; 7] = [50.0, 100.0, 400.0, 1_000.0, 2_500.0, 4_000.0, 15_000.0];

fn rig(voicing: &str, rate: f32, settings: &str) -> Rig {
    Rig::mono(rate, &format!("cab.on=on cab.voicing={} {settings}", voicing.replace(' ', "")))
}

fn heard_db(rig: &mut Rig) -> Vec<f32> {
    let rate = rig.format.rate;
    Impulse { rate: rate as u32, channels: vec![rig.play(&impulse(1.0, 0.15, rate))] }.spectrum_db(&FREQUENCIES)
}

#[test]
fn every_voicing_sounds_as_drawn_within_a_tenth_of_a_db_and_rolls_off_like_a_speaker() {
    for name in voicing_names() {
        let mut rig = rig(name, RATE, "cab.low_cut=60 cab.high_cut=9000 cab.level=-2");
        let drawn = rig.values.settings().cab.spectrum_db(None, &FREQUENCIES, RATE);
        assert!(peak(&sum(&heard_db(&mut rig), &scaled(&drawn, -1.0))[..6]) < 0.1, "{name}");
        assert!(drawn[6] < drawn[3] - 18.0, "{name}: {drawn:?}");
    }
}

#[test]
fn every_voicing_is_the_same_to_4_khz_at_44_1_and_192_khz_within_half_a_db() {
    for name in voicing_names() {
        let [low, high] = [44_100.0, 192_000.0].map(|rate| heard_db(&mut rig(name, rate, "")));
        assert!(peak(&sum(&low, &scaled(&high, -1.0))[..6]) < 0.5, "{name}: {low:?} against {high:?}");
    }
}

#[test]
fn every_voicing_keeps_the_level_of_a_scale_within_2_db() {
    let scale: Vec<f32> = (40..70).step_by(3).flat_map(|midi| faded(note(midi, 0.1, RATE), RATE)).collect();
    for name in voicing_names() {
        let change = rms_db(&rig(name, RATE, "").play(&scale)) - rms_db(&scale);
        assert!(change.abs() < 2.0, "{name}: {change} dB");
    }
}

#[test]
fn a_loaded_response_sounds_as_drawn_within_a_tenth_of_a_db() {
    let (format, settings) = (Format::new(RATE, 1), CabSettings { voicing: None, cuts: Cuts::OPEN, level_db: 0.0 });
    let response = Response::new("test", 44_100, vec![vec![0.0, 0.0, 0.3, 0.2, -0.1, 0.05]]).unwrap();
    let (mut cab, mut samples) = (Cab::new(format), impulse(1.0, 0.02, RATE));
    assert!(cab.player.load(Some(response.prepare(format))).is_none());
    cab.configure(&settings);
    cab.reset();
    samples.chunks_mut(100).for_each(|block| cab.process(&mut [block], Clock::default()));
    let heard = Impulse { rate: 48_000, channels: vec![samples] }.spectrum_db(&FREQUENCIES);
    assert!(peak(&sum(&heard, &scaled(&settings.spectrum_db(Some(&response), &FREQUENCIES, RATE), -1.0))) < 0.1);
}
