//! Layouts, aux outputs, notes, automation, and hosts that misbehave.

use clack_extensions::latency::PluginLatency;
use clack_extensions::tail::{PluginTail, TailLength};

use super::*;

#[test]
fn a_fresh_instance_passes_audio_unchanged_with_no_latency_in_every_layout() {
    let input = noise(0.5, 0.02, RATE, 1);
    let layouts = [
        (Layout::Stereo, 2),
        (Layout::Mono, 1),
        (Layout::MonoToStereo, 2),
        (Layout::MultiStereo, 2),
        (Layout::MultiMono, 1),
    ];
    for (layout, main_channels) in layouts {
        let mut host = Host::new(layout, "");
        let played = host.play(&input);
        let (main, aux) = played.split_at(main_channels);
        assert!(main.iter().all(|side| *side == input) && peak(&aux.concat()) == 0.0, "{layout:?}");
        assert_eq!(host.extension::<PluginLatency>().get(&host.instance.plugin_handle()), 0);
    }
}

#[test]
fn the_plugins_play_bit_for_bit_what_the_engine_does() {
    let input = note(45, 0.3, RATE);
    for layout in [Layout::Stereo, Layout::MonoToStereo, Layout::MultiStereo] {
        assert!(Host::new(layout, SOUND).play(&input)[..2] == expected(SOUND, &input), "{layout:?}");
    }
    assert!(Host::new(Layout::Mono, SOUND).play(&input)[0] == Rig::mono(RATE, SOUND).play(&input));
}

#[test]
fn a_routed_partial_leaves_on_its_aux_only_and_all_buses_sum_to_the_input() {
    let input = note(45, 0.8, RATE);
    for (layout, first_aux) in [(Layout::MultiStereo, 2), (Layout::MultiMono, 1)] {
        let played = Host::new(layout, "partials.on=on partials.route1=aux1 partials.route3=aux8").play(&input);
        let (main, aux_1, aux_8) = (&played[0], &played[first_aux], &played[first_aux + 14]);
        let level = |samples: &[f32], hz| Spectrum::new(between(samples, 0.3, 0.8, RATE), RATE).db_at(hz);
        for (aux, hz, other_hz) in [(aux_1, 110.0, 330.0), (aux_8, 330.0, 110.0)] {
            assert!((level(aux, hz) - level(&input, hz)).abs() < 0.2);
            assert!(level(aux, other_hz) < level(&input, other_hz) - 35.0);
            assert!(level(main, hz) < level(&input, hz) - 35.0);
        }
        assert!(played[first_aux + 1] == *aux_1 && peak(&played[first_aux + 2..first_aux + 14].concat()) == 0.0);
        assert!(difference_db(&sum(&sum(main, aux_1), aux_8), &input) < -120.0);
    }
}

#[test]
fn in_plain_aliquot_an_aux_route_plays_as_direct() {
    let (input, fuzz) = (note(45, 0.3, RATE), "partials.on=on drive.on=on partials.route1");
    assert!(
        Host::new(Layout::Stereo, &format!("{fuzz}=aux3")).play(&input) == expected(&format!("{fuzz}=direct"), &input)
    );
}

#[test]
fn a_note_event_opens_the_bank_within_15_ms_and_a_release_closes_it() {
    let mut host = Host::new(Layout::MultiMono, "partials.on=on partials.source=midi partials.route1=aux1");
    let input = note(57, 0.5, RATE);
    host.audio.press(9_600, 57);
    host.audio.release_all(19_200);
    let aux = &host.audio.process(&input)[1];
    let [first, last] = [aux.iter().position(|&x| x != 0.0), aux.iter().rposition(|&x| x != 0.0)].map(Option::unwrap);
    assert!((9_600..9_600 + 720).contains(&first) && (19_200..19_200 + 720).contains(&last), "{first} to {last}");
}

#[test]
fn automation_starts_on_its_sample_and_runs_straight_for_20_ms() {
    let mut host = Host::new(Layout::Mono, "");
    host.set_at(137, "output.level=-inf");
    let output = &host.play(&[1.0; 2000])[0];
    for (index, sample) in output.iter().enumerate() {
        assert!((sample - (1.0 - (index as f32 - 136.0) / 960.0).clamp(0.0, 1.0)).abs() < 1e-6, "sample {index}");
    }
}

#[test]
fn an_export_in_one_oversized_block_equals_playing_in_small_ones() {
    let input = note(45, 0.4, RATE);
    let mut offline = Host::new(Layout::Stereo, SOUND);
    let mut live = Host::new(Layout::Stereo, SOUND);
    let change = "drive.quality=high delay.position=1 partials.gain2=-20 modulation.on=on";
    offline.set_at(5_003, change);
    live.audio.block = 50;
    let before = live.play(&input[..5_000]).remove(0);
    live.set_at(3, change);
    let played = [before, live.play(&input[5_000..]).remove(0)].concat();
    assert!(difference_db(&played, &offline.audio.process(&input)[0]) < -120.0);
}

#[test]
fn an_empty_block_changes_nothing() {
    let (mut host, input) = (Host::new(Layout::MultiStereo, SOUND), note(45, 0.1, RATE));
    let first = host.play(&input[..1000]).remove(0);
    host.audio.process(&[]);
    assert!([first, host.play(&input[1000..]).remove(0)].concat() == expected(SOUND, &input)[0]);
}

#[test]
fn non_finite_input_plays_as_silence() {
    let (mut clean, mut poisoned) = (note(45, 0.2, RATE), note(45, 0.2, RATE));
    clean[3000..3003].fill(0.0);
    poisoned[3000..3003].copy_from_slice(&[f32::NAN, f32::INFINITY, f32::NEG_INFINITY]);
    assert!(Host::new(Layout::Stereo, SOUND).play(&poisoned) == expected(SOUND, &clean));
}

#[test]
fn after_reset_or_a_change_of_rate_it_sounds_like_a_new_instance() {
    let (mut host, input) = (Host::new(Layout::Stereo, SOUND), note(45, 0.1, RATE));
    host.play(&noise(0.9, 0.1, RATE, 1));
    host.audio.reset();
    assert!(host.play(&input) == expected(SOUND, &input));
    for rate in [1_000.0, 44_100.0, 768_000.0, RATE] {
        host.activate(rate);
        let played = host.play(&input).remove(0);
        assert!(played == Rig::stereo(rate, SOUND).play(&input) && peak(&played) < 1.0, "{rate} Hz");
    }
}

#[test]
fn a_synced_echo_follows_the_tempo_and_survives_an_absurd_one() {
    let cases =
        [(Some(100.0), 100), (None, 120), (Some(0.0), 120), (Some(f64::NAN), 120), (Some(1e-9), 20), (Some(1e12), 999)];
    for (tempo, bpm) in cases {
        let mut host = Host::new(Layout::Mono, "delay.on=on delay.mode=comb delay.sync=1/16 delay.mix=100");
        host.audio.tempo = tempo;
        let output = host.play(&[silence(0.2, RATE), impulse(0.5, 0.8, RATE)].concat()).remove(0);
        let echo = output.iter().position(|sample| sample.abs() > 0.2).unwrap() - 9_600;
        assert!(echo.abs_diff(15 * RATE as usize / bpm) <= 1, "{tempo:?}: {echo} samples");
    }
}

#[test]
fn the_host_is_told_the_tail() {
    let mut host = Host::new(Layout::Stereo, SOUND);
    host.play(&[0.0]);
    let told = host.extension::<PluginTail>().get(&host.audio.processor().plugin_handle());
    assert_eq!(told, TailLength::Finite((Rig::stereo(RATE, SOUND).engine.tail_seconds() * RATE).ceil() as u32));
}

#[test]
fn instances_added_and_removed_on_many_threads_leave_each_other_alone() {
    let input = note(45, 0.05, RATE);
    let expected = expected(SOUND, &input);
    std::thread::scope(|scope| {
        for _ in 0..6 {
            scope.spawn(|| {
                (0..5).for_each(|_| assert!(Host::new(Layout::MultiStereo, SOUND).play(&input)[..2] == expected))
            });
        }
    });
}
