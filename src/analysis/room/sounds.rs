//! Cuts a take into its separate sounds, such as one clap after another.

use std::ops::Range;

use super::screening::ARRIVAL_LEVEL;
use super::statistics::largest;
use crate::dsp::level::db_from_power;

const BLOCK_S: f64 = 0.01;
/// A sound starts where the level is 10 dB over all of the 150 ms before it. A flutter echo never is.
const RISE_DB: f64 = 10.0;
const LOOK_BACK_BLOCKS: usize = 15;
/// A rise may take this many blocks, and the sound's peak comes within this many.
const RISE_BLOCKS: usize = 2;
const ATTACK_BLOCKS: usize = 5;
/// A sound this far under the loudest does not reach the range of T30.
const FAINTEST_DB: f64 = 45.0;
/// Under a quarter of a second after a sound, another is its echo. Up to half a second, so is a much weaker one.
const ECHO_BLOCKS: usize = 25;
const WEAK_ECHO_BLOCKS: usize = 50;
const WEAK_ECHO_DB: f64 = 8.0;
/// A sound that falls this far at once is a bare direct sound, whose reverberation is still to come.
const BARE_DB: f64 = 40.0;

/// The sounds within 20 dB of the loudest, each up to the next sound of any kind. `samples` have no offset.
pub(super) fn loud_sounds(samples: &[f32], rate: u32) -> Vec<Range<usize>> {
    let block = (BLOCK_S * f64::from(rate)).ceil() as usize;
    // Differences leave out rumble and hum.
    let power = |block: &[f32]| block.windows(2).map(|pair| (f64::from(pair[1]) - f64::from(pair[0])).powi(2)).sum();
    let levels: Vec<f64> = samples.chunks(block).map(|block| db_from_power(power(block))).collect();
    let level =
        |blocks: Range<usize>| levels.iter().take(blocks.end).skip(blocks.start).copied().fold(f64::MIN, f64::max);
    let peak = |blocks: Range<usize>| largest(&samples[blocks.start * block..samples.len().min(blocks.end * block)]);
    let attack = |onset: usize| onset..onset + ATTACK_BLOCKS;
    let faintest = level(0..levels.len()) - FAINTEST_DB;

    let mut onsets = vec![0];
    for (index, &now) in levels.iter().enumerate().skip(RISE_BLOCKS + 1) {
        let (last, before) = (onsets[onsets.len() - 1], index.saturating_sub(LOOK_BACK_BLOCKS)..index - RISE_BLOCKS);
        if index <= last + RISE_BLOCKS || now < faintest.max(level(before) + RISE_DB) {
            continue;
        }
        let is_repeat = || {
            let has_tail = level(attack(last + ATTACK_BLOCKS)) > level(attack(last)) - BARE_DB;
            index - last >= ECHO_BLOCKS && has_tail && level(attack(index)) > level(last..index) - WEAK_ECHO_DB
        };
        // What is too weak to be this sound's direct sound is another sound, however close.
        if index - last >= WEAK_ECHO_BLOCKS || is_repeat() || peak(last..index) < ARRIVAL_LEVEL * peak(attack(index)) {
            onsets.push(index);
        }
    }

    // Each cut lies a block early, so that it misses the first samples of the rise.
    let cuts: Vec<usize> = onsets.iter().map(|onset| onset.saturating_sub(1) * block).chain([samples.len()]).collect();
    let least = ARRIVAL_LEVEL * largest(samples);
    let mut sounds: Vec<Range<usize>> = cuts.windows(2).map(|pair| pair[0]..pair[1]).collect();
    sounds.retain(|sound| largest(&samples[sound.clone()]) >= least);
    if let [only] = &mut sounds[..] {
        only.start = 0;
    }
    sounds
}
