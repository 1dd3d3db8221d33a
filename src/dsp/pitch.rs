//! Hertz, cents, MIDI numbers and note names, with A4 at 440 Hz.

const NAMES: [&str; 12] = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"];

pub(crate) fn hz_from_midi(midi: f64) -> f64 {
    440.0 * ((midi - 69.0) / 12.0).exp2()
}

pub(crate) fn midi_from_hz(hz: f64) -> f64 {
    69.0 + 12.0 * (hz / 440.0).log2()
}

/// How far `hz` lies above `reference_hz`.
pub(crate) fn cents(hz: f64, reference_hz: f64) -> f64 {
    1200.0 * (hz / reference_hz).log2()
}

/// The name without its octave, such as `Eb`.
pub(crate) fn pitch_class_name(midi: i32) -> &'static str {
    NAMES[midi.rem_euclid(12) as usize]
}

/// Such as `E2`. Middle C is `C4`.
pub(crate) fn note_name(midi: i32) -> String {
    format!("{}{}", pitch_class_name(midi), midi.div_euclid(12) - 1)
}

/// The MIDI number of a name such as `E2`, `f#3` or `B♭1`.
pub(crate) fn parse_note_name(text: &str) -> Option<i32> {
    let mut characters = text.trim().chars();
    let natural = "c d ef g a b".find(characters.next().filter(char::is_ascii_alphabetic)?.to_ascii_lowercase())?;
    let rest = characters.as_str();
    let (accidental, octave) = match (rest.strip_prefix(['#', '♯']), rest.strip_prefix(['b', 'B', '♭'])) {
        (Some(octave), _) => (1, octave),
        (_, Some(octave)) => (-1, octave),
        _ => (0, rest),
    };
    Some(12 * (i32::from(octave.trim().parse::<i8>().ok()?) + 1) + natural as i32 + accidental)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_note_name_reads_back() {
        for midi in 0..128 {
            assert_eq!(parse_note_name(&note_name(midi)), Some(midi));
        }
        assert_eq!(parse_note_name("d♯2"), Some(39));
        assert_eq!(parse_note_name("H2"), None);
    }
}
