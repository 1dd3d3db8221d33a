//! Speed of the audio path, on the built-in riff at 48 kHz.
//!
//! A mean hides the one slow block that makes a dropout, so this times every block and has a table of its own. The
//! engine does the same work on every pass, so each block's least time over a few passes leaves out what the
//! operating system added.

use std::hint::black_box;
use std::time::Instant;

use crate::dsp::pitch_tracker::PitchTracker;
use crate::dsp::riff::{LAST_CHORD, chords, riff};
use crate::dsp::stage::{Clock, Format};
use crate::engine::{Engine, Outputs, StageId};
use crate::params::{SOURCES, Values};
use crate::partials::KeyEvent;

const RATE: f32 = 48_000.0;
const BLOCKS: [usize; 3] = [32, 64, 128];
const PASSES: usize = 5;

/// Besides each stage at its defaults.
const MODES: [(&str, &str); 9] = [
    ("partials, one voice", "partials.on=on partials.voices=1"),
    ("octave, four voices", "octave.on=on octave.down2=0 octave.up1=0 octave.up2=0"),
    ("octave, analog", "octave.on=on octave.mode=analog octave.up1=0"),
    ("drive, high quality", "drive.on=on drive.quality=high"),
    ("modulation, flanger", "modulation.on=on modulation.mode=flanger"),
    ("space, pan", "space.on=on space.mode=pan"),
    ("space, binaural", "space.on=on space.mode=binaural"),
    ("delay, multi-tap", "delay.on=on delay.mode=multitap"),
    ("room, cathedral", "room.on=on room.voicing=cathedral"),
];

const FOUR_MOTIONS: &str = "motion.target1=partials.stretch motion.amount1=20 \
    motion.target2=drive.gain motion.source2=pluck motion.amount2=20 \
    motion.target3=delay.mix motion.source3=pitch motion.amount3=20 \
    motion.target4=eq.low_mid_gain motion.source4=lfo motion.amount4=20";

/// Prints the rows whose name, after `audio_path::`, holds the filter.
pub(super) fn run(filter: &str) {
    let riff = riff(RATE.into());
    let wanted = |name: &str| format!("audio_path::{name}").contains(filter);
    let everything = StageId::ALL.map(|stage| format!("{}.on=on", stage.id())).join(" ") + " partials.stretch=0.001";
    let stages = StageId::ALL.map(|stage| (stage.id(), format!("{}.on=on", stage.id())));
    let stages = stages.iter().map(|(name, settings)| (*name, settings.as_str()));
    let cases = [("all off", "")].into_iter().chain(stages).chain(MODES).chain([("whole chain", &*everything)]);
    for (name, settings) in cases.filter(|(name, _)| wanted(name)) {
        row(name, &riff, 0, || engine(settings, &[]));
    }
    if wanted("whole chain, silence after") {
        row("whole chain, silence after", &[riff.clone(), vec![0.0; 2 * riff.len()]].concat(), riff.len(), || {
            engine(&everything, &[])
        });
    }
    // The output level costs next to nothing to move, so these rows show the sources.
    for (source, _) in SOURCES {
        let name = format!("motion, {}", source.to_lowercase());
        let settings = format!("motion.target1=output.level motion.amount1=-20 motion.source1={source}");
        if wanted(&name) {
            row(&name, &riff, 0, || engine(&settings, &[]));
        }
    }
    if wanted("whole chain, four motions") {
        row("whole chain, four motions", &riff, 0, || engine(&format!("{everything} {FOUR_MOTIONS}"), &[]));
    }
    let chords = chords(RATE.into());
    let shapings = [
        ("partials, chords", ""),
        ("partials, chords, sustain", "partials.sustain=80 partials.bloom=300"),
        ("partials, chords, freeze", "partials.freeze=on"),
        (
            "partials, chords, delays",
            "partials.delay2=100 partials.delay3=200 partials.residual_delay=50 partials.echo=40",
        ),
    ];
    for (name, shaping) in shapings.into_iter().filter(|(name, _)| wanted(name)) {
        row(name, &chords, 0, || engine(&format!("partials.on=on partials.stretch=0.001 {shaping}"), &[]));
    }
    // The keys make sure of all six. A rising tilt keeps even their faintest partials in the bank.
    for (name, tilt) in
        [("partials, six notes", 0), ("partials, six notes, bright", 2)].into_iter().filter(|(name, _)| wanted(name))
    {
        let settings = format!("partials.on=on partials.stretch=0.001 partials.source=midi partials.tilt={tilt}");
        row(name, &chords[chords.len() * 3 / 4..].repeat(4), 0, || engine(&settings, &LAST_CHORD));
    }
    if wanted("tracker alone") {
        row("tracker alone", &riff, 0, || {
            let mut tracker = PitchTracker::new(Format::new(RATE, 1), 1e-9);
            move |left: &mut [f32], _: &mut [f32]| {
                if tracker.listen(left.iter().copied()) {
                    black_box(tracker.pitch_hz((27.0, 1_400.0)));
                }
            }
        });
    }
    if wanted("bank alone") {
        // The riff ends on a long low E, which takes all 64 resonators.
        let low_e = riff[riff.len() * 3 / 4..].repeat(4);
        row("bank alone", &low_e, 0, || engine("partials.on=on partials.source=fixed partials.stretch=0.001", &[]));
    }
}

fn engine(settings: &str, keys: &[u8]) -> impl FnMut(&mut [f32], &mut [f32]) + use<> {
    let mut values = Values::default();
    for setting in settings.split_whitespace() {
        values.assign(setting).expect("the benchmarks name real parameters");
    }
    let mut engine = Engine::new(Format::new(RATE, 2), Outputs::MainOnly, &values.settings());
    keys.iter().for_each(|&key| engine.handle_key(KeyEvent::Down(key)));
    move |left, right| engine.process(&mut [left, right], Clock::default(), &mut |_| {})
}

/// The first `untimed` samples only lead up to what is measured.
fn row<P: FnMut(&mut [f32], &mut [f32])>(name: &str, input: &[f32], untimed: usize, start: impl Fn() -> P) {
    static HEADER: std::sync::Once = std::sync::Once::new();
    HEADER.call_once(|| {
        println!("| Stereo | ns a sample | 32 samples, µs | 64 samples, µs | 128 samples, µs |\n|---|---|---|---|---|");
        println!("| | | median, 99.9%, worst | median, 99.9%, worst | median, 99.9%, worst |");
    });
    let mut ns_per_sample = 0.0;
    let columns = BLOCKS.map(|block| {
        let mut micros = vec![f64::MAX; input.len().div_ceil(block)];
        for _ in 0..PASSES {
            // Different sides, as after a stereo effect.
            let (mut process, mut left, mut right) = (start(), input.to_vec(), input.to_vec());
            right.iter_mut().for_each(|sample| *sample *= 0.9);
            for ((left, right), least) in left.chunks_mut(block).zip(right.chunks_mut(block)).zip(&mut micros) {
                let began = Instant::now();
                process(black_box(left), black_box(right));
                *least = least.min(began.elapsed().as_secs_f64() * 1e6);
            }
        }
        let timed = &mut micros[untimed / block..];
        timed.sort_by(f64::total_cmp);
        if block == 64 {
            ns_per_sample = 1e3 * timed.iter().sum::<f64>() / (timed.len() * block) as f64;
        }
        [0.5, 0.999, 1.0].map(|share| format!("{:.1}", timed[((timed.len() - 1) as f64 * share) as usize])).join(", ")
    });
    println!("| {name} | {ns_per_sample:.0} | {} |", columns.join(" | "));
}
