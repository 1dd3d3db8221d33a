//! The whole chain under random parameters, orders, rates and block sizes.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::dsp::stage::{Clock, Format};
use crate::engine::motion::SLOTS;
use crate::params::{self, Param, Target};
use crate::testing::*;

const RATES: [f32; 9] = [1_000.0, 8_000.0, 22_050.0, 44_100.0, 48_000.0, 88_200.0, 96_000.0, 192_000.0, 768_000.0];

/// For each parameter, a share of its range or `None` to leave it. The ends are where things break.
fn changes() -> impl Strategy<Value = Vec<Option<f32>>> {
    let share = prop_oneof![Just(0.0), Just(1.0), 0.0..=1.0_f32];
    vec(proptest::option::weighted(0.4, share), params::all().len())
}

fn apply(rig: &mut Rig, changes: &[Option<f32>]) {
    for (param, share) in params::all().iter().zip(changes) {
        // These would silence most cases.
        let hides_the_rest = param.id == "output.bypass" || param.id.contains("solo");
        if let (Some(share), false) = (share, hides_the_rest) {
            let (min, max) = param.kind.bounds();
            rig.values.set(param, min + share * (max - min));
        }
    }
    rig.set("");
}

fn targets() -> impl Strategy<Value = Vec<&'static Param>> {
    vec(select(params::all().iter().filter(|param| param.lever.is_some()).collect::<Vec<_>>()), SLOTS)
}

/// Random changes, under which every slot moves something that is switched on.
fn apply_with_motion(rig: &mut Rig, changes: &[Option<f32>], targets: &[&'static Param], amount: f32) {
    apply(rig, changes);
    for (slot, &param) in targets.iter().enumerate() {
        rig.values.targets[slot] = Target::Param(param);
        param.stage.into_iter().for_each(|stage| rig.values.set(params::switch_of(stage), 1.0));
        let own = params::find(&format!("motion.amount{}", slot + 1)).unwrap();
        if rig.values.get(own) == 0.0 {
            rig.values.set(own, amount);
        }
    }
    rig.set("");
}

fn playing(rate: f32) -> Vec<f32> {
    let seconds = (5_000.0 / rate).min(0.2);
    sum(&note(45, 2.0 * seconds, rate), &noise(0.002, seconds, rate, 1))
}

proptest! {
    #![proptest_config(Config {
        cases: std::env::var("PROPTEST_CASES").map_or(48, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    })]

    #[test]
    fn the_output_is_finite_and_bounded_and_nothing_allocates_or_blows_up(
        rate in select(&RATES[..]),
        channels in 1..=2_usize,
        steps in vec((changes(), 1..2000_usize, proptest::option::of(any::<f64>())), 6),
    ) {
        let (mut rig, input) = (Rig::new(Format::new(rate, channels), ""), playing(rate));
        for (changes, block, tempo) in steps {
            (rig.block, rig.clock) = (block, Clock::new(tempo, tempo));
            apply(&mut rig, &changes);
            prop_assert!(peak_db(&rig.play(&input)) < 18.001);
        }
        prop_assert_eq!(rig.engine.faults(), 0);
    }

    #[test]
    fn motion_on_any_targets_is_finite_and_bounded_and_nothing_allocates_or_blows_up(
        rate in select(&RATES[..]),
        channels in 1..=2_usize,
        steps in vec((changes(), targets(), -100.0..100.0_f32, proptest::option::of(any::<f64>())), 4),
    ) {
        let (mut rig, input) = (Rig::new(Format::new(rate, channels), ""), playing(rate));
        for (changes, targets, amount, tempo) in steps {
            rig.clock = Clock::new(tempo, tempo);
            apply_with_motion(&mut rig, &changes, &targets, amount);
            prop_assert!(peak_db(&rig.play(&input)) < 18.001);
        }
        prop_assert_eq!(rig.engine.faults(), 0);
    }

    #[test]
    fn the_block_size_changes_nothing_under_motion_on_any_targets(
        steps in vec((changes(), targets(), -100.0..100.0_f32), 2),
        block in 1..300_usize,
    ) {
        let input = playing(RATE);
        let play = |block| {
            let mut rig = Rig { block, clock: Clock::new(Some(133.0), Some(0.7)), ..Rig::stereo(RATE, "") };
            let play_step = |(changes, targets, amount): &(Vec<_>, Vec<_>, f32)| {
                apply_with_motion(&mut rig, changes, targets, *amount);
                rig.play(&input)
            };
            steps.iter().flat_map(play_step).collect::<Vec<f32>>()
        };
        let (cut, whole) = (play(block), play(input.len()));
        prop_assert!(cut == whole || difference_db(&cut, &whole) < -100.0, "{} dB", difference_db(&cut, &whole));
    }

    #[test]
    fn the_block_size_changes_nothing_even_under_automation(steps in vec(changes(), 3), block in 1..300_usize) {
        let input = playing(RATE);
        let play = |block| {
            let mut rig = Rig { block, ..Rig::stereo(RATE, "") };
            steps.iter().flat_map(|changes| { apply(&mut rig, changes); rig.play(&input) }).collect::<Vec<f32>>()
        };
        let (cut, whole) = (play(block), play(input.len()));
        prop_assert!(cut == whole || difference_db(&cut, &whole) < -100.0, "{} dB", difference_db(&cut, &whole));
    }
}
