use super::{
    LONGEST_DELAY_SECONDS, MAX_VOICES, NoteSource, PartialsSettings, PitchRange, RESIDUAL, Route, STRIPS, UPPER,
};
use crate::declarations::{Curve, Declarations, Place, Range, Unit};

const ROUTES: &[(&str, Route)] = &[
    ("Main", Route::Main),
    ("Direct", Route::Direct),
    ("Aux 1", Route::Aux(0)),
    ("Aux 2", Route::Aux(1)),
    ("Aux 3", Route::Aux(2)),
    ("Aux 4", Route::Aux(3)),
    ("Aux 5", Route::Aux(4)),
    ("Aux 6", Route::Aux(5)),
    ("Aux 7", Route::Aux(6)),
    ("Aux 8", Route::Aux(7)),
];

const LEVEL: Range = Range::level(18.0);
const TUNE: Range = Range::linear(-1200.0, 1200.0, Unit::Cents);
const DELAY: Range = Range::skewed(0.0, 500.0, 1000.0 * LONGEST_DELAY_SECONDS, Unit::Milliseconds);
const SIGNED_PERCENT: Range = Range::linear(-100.0, 100.0, Unit::Percent);

pub(crate) fn declare(stage: &mut Declarations<PartialsSettings>) {
    let stretch = Range { min: -0.1, max: 0.1, unit: Unit::Plain, curve: Curve::FineNearZero(4.0) };
    stage
        .number("stretch", "Stretch", stretch, 0.0, |partials| &mut partials.stretch)
        .help("Moves the partials apart like stiffness does: 0.0001 is a guitar string, 0.001 a piano, 0.01 a bell.");
    stage
        .number("straighten", "Straighten", Range::PERCENT, 0.0, |partials| &mut partials.straighten)
        .help("Removes the string's own inharmonicity before the stretch.");
    stage
        .number("odd", "Odd", LEVEL, 0.0, |partials| &mut partials.odd_db)
        .help("The level of all odd partials, the first included.");
    stage.number("even", "Even", LEVEL, 0.0, |partials| &mut partials.even_db).help("The level of all even partials.");
    let tilt = Range::linear(-12.0, 12.0, Unit::DecibelsPerOctave);
    stage
        .number("tilt", "Tilt", tilt, 0.0, |partials| &mut partials.tilt_db_per_octave)
        .help("Brightens or darkens the note, counting from its first partial.");
    stage
        .number("spread", "Spread", Range::PERCENT, 0.0, |partials| &mut partials.spread)
        .help("Pans even partials left and odd ones right; the first stays in the middle.");
    stage
        .number("selectivity", "Selectivity", Range::PERCENT, 0.0, |partials| &mut partials.selectivity)
        .help("Narrower resonators take in less noise, but follow the string more slowly.");
    stage
        .switch("keep_lows", "Keep Lows", false, |partials| &mut partials.keep_lows)
        .help("Treats the low end of the residual as part of partial 1, so that attacks follow its route too.");
    let crossover = Range::skewed(40.0, 160.0, 640.0, Unit::Hertz);
    stage
        .number("crossover", "Crossover", crossover, 150.0, |partials| &mut partials.keep_lows_hz)
        .help("Where the low end that Keep Lows takes stops.")
        .used_when(|partials| partials.keep_lows);
    declare_source(stage);
    declare_time(stage);
    (0..STRIPS).for_each(|strip| declare_strip(stage, strip));
}

fn declare_time(stage: &mut Declarations<PartialsSettings>) {
    stage
        .number("sustain", "Sustain", SIGNED_PERCENT, 0.0, |partials| &mut partials.sustain)
        .help("At 100% a note holds its level until you damp it. At −100% it dies five times sooner.");
    let bloom = Range::skewed(0.0, 500.0, 2000.0, Unit::Milliseconds);
    stage.number("bloom", "Bloom", bloom, 0.0, |partials| &mut partials.bloom_seconds).help(
        "Each new note's partials swell in over this time, the higher ones later. Mute the residual to lose the pick.",
    );
    stage
        .switch("freeze", "Freeze", false, |partials| &mut partials.freeze)
        .help("Holds the notes that sound, or else the next that you play, while you go on over them.");
    stage
        .number("echo", "Echo", Range::linear(0.0, 90.0, Unit::Percent), 0.0, |partials| &mut partials.echo)
        .help("Repeats each delayed strip, at its own delay.")
        .used_when(|partials| partials.strips.iter().any(|strip| strip.delay_seconds > 0.0));
}

fn declare_source(stage: &mut Declarations<PartialsSettings>) {
    let sources = &[("Tracker", NoteSource::Tracker), ("MIDI", NoteSource::Midi), ("Fixed", NoteSource::Fixed)];
    stage
        .choice("source", "Source", sources, NoteSource::Tracker, |partials| &mut partials.source)
        .help("Whether the notes are found by ear, taken from the MIDI keys that are down, or one is set by hand.")
        .placed(Place::Heading);
    stage
        .integer("voices", "Voices", 1..=MAX_VOICES as i32, 6, |partials| &mut partials.voices)
        .help("How many notes are split at once. With 1, chords pass through unsplit.")
        .legacy_value(1.0)
        .used_when(|partials| partials.source != NoteSource::Fixed)
        .placed(Place::Heading);
    let ranges = &[("Full", PitchRange::Full), ("Guitar", PitchRange::Guitar), ("Bass", PitchRange::Bass)];
    stage
        .choice("range", "Range", ranges, PitchRange::Full, |partials| &mut partials.range)
        .help("The pitches that the tracker listens for: 27 to 1400 Hz, 53 to 1400 Hz, or 27 to 560 Hz.")
        .used_when(|partials| partials.source == NoteSource::Tracker)
        .placed(Place::HeadingMenu);
    stage
        .integer("note", "Note", 21..=96, 40, |partials| &mut partials.fixed_note)
        .shown_as_note()
        .help("The only note that is split while the source is Fixed.")
        .used_when(|partials| partials.source == NoteSource::Fixed)
        .placed(Place::Heading);
}

fn declare_strip(stage: &mut Declarations<PartialsSettings>, strip: usize) {
    let [gain, tune, pan, delay, route, mute, solo] =
        ["Gain", "Tune", "Pan", "Delay", "Route", "Mute", "Solo"].map(|control| match strip {
            UPPER => (format!("upper_{}", control.to_lowercase()), format!("Upper {control}")),
            RESIDUAL => (format!("residual_{}", control.to_lowercase()), format!("Residual {control}")),
            _ => (format!("{}{}", control.to_lowercase(), strip + 1), format!("{control} {}", strip + 1)),
        });
    let gain_help = match strip {
        UPPER => "The level of partials 17 to 64.",
        RESIDUAL => "The level of all that is no partial: attacks, noise, and notes that have no voice.",
        _ => "The level of this partial.",
    };
    stage
        .number(&gain.0, &gain.1, LEVEL, 0.0, move |partials| &mut partials.strips[strip].gain_db)
        .help(gain_help)
        .on_remote_page("Gains");
    if strip < UPPER {
        stage
            .number(&tune.0, &tune.1, TUNE, 0.0, move |partials| &mut partials.strips[strip].tune_cents)
            .help("Moves this partial up or down, after the stretch. 100 cents are a semitone.")
            .on_remote_page("Tunes");
    }
    stage
        .number(&pan.0, &pan.1, SIGNED_PERCENT, 0.0, move |partials| &mut partials.strips[strip].pan)
        .help("Places this strip between left, at −100%, and right. It adds to Spread.")
        .on_remote_page("Pans");
    stage
        .number(&delay.0, &delay.1, DELAY, 0.0, move |partials| &mut partials.strips[strip].delay_seconds)
        .help("Plays this strip so much later.")
        .on_remote_page("Delays");
    stage
        .choice(&route.0, &route.1, ROUTES, Route::Main, move |partials| &mut partials.strips[strip].route)
        .help("Main goes on down the chain, Direct skips the later stages, and Aux leaves on that output only.")
        .on_remote_page("Routes");
    stage
        .switch(&mute.0, &mute.1, false, move |partials| &mut partials.strips[strip].mute)
        .help("Silences this strip.")
        .on_remote_page("Mutes");
    stage
        .switch(&solo.0, &solo.1, false, move |partials| &mut partials.strips[strip].solo)
        .help("Silences the strips that are not soloed.")
        .on_remote_page("Solos");
}
