//! The keys of a Standard MIDI File, at their times.

use std::collections::{BTreeSet, VecDeque};
use std::io::Read;
use std::path::Path;

use midly::{Format, MetaMessage, MidiMessage, Smf, Timing, TrackEventKind};

use crate::engine::Engine;
use crate::output_file::open_input;
use crate::partials::KeyEvent;

const LARGEST_MEGABYTES: u64 = 16;
/// 120 bpm, until the file says otherwise.
const FIRST_MICROSECONDS_PER_BEAT: f64 = 500_000.0;
/// Channel 10, counted from 0.
const DRUMS: u8 = 9;
const ALL_SOUND_OFF: u8 = 120;
const ALL_NOTES_OFF: u8 = 123;

/// The events still to be played, each with its time in seconds.
#[derive(Clone, Default)]
pub(super) struct Performance(VecDeque<(f64, KeyEvent)>);

impl Performance {
    pub(super) fn load(path: &Path) -> Result<Self, String> {
        let (mut bytes, limit) = (Vec::new(), LARGEST_MEGABYTES << 20);
        let read = open_input(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes));
        let performance = match read {
            Err(error) => Err(error.to_string()),
            Ok(length) if length as u64 > limit => Err(format!("a MIDI file may have {LARGEST_MEGABYTES} MB at most")),
            Ok(_) => Self::parse(&bytes).map_err(str::to_owned),
        };
        performance.map_err(|cause| format!("cannot read {}: {cause}", path.display()))
    }

    /// Hands over the keys that are due at this sample. Returns the sample of the next ones.
    pub(super) fn play(&mut self, sample: usize, rate: f32, engine: &mut Engine) -> usize {
        let sample_at = |seconds: f64| (seconds * f64::from(rate)).round() as usize;
        while let Some((_, event)) = self.0.pop_front_if(|(seconds, _)| sample_at(*seconds) <= sample) {
            engine.handle_key(event);
        }
        self.0.front().map_or(usize::MAX, |&(seconds, _)| sample_at(seconds))
    }

    fn parse(bytes: &[u8]) -> Result<Self, &'static str> {
        const NO_MIDI: &str = "it is no Standard MIDI File, or its header is damaged";
        let Smf { header, tracks } = Smf::parse(bytes).map_err(|_| NO_MIDI)?;
        let (mut timeline, mut tick) = (Vec::new(), 0);
        for (number, track) in tracks.iter().enumerate() {
            if header.format != Format::Sequential {
                tick = 0;
            }
            for event in track {
                tick += u64::from(event.delta.as_int());
                timeline.push((tick, number, event.kind));
            }
        }
        timeline.sort_by_key(|&(tick, ..)| tick);
        let is_tuned = |kind| matches!(kind, TrackEventKind::Midi { channel, message: MidiMessage::NoteOn { .. } } if channel != DRUMS);
        let skips_drums = timeline.iter().any(|&(.., kind)| is_tuned(kind));
        let mut hands = Hands::default();

        let (mut events, mut seconds, mut last_tick, mut tempo) =
            (VecDeque::new(), 0.0, 0, FIRST_MICROSECONDS_PER_BEAT);
        for (tick, track, kind) in timeline {
            let tick_seconds = match header.timing {
                Timing::Metrical(ticks) => 1e-6 * tempo / f64::from(ticks.as_int()),
                Timing::Timecode(frames, ticks) => (f64::from(frames.as_f32()) * f64::from(ticks)).recip(),
            };
            if !tick_seconds.is_finite() {
                return Err(NO_MIDI);
            }
            seconds += (tick - std::mem::replace(&mut last_tick, tick)) as f64 * tick_seconds;
            match kind {
                TrackEventKind::Meta(MetaMessage::Tempo(microseconds)) => tempo = microseconds.as_int().into(),
                TrackEventKind::Midi { channel, message } if !(skips_drums && channel == DRUMS) => {
                    hands.play((track, channel.as_int()), message, |event| events.push_back((seconds, event)));
                }
                _ => {}
            }
        }
        if !events.iter().any(|(_, event)| matches!(event, KeyEvent::Down(_))) {
            return Err("it holds no notes");
        }
        if tracks
            .iter()
            .any(|track| track.last().map(|event| event.kind) != Some(TrackEventKind::Meta(MetaMessage::EndOfTrack)))
        {
            eprintln!("note: a track of the MIDI file breaks off; playing what comes before the break");
        }
        Ok(Self(events))
    }
}

/// A track and a channel.
type Part = (usize, u8);

/// Which parts hold which keys. A key goes up when the last of them lets go.
#[derive(Default)]
struct Hands(BTreeSet<(u8, Part)>);

impl Hands {
    fn play(&mut self, part: Part, message: MidiMessage, mut send: impl FnMut(KeyEvent)) {
        let released = match message {
            MidiMessage::NoteOn { key, vel } if vel > 0 => {
                self.0.insert((key.as_int(), part));
                return send(KeyEvent::Down(key.as_int()));
            }
            MidiMessage::NoteOn { key, .. } | MidiMessage::NoteOff { key, .. } => key.as_int()..=key.as_int(),
            MidiMessage::Controller { controller, .. }
                if controller == ALL_SOUND_OFF || controller == ALL_NOTES_OFF =>
            {
                0..=127
            }
            _ => return,
        };
        for key in released {
            if self.0.remove(&(key, part)) && self.0.range((key, (0, 0))..(key + 1, (0, 0))).next().is_none() {
                send(KeyEvent::Up(key));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file(format: u8, division: [u8; 2], tracks: &[&[u8]]) -> Vec<u8> {
        let mut bytes = [&b"MThd\0\0\0\x06\0"[..], &[format, 0, tracks.len() as u8], &division].concat();
        for track in tracks {
            bytes.extend([&b"MTrk\0\0\0"[..], &[track.len() as u8 + 4], track, b"\0\xff\x2f\0"].concat());
        }
        bytes
    }

    fn milliseconds(bytes: &[u8]) -> Vec<(f64, KeyEvent)> {
        Performance::parse(bytes)
            .unwrap()
            .0
            .into_iter()
            .map(|(seconds, event)| ((1e3 * seconds).round(), event))
            .collect()
    }

    /// Down after 100 ticks, and up after 100 more, by running status and a velocity of 0.
    const KEY: &[u8] = &[100, 0x90, 45, 80, 100, 45, 0];

    #[test]
    fn a_tempo_change_in_one_track_moves_the_keys_of_another() {
        let half_speed: &[u8] = &[100, 0xff, 0x51, 3, 0x0f, 0x42, 0x40];
        let expected = [(500.0, KeyEvent::Down(45)), (1500.0, KeyEvent::Up(45))];
        assert_eq!(milliseconds(&file(1, [0, 100], &[half_speed, KEY])), expected);
    }

    #[test]
    fn timecode_counts_frames_and_the_tracks_of_format_2_follow_each_other() {
        let events = milliseconds(&file(2, [-25_i8 as u8, 40], &[KEY, &[50, 0x90, 50, 80]]));
        assert_eq!(events, [(100.0, KeyEvent::Down(45)), (200.0, KeyEvent::Up(45)), (250.0, KeyEvent::Down(50))]);
    }

    #[test]
    fn a_key_stays_down_while_any_part_holds_it_and_drums_take_no_voice() {
        let longer: &[u8] = &[0, 0x99, 36, 80, 127, 0x91, 45, 80, 123, 0xb1, ALL_NOTES_OFF, 0];
        let events = milliseconds(&file(1, [0, 100], &[KEY, longer]));
        assert_eq!(events, [(500.0, KeyEvent::Down(45)), (635.0, KeyEvent::Down(45)), (1250.0, KeyEvent::Up(45))]);
    }

    #[test]
    fn a_damaged_file_is_refused_or_played_in_order() {
        for damaged in crate::testing::mangled_copies(&file(1, [0, 100], &[KEY, KEY])).take(3000) {
            let events = Performance::parse(&damaged).unwrap_or_default().0;
            assert!(events.iter().map(|(seconds, _)| seconds).is_sorted(), "{damaged:?}");
        }
    }
}
