//! The options of `split` that change channels.

use super::{Failure, values};
use crate::analysis::tone::Model;
use crate::analysis::tone::lab::{Edit, Resynthesis, Shape, Source};
use crate::dsp::level::gain_from_db;

const CHANNELS_CURE: &str = "name channels like 3 or 2,4-6, or as all, odd, even, below or above";

#[derive(clap::Args)]
#[command(next_help_heading = "Edits (CHANNELS is a list like 1,4-6 or all, odd, even, below, above)")]
pub(super) struct EditOptions {
    /// Scale channels, such as 2-4=-6; may be repeated
    #[arg(long, value_name = "CHANNELS=DB", value_parser = gain)]
    gain: Vec<(Channels, f64)>,
    /// Silence channels
    #[arg(long, value_name = "CHANNELS", value_parser = channels)]
    mute: Vec<Channels>,
    /// Replace partials with sinusoids
    #[arg(long, value_name = "CHANNELS", value_parser = channels)]
    sine: Vec<Channels>,
    /// Replace channels with noise in the same band
    #[arg(long, value_name = "CHANNELS", value_parser = channels)]
    noise: Vec<Channels>,
    /// The envelope of sinusoids and noise
    #[arg(long, value_enum, ignore_case = true, default_value = "measured")]
    envelope: ShapeName,
    /// Add its channel's noise to each sinusoid, at this level against it
    #[arg(long, value_name = "DB", value_parser = values::decibels, allow_hyphen_values = true)]
    add_noise: Option<f64>,
    /// Resynthesise the partials with this B
    #[arg(long, value_name = "B", value_parser = values::b, allow_hyphen_values = true)]
    to_b: Option<f64>,
    /// Resynthesise the partials at this f0: a note such as G2, or hertz
    #[arg(long, value_name = "NOTE", value_parser = values::pitch)]
    to_note: Option<f64>,
    /// Resynthesise with weak upper partials dying faster, by this many dB a second
    #[arg(long, value_name = "DB", value_parser = |text: &str| values::number(text, 0.0..=200.0, "dB"))]
    damp: Option<f64>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ShapeName {
    Measured,
    Fitted,
}

#[derive(Clone)]
struct Channels(Vec<Choice>);

#[derive(Clone, Copy, PartialEq)]
enum Choice {
    Below,
    Above,
    All,
    Odd,
    Even,
    Partials { first: usize, last: usize },
}

fn channels(text: &str) -> Result<Channels, String> {
    let choice = |word: &str| match word.trim().to_lowercase().as_str() {
        "below" => Some(Choice::Below),
        "above" => Some(Choice::Above),
        "all" => Some(Choice::All),
        "odd" => Some(Choice::Odd),
        "even" => Some(Choice::Even),
        numbers => {
            let (first, last) = numbers.split_once('-').unwrap_or((numbers, numbers));
            let (first, last) = (first.trim().parse().ok()?, last.trim().parse().ok()?);
            (1..=last).contains(&first).then_some(Choice::Partials { first, last })
        }
    };
    text.split(',').map(choice).collect::<Option<_>>().map(Channels).ok_or(CHANNELS_CURE.to_owned())
}

fn gain(text: &str) -> Result<(Channels, f64), String> {
    let (names, db) = text.split_once('=').ok_or("give channels and a level in dB, such as 2-4=-6")?;
    Ok((channels(names)?, values::decibels(db)?))
}

impl Channels {
    fn contain(&self, channel: usize, partials: usize) -> bool {
        let is_partial = (1..=partials).contains(&channel);
        self.0.iter().any(|choice| match *choice {
            Choice::Below => channel == 0,
            Choice::Above => channel > partials,
            Choice::All => is_partial,
            Choice::Odd => is_partial && channel % 2 == 1,
            Choice::Even => is_partial && channel.is_multiple_of(2),
            Choice::Partials { first, last } => is_partial && (first..=last).contains(&channel),
        })
    }
}

impl EditOptions {
    /// The edit of each channel of a bank for so many `partials`.
    pub(super) fn edits(&self, partials: usize) -> Result<Vec<Edit>, Failure> {
        self.check(partials)?;
        let edit = |channel: usize| {
            let is_in = |lists: &[Channels]| lists.iter().any(|list| list.contain(channel, partials));
            let db: f64 = self.gain.iter().filter(|(list, _)| list.contain(channel, partials)).map(|(_, db)| db).sum();
            Edit {
                gain: if is_in(&self.mute) { 0.0 } else { gain_from_db(db as f32) },
                source: match (is_in(&self.noise), is_in(&self.sine)) {
                    (true, _) => Source::Noise,
                    (false, true) => Source::Sinusoid,
                    (false, false) => Source::Recording,
                },
                shape: match self.envelope {
                    ShapeName::Measured => Shape::Measured,
                    ShapeName::Fitted => Shape::Fitted,
                },
                noise: self.add_noise.map_or(0.0, |db| gain_from_db(db as f32)),
            }
        };
        Ok((0..partials + 2).map(edit).collect())
    }

    /// Refuses an edit that would silently do nothing.
    fn check(&self, partials: usize) -> Result<(), String> {
        let lists = self.gain.iter().map(|(list, _)| list).chain(&self.mute).chain(&self.sine).chain(&self.noise);
        for choice in lists.flat_map(|list| &list.0) {
            if let Choice::Partials { first, .. } = *choice
                && first > partials
            {
                return Err(format!(
                    "there is no partial {first}, as the note has {partials}; --partials can add those under half the sample rate"
                ));
            }
        }
        if self.sine.iter().any(|list| list.contain(0, partials) || list.contain(partials + 1, partials)) {
            return Err("--sine needs a partial, and the outer channels hold none; use --noise for them".into());
        }
        let has_sinusoids = !self.sine.is_empty() || self.resynthesises();
        if self.add_noise.is_some() && !has_sinusoids {
            return Err("--add-noise adds to sinusoids, and there are none; add --sine all".into());
        }
        if matches!(self.envelope, ShapeName::Fitted) && !has_sinusoids && self.noise.is_empty() {
            return Err("--envelope shapes sinusoids and noise, and there are none; add --sine all".into());
        }
        Ok(())
    }

    fn resynthesises(&self) -> bool {
        self.to_b.or(self.to_note).or(self.damp).is_some()
    }

    pub(super) fn resynthesis(&self, from: Model) -> Option<Resynthesis> {
        let to = Model { f0_hz: self.to_note.unwrap_or(from.f0_hz), b: self.to_b.unwrap_or(from.b) };
        self.resynthesises().then_some(Resynthesis { from, to, damping_db_per_s: self.damp.unwrap_or(0.0) })
    }
}
