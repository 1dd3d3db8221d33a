//! Claps as people record them.

use super::*;
use crate::dsp::resample::resample;
use crate::testing::faded;

const DECAY_S: f32 = 0.6;

/// Claps at these times and levels, over a floor 90 dB under full scale.
fn take(claps: &[(f32, f32)], decay_s: f32) -> Vec<f32> {
    let mut samples = silence(claps[claps.len() - 1].0 + 2.0 * decay_s, RATE);
    for (seed, &(start_s, level)) in (1..).zip(claps) {
        let from_start = samples.iter_mut().skip((start_s * RATE) as usize);
        from_start.zip(decay(decay_s, 2.0 * decay_s, RATE, seed)).for_each(|(sum, sample)| *sum += level * sample);
    }
    over_floor(&samples, -90.0)
}

fn of_channels(channels: &[Vec<f32>]) -> Room {
    analyse(channels, RATE as u32, Settings::default(), &Progress::default()).unwrap()
}

fn clipped(samples: &[f32]) -> Vec<f32> {
    samples.iter().map(|sample| sample.clamp(-1.0, 1.0)).collect()
}

#[test]
fn several_claps_are_each_found_within_2_ms_and_give_their_mean_within_3_percent() {
    let spaced = [(0.2, 0.1), (1.5, 0.2), (2.2, 0.04), (3.6, 0.15)];
    let quick = [(0.0, 0.2), (0.35, 0.15), (0.7, 0.2)];
    for (claps, decay_s) in [(&spaced[..], DECAY_S), (&quick, 0.3), (&[(0.1, 0.1), (2.0, 0.1)], 2.0)] {
        let room = measure(&take(claps, decay_s));
        assert_eq!((room.claps.len(), room.sounds_left_out), (claps.len(), 0));
        for (found, (start_s, _)) in room.claps.iter().zip(claps) {
            assert_near(Some(found.direct_s as f32), *start_s, 0.002);
        }
        for time in [room.broadband.edt_s, room.broadband.t20_s, room.broadband.t30_s, room.octaves[6].figures.t20_s] {
            assert_near(time, decay_s, 0.03 * decay_s);
        }
        assert_near(room.broadband.c50_db, 10.0 * (10_f32.powf(0.3 / decay_s) - 1.0).log10(), 0.5);
    }
}

#[test]
fn a_tap_before_the_clap_or_a_faint_knock_after_it_moves_t30_by_under_3_percent() {
    let clap = take(&[(0.8, 0.2)], DECAY_S);
    for (start_s, level, left_out) in [(0.1, 0.2, 1), (1.7, 0.008, 0)] {
        let other = [silence(start_s, RATE), scaled(&decay(0.1, 2.0, RATE, 9), level)].concat();
        let room = measure(&sum(&clap, &other[..clap.len()]));
        assert_near(room.broadband.t30_s, DECAY_S, 0.03 * DECAY_S);
        assert_eq!((room.claps.len(), room.sounds_left_out), (1, left_out));
    }
}

#[test]
fn a_flutter_echo_and_a_long_pre_delay_are_one_response() {
    let mut flutter = scaled(&decay(1.0, 1.5, RATE, 1), 0.002);
    (0..12).for_each(|echo| add_arrival(&mut flutter, 100.0 * echo as f32, 0.5_f32.powi(echo)));
    for response in [flutter, [impulse(10.0, 0.3, RATE), decay(0.8, 1.2, RATE, 1)].concat()] {
        let room = measure(&response);
        assert!(room.source().is_none() && room.direct_s < 0.01, "{:?}", room.source());
        assert_eq!(room.response_in(std::slice::from_ref(&response)), [response]);
    }
}

#[test]
fn sounds_that_mostly_decay_unalike_are_not_claps() {
    let drums = [0.1, 0.9, 0.3, 0.05, 1.6].map(|decay_s| decay(decay_s, 1.0, RATE, 1)).concat();
    assert_eq!(refusal(&drums), NoResponse::Swells.into());
}

#[test]
fn the_microphone_is_found_beside_silence_hiss_crosstalk_or_an_offset() {
    let clap = take(&[(0.1, 0.2), (1.5, 0.1)], DECAY_S);
    let dead = vec![0.0; clap.len()];
    let crosstalk = over_floor(&scaled(&clap, 0.003), -90.0);
    for idle in [over_floor(&dead, -60.0), crosstalk, vec![0.9; clap.len()], dead] {
        let channels = [idle, clap.clone()];
        let room = of_channels(&channels);
        assert_near(room.broadband.t30_s, DECAY_S, 0.03 * DECAY_S);
        assert_eq!(room.source().unwrap(), "channel 2, the mean of 2 claps");
        let [played] = &room.response_in(&channels)[..] else { panic!("the dead channel is played") };
        assert_eq!(measure(played).source(), None);
    }
    let pair = [scaled(&clap, 0.3), clap];
    assert_eq!((of_channels(&pair).channel, of_channels(&pair).response_in(&pair).len()), (0, 2));
}

#[test]
fn a_clipped_clap_gives_a_warning_and_its_late_decay_within_4_percent() {
    let flat = clipped(&take(&[(0.1, 4.0)], DECAY_S));
    let rippled = resample(&resample(&flat, 48_000, 96_000), 96_000, 44_100);
    for (samples, rate) in [(scaled(&flat, 0.2), 48_000), (flat, 48_000), (rippled, 44_100)] {
        let room = analyse(&[samples], rate, Settings::default(), &Progress::default()).unwrap();
        assert!(room.broadband.warning.as_ref().unwrap().contains("clipped"));
        for figures in [&room.broadband, &room.octaves[6].figures] {
            assert_near(figures.t30_s, DECAY_S, 0.04 * DECAY_S);
            assert_eq!([figures.edt_s, figures.c50_db, figures.c80_db], [None; 3]);
        }
    }
}

#[test]
fn light_clipping_only_warns_and_a_clean_clap_at_full_scale_does_not() {
    let clap = take(&[(0.1, 1.0)], DECAY_S);
    let normalised = scaled(&clap, 1.0 / statistics::largest(&clap));
    assert_eq!(measure(&normalised).broadband.warning, None);
    let figures = measure(&clipped(&scaled(&normalised, 1.45))).broadband;
    assert!(figures.warning.unwrap().contains("clipped"));
    assert_near(figures.edt_s, DECAY_S, 0.05 * DECAY_S);
}

#[test]
fn a_clean_clap_6_db_over_full_scale_is_not_clipped_however_dull() {
    for (seed, smoothing) in (1..=24).zip([0.0, 0.7, 0.9].into_iter().cycle()) {
        let smooth = |state: &mut f32, sample: f32| {
            *state = smoothing * *state + sample;
            Some(*state)
        };
        let clap: Vec<f32> = decay(DECAY_S, 0.3, RATE, seed).into_iter().scan(0.0, smooth).collect();
        let loud = scaled(&clap, 2.0 / statistics::largest(&clap));
        assert_eq!(clipping::Clipping::find(&loud, RATE as u32), None, "seed {seed}");
    }
    let clap = take(&[(0.1, 1.0)], DECAY_S);
    let figures = measure(&scaled(&clap, 2.0 / statistics::largest(&clap))).broadband;
    assert_eq!(figures.warning, None);
    assert_near(figures.edt_s, DECAY_S, 0.05 * DECAY_S);
}

#[test]
fn a_slow_decay_of_evenly_spread_noise_is_not_clipped() {
    let even = noise(0.5, 0.5, RATE, 1).into_iter().zip(0..);
    let hall: Vec<f32> = even.map(|(sample, index)| sample * gain_from_db(-20.0 * index as f32 / RATE)).collect();
    assert_eq!(clipping::Clipping::find(&hall, RATE as u32), None);
}

#[test]
fn light_clipping_is_told_under_the_ripples_of_resampling() {
    let clap = take(&[(0.1, 1.0)], DECAY_S);
    let rippled = resample(&clipped(&scaled(&clap, 2.0 / statistics::largest(&clap))), 48_000, 96_000);
    assert_eq!(clipping::Clipping::find(&rippled, 96_000), Some(clipping::Clipping::Light));
}

#[test]
fn several_bad_sounds_are_refused_for_the_cause_that_they_share() {
    let click = impulse(0.5, 1.0, RATE);
    assert_eq!(refusal(&click.repeat(3)), NoResponse::BareImpulse.into());
    let pluck = [faded(note(55, 0.8, RATE), RATE), silence(0.3, RATE)].concat();
    assert_eq!(refusal(&pluck.repeat(3)), NoResponse::Pitched.into());
}

#[test]
fn claps_that_drown_in_noise_say_how_much_decay_they_lack() {
    let room = measure(&over_floor(&take(&[(0.3, 0.1), (1.8, 0.12), (3.3, 0.1)], DECAY_S), -36.0));
    assert!(room.broadband.reason.unwrap().contains("needs 20 dB of decay"));
    assert_near(Some(room.direct_s as f32), 1.8, 0.31);
    assert_eq!((room.broadband.edt_s, room.claps.len()), (None, 1));
}

#[test]
fn a_clipped_clap_is_left_out_where_there_is_a_clean_one() {
    let room = measure(&clipped(&take(&[(0.1, 2.0), (1.6, 0.2)], DECAY_S)));
    assert_eq!((room.source().unwrap().as_str(), &room.broadband.warning), ("1 of 2 sounds left out", &None));
    assert_near(room.broadband.edt_s, DECAY_S, 0.05 * DECAY_S);
}

#[test]
fn an_offset_far_louder_than_the_clap_changes_no_figure_even_inside_padding() {
    let clap = take(&[(0.1, 0.01)], DECAY_S);
    let padded = |offset: f32| {
        [silence(0.3, RATE), clap.iter().map(|sample| sample + offset).collect(), silence(1.0, RATE)].concat()
    };
    let [plain, shifted] = [0.0, 0.2].map(|offset| measure(&padded(offset)));
    let figures = |room: &Room| {
        let width = room.multifractal.whole.as_ref().map(|whole| whole.descriptors.values()[0]);
        [room.broadband.t30_s, room.broadband.range_db, room.octaves[1].figures.t20_s, room.broadband.c50_db, width]
    };
    for (plain, shifted) in figures(&plain).into_iter().zip(figures(&shifted)) {
        assert_near(shifted, plain.unwrap(), 0.005 * plain.unwrap().abs());
    }
}

#[test]
fn the_octave_filter_lengthens_edt_by_25_percent_at_a_bandwidth_time_of_8_and_by_7_at_16() {
    let ringing = filters::octave(&impulse(1.0, 0.1, RATE), 1000.0);
    for (product, expected) in [(8.0, [25.0, 4.7, 3.4]), (16.0, [7.0, 0.2, 0.1])] {
        let decay_s = product / filters::octave_width_hz(1000.0);
        // The mean power of decaying noise behind the filter.
        let spread = |power: &mut f32, sample: &f32| {
            *power = *power * 10_f32.powf(-6.0 / decay_s / RATE) + sample * sample;
            Some(power.sqrt())
        };
        let decay = decay::Decay::new(&ringing.iter().scan(0.0, spread).collect::<Vec<_>>(), 48).unwrap();
        for ((from_db, to_db), percent) in [(-0.1, -10.0), (-5.0, -25.0), (-5.0, -35.0)].into_iter().zip(expected) {
            assert_near(decay.time_s(from_db, to_db).map(|time| 100.0 * (time as f32 / decay_s - 1.0)), percent, 0.5);
        }
    }
}

#[test]
fn times_with_a_bandwidth_time_under_16_are_marked() {
    let room = measure(&take(&[(0.1, 0.2), (1.0, 0.2), (2.0, 0.2), (3.0, 0.2)], 0.25));
    let [lowest, .., highest] = &room.octaves[..] else { panic!("there are eight octaves") };
    assert_near(Some(lowest.trusted_over_s), 0.359, 0.001);
    assert!(lowest.mark(lowest.figures.t20_s).is_some() && lowest.figures.warning.as_ref().unwrap().contains("T20"));
    assert!(highest.mark(highest.figures.t20_s).is_none() && highest.figures.warning.is_none());
}
