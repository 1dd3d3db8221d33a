//! The melody and chords as a Standard MIDI File.

use midly::{Format, Header, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};

use super::{Harmony, Triad};

/// The take's own tempo is not known, so the file keeps its times at 120 beats a minute.
const MICROSECONDS_PER_BEAT: u32 = 500_000;
const TICKS_PER_BEAT: u16 = 480;
/// C3. Each chord is written in root position in the octave above.
const LOWEST_CHORD_ROOT: u8 = 48;
const CHORD_VELOCITY: u8 = 72;
const LOUDEST_VELOCITY: f32 = 112.0;

struct Held {
    start_s: f64,
    end_s: f64,
    midi: u8,
    velocity: u8,
}

impl Harmony {
    /// Format 1: a track for the tempo and key, then "Melody" on channel 1 and "Chords" on channel 2.
    pub(crate) fn to_midi(&self) -> Vec<u8> {
        let loudest_db = self.melody.iter().map(|note| note.db).fold(f32::MIN, f32::max);
        let melody = self.melody.iter().map(|note| {
            // General MIDI instruments play 40 dB softer at a tenth of the velocity.
            let velocity = (LOUDEST_VELOCITY * 10_f32.powf((note.db - loudest_db) / 40.0)).max(1.0) as u8;
            Held { start_s: note.start_s, end_s: note.end_s, midi: note.midi, velocity }
        });
        let chords = self.chords.iter().filter_map(|chord| Some((chord, chord.triad?))).flat_map(|(chord, triad)| {
            triad.intervals().map(|interval| Held {
                start_s: chord.start_s,
                end_s: chord.end_s,
                midi: LOWEST_CHORD_ROOT + triad.root + interval,
                velocity: CHORD_VELOCITY,
            })
        });
        let settings =
            [Some(MetaMessage::Tempo(MICROSECONDS_PER_BEAT.into())), self.key.map(|key| key_signature(key.tonic))];

        let mut file = Smf::new(Header::new(Format::Parallel, Timing::Metrical(TICKS_PER_BEAT.into())));
        file.tracks = vec![
            track(settings.into_iter().flatten().map(|setting| (0, TrackEventKind::Meta(setting))).collect()),
            track(note_events(b"Melody", 0, melody)),
            track(note_events(b"Chords", 1, chords)),
        ];
        let mut bytes = Vec::new();
        file.write_std(&mut bytes).expect("three tracks fit in memory");
        bytes
    }
}

fn key_signature(key: Triad) -> MetaMessage<'static> {
    let relative_major = key.root + if key.is_minor { 3 } else { 0 };
    // Each fifth up adds a sharp, from five flats to six sharps.
    MetaMessage::KeySignature(((7 * relative_major + 5) % 12) as i8 - 5, key.is_minor)
}

type Timed = (u32, TrackEventKind<'static>);

fn note_events(name: &'static [u8], channel: u8, notes: impl Iterator<Item = Held>) -> Vec<Timed> {
    let tick = |seconds: f64| (seconds * 1e6 / f64::from(MICROSECONDS_PER_BEAT) * f64::from(TICKS_PER_BEAT)) as u32;
    let event = |message| TrackEventKind::Midi { channel: channel.into(), message };
    let mut events = vec![(0, TrackEventKind::Meta(MetaMessage::TrackName(name)))];
    for Held { start_s, end_s, midi, velocity } in notes {
        events.push((tick(start_s), event(MidiMessage::NoteOn { key: midi.into(), vel: velocity.into() })));
        events.push((tick(end_s), event(MidiMessage::NoteOff { key: midi.into(), vel: 0.into() })));
    }
    events
}

fn track(mut events: Vec<Timed>) -> Vec<TrackEvent<'static>> {
    // The sort is stable, so a note that ends where the next begins is released first.
    events.sort_by_key(|&(tick, _)| tick);
    events.push((events.last().map_or(0, |&(tick, _)| tick), TrackEventKind::Meta(MetaMessage::EndOfTrack)));
    let mut previous = 0;
    let relative =
        |(tick, kind): Timed| TrackEvent { delta: (tick - std::mem::replace(&mut previous, tick)).into(), kind };
    events.into_iter().map(relative).collect()
}
