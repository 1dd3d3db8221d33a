//! Rotary against the geometry of its cabinet.

use super::*;

const SPEED: f64 = 343.0;
const HORN_RADIUS: f64 = 0.17;
const DRUM_RADIUS: f64 = 0.1;
const HORN: &str = "balance=100 depth=100";
const DRUM: &str = "balance=-100 depth=100";

/// What each microphone makes of a sine, in each of its periods.
fn gains(settings: &str, hz: f64, seconds: f32) -> [Vec<Complex64>; 2] {
    play(settings, &sine(hz as f32, 1.0, seconds, RATE)).map(|side| demodulated(&side, hz))
}

fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(least, most), value| (least.min(value), most.max(value)))
}

/// The times at which the level rises through its mean, once in each turn.
fn passes(gains: &[Complex64], hz: f64) -> Vec<f64> {
    let levels: Vec<f64> = gains.iter().map(|gain| gain.norm()).collect();
    let mean = levels.iter().sum::<f64>() / levels.len() as f64;
    let rises = levels.array_windows().enumerate().filter(|(_, [before, after])| *before < mean && mean <= *after);
    rises.map(|(index, [before, after])| (index as f64 + (mean - before) / (after - before)) / hz).collect()
}

#[test]
fn the_drums_pitch_swings_by_its_mouths_speed_over_that_of_sound_within_3_percent() {
    // So far above the beam's pole, the shelf turns the phase little.
    const HZ: f64 = 2_000.0;
    for (settings, turns_hz, depth) in
        [("speed=fast", 5.83, 1.0), ("speed=slow", 0.696, 1.0), ("speed=fast", 5.83, 0.5)]
    {
        let [left, _] = gains(&format!("{DRUM} {settings} depth={}", 100.0 * depth), HZ, 1.6);
        let (down, up) = extremes(left[200..].array_windows().map(|[before, after]| (after / before).arg() / TAU));
        let expected = TAU * turns_hz * depth * DRUM_RADIUS / SPEED;
        assert!((up / expected - 1.0).abs() < 0.03 && (down / expected + 1.0).abs() < 0.03, "{up}, {down}: {expected}");
    }
}

#[test]
fn a_click_arrives_from_the_horn_and_off_the_wall_when_their_ways_say_within_10_microseconds() {
    const FINE_RATE: f32 = 192_000.0;
    let mut rig = Rig::stereo(FINE_RATE, &named(&format!("on=on {HORN} slow_rate=1 spread=90 distance=0.8")));
    let click = impulse(1.0, 0.125, FINE_RATE);
    for eighth in 0..8 {
        let sides = rig.play_stereo(&click, &click);
        // The real part points ahead, and the imaginary one to the right.
        let mouth = Complex64::from_polar(HORN_RADIUS, TAU * f64::from(eighth) / 8.0);
        for (side, microphone) in sides.iter().zip([-1.0, 1.0].map(|way| Complex64::from_polar(0.8, way * TAU / 8.0))) {
            let ways = [microphone, -0.6 - microphone.conj()].map(|spot| (spot - mouth).norm() - 0.8 + HORN_RADIUS);
            for due in ways.map(|way| 2.0 + f64::from(FINE_RATE) * way / SPEED) {
                let near = (due as usize).saturating_sub(12)..due as usize + 12;
                let arrival = near.max_by(|&a, &b| side[a].total_cmp(&side[b])).unwrap();
                assert!((arrival as f64 - due).abs() < 1.92, "{eighth}/8 of a turn: {arrival} for {due}");
            }
        }
    }
}

#[test]
fn the_horn_is_heard_sharp_and_flat_up_to_its_mouths_speed_and_no_further() {
    let shift = (8_000.0 * TAU * 6.7 * HORN_RADIUS / SPEED) as f32;
    let [left, _] = play(&format!("{HORN} speed=fast"), &sine(8_000.0, 1.0, 1.5, RATE));
    let spectrum = Spectrum::new(&left, RATE);
    for way in [-1.0, 1.0] {
        let beyond = |share: f32| spectrum.db_where(|hz| way * (hz - 8_000.0) > share * shift);
        assert!(beyond(0.85) > -15.0 && beyond(1.25) < -40.0, "{} and {} dB", beyond(0.85), beyond(1.25));
    }
}

#[test]
fn the_drums_tremolo_follows_its_beam_and_the_inverse_law_within_a_fifth_of_a_db() {
    for (hz, metres, beam_db) in [(3_000.0, 4.0, 7.9), (3_000.0, 0.3, 7.9), (3_000.0, 1.0, 7.9), (40.0, 1.0, 1.0)] {
        let [left, _] = gains(&format!("{DRUM} distance={metres}"), hz, 1.7);
        let (least, most) = extremes(left[left.len() / 10..].iter().map(|gain| db(gain.norm())));
        let expected = beam_db + db((metres + DRUM_RADIUS) / (metres - DRUM_RADIUS));
        assert!((most - least - expected).abs() < 0.2, "{hz} Hz at {metres} m: {} for {expected} dB", most - least);
    }
}

#[test]
fn the_horns_tremolo_deepens_with_frequency() {
    let swing_db = |hz: f64| {
        // Each level is a mean over 50 ms, which evens out the wall's quick ripple.
        let [left, _] = play(&format!("{HORN} distance=0.3"), &above(&noise(0.5, 1.3, RATE, 1), 1_000.0, RATE));
        let level = |piece: &[f32]| Spectrum::new(piece, RATE).db_where(|at| (f64::from(at) / hz).log2().abs() < 0.5);
        let (least, most) = extremes(left.chunks_exact(2_400).map(level).map(f64::from));
        most - least
    };
    let (low, high) = (swing_db(1_400.0), swing_db(12_000.0));
    assert!(low > 10.0 && high > low + 2.0, "{low} and {high} dB");
}

#[test]
fn the_drum_passes_the_two_microphones_their_spread_apart_within_a_degree() {
    for spread in [30.0, 100.0, 180.0] {
        let [left, right] = gains(&format!("{DRUM} speed=fast spread={spread}"), 1_000.0, 0.6)
            .map(|side| passes(&side[50..565], 1_000.0)[0]);
        // It turns to the left, so it comes to the right microphone first.
        let degrees = (360.0 * 5.829 * (left - right)).rem_euclid(360.0);
        assert!((degrees - spread).abs() < 1.0, "{degrees}° for {spread}°");
    }
}

#[test]
fn with_no_depth_horn_and_drum_meet_at_800_hz_and_add_up_flat_within_a_tenth_of_a_db() {
    let level = |settings: &str, hz| db(gains(&format!("depth=0 {settings}"), hz, 0.1)[0].last().unwrap().norm());
    for hz in [50.0, 400.0, 800.0, 1_600.0, 6_000.0] {
        assert!(level("", hz).abs() < 0.1, "{hz} Hz");
    }
    assert!(["balance=100", "balance=-100"].iter().all(|alone| (level(alone, 800.0) + 6.02).abs() < 0.1));
    assert!(level("balance=100", 200.0) < -45.0 && level("balance=-100", 3_200.0) < -45.0);
}

/// The stage alone, which shows where its rotors are.
struct Speaker {
    space: Space,
    clock: Clock,
}

impl Speaker {
    fn new(settings: &str) -> Self {
        let mut speaker = Self { space: Space::new(Format::new(8_000.0, 1)), clock: Clock::default() };
        speaker.set(settings);
        speaker.space.reset();
        speaker
    }

    fn set(&mut self, settings: &str) {
        self.space.configure(&values_of(&named(settings)).settings().space);
    }

    fn after(&mut self, seconds: f32) -> Scene {
        for block in silence(seconds, 8_000.0).chunks_mut(128) {
            let length = block.len();
            self.space.process(&mut [block], self.clock);
            self.clock = self.clock.after(length, 8_000.0);
        }
        self.space.scene()
    }
}

#[test]
fn the_horn_makes_95_percent_of_a_change_in_1_s_and_the_drum_in_5_s_times_the_inertia() {
    let speeds = |speed| if speed == "slow" { [0.8, 0.696] } else { [6.7, 5.829] };
    for (from, to, inertia) in [("slow", "fast", 1.0), ("fast", "slow", 1.0), ("slow", "fast", 3.0)] {
        let mut speaker = Speaker::new(&format!("speed={from}"));
        let before = speaker.after(0.2).rotor_hz;
        speaker.set(&format!("speed={to} inertia={}", 100.0 * inertia));
        for (rotor, seconds) in [(0, inertia), (1, 4.0 * inertia)] {
            assert!((before[rotor] - speeds(from)[rotor]).abs() < 1e-3);
            let made = (speaker.after(seconds).rotor_hz[rotor] - before[rotor]) / (speeds(to)[rotor] - before[rotor]);
            assert!((made - 0.95).abs() < 0.005, "rotor {rotor} to {to}: {made}");
        }
    }
}

#[test]
fn the_drums_throb_quickens_as_its_inertia_says_within_2_percent() {
    let (mut rig, input) = (rig(&format!("{DRUM} speed=slow")), sine(500.0, 1.0, 5.0, RATE));
    rig.play(&input[..9_600]);
    rig.set("space.speed=fast");
    let times = passes(&demodulated(&rig.play(&input), 500.0), 500.0);
    assert!(times.len() > 18);
    for [start, end] in times.array_windows() {
        let expected = 5.829 - (5.829 - 0.696) * (-0.3 * (start + end)).exp();
        assert!((expected * (end - start) - 1.0).abs() < 0.02, "at {start} s");
    }
}

#[test]
fn stopped_rotors_only_slow_down_and_come_to_rest_facing_the_front_within_a_degree() {
    for (speed, seconds) in [("slow", 0.1), ("slow", 1.2), ("fast", 0.37), ("stop", 0.1)] {
        let mut speaker = Speaker::new(&format!("speed={speed}"));
        let mut scene = speaker.after(seconds);
        speaker.set("speed=stop");
        for _ in 0..40 {
            let before = std::mem::replace(&mut scene, speaker.after(0.4));
            assert!((0..2).all(|rotor| (0.0..=before.rotor_hz[rotor]).contains(&scene.rotor_hz[rotor])), "{speed}");
        }
        assert!(scene.rotor_turns.iter().all(|turns| 360.0 * (turns - turns.round()).abs() < 1.0), "{scene:?}");
    }
}

#[test]
fn a_synced_horn_faces_the_front_on_the_beat_within_2_degrees_at_once_and_5_s_after_a_jump() {
    let mut speaker = Speaker::new("speed=variable sync=1/4");
    for (beat, seconds) in [(3.3, 0.4), (20.75, 5.0)] {
        speaker.clock = Clock::new(Some(100.0), Some(beat));
        let scene = speaker.after(seconds);
        // The scene is that of the last step's start, a glide's lag ahead.
        let due = speaker.clock.after(LAG - STEP, 8_000.0).beat.unwrap() as f32;
        let behind = due - scene.rotor_turns[0];
        assert!(360.0 * (behind - behind.round()).abs() < 2.0, "{behind} turns");
    }
}
