//! A colour for each sounding note, which it keeps while others come and go.

use egui::Color32;

use crate::dsp::pitch::cents;
use crate::editor::theme;
use crate::partials::{MAX_VOICES, Reading};

/// A bend moves less than this between two frames.
const SAME_NOTE_CENTS: f64 = 70.0;

#[derive(Default)]
pub(super) struct NoteColors {
    /// By colour: the pitch that had it in the last frame.
    wearers_hz: [Option<f32>; MAX_VOICES],
}

impl NoteColors {
    pub(super) fn assign<'a>(&mut self, readings: &'a [Reading]) -> Vec<(&'a Reading, Color32)> {
        let mut last = std::mem::take(&mut self.wearers_hz);
        let mut keep = |reading: &Reading| {
            let is_same = |hz: f32| cents(reading.f0_hz.into(), hz.into()).abs() < SAME_NOTE_CENTS;
            let place = last.iter().position(|hz| hz.is_some_and(is_same))?;
            (last[place], self.wearers_hz[place]) = (None, Some(reading.f0_hz));
            Some(place)
        };
        let kept: Vec<Option<usize>> = readings.iter().map(&mut keep).collect();
        let dress = |(reading, kept): (&'a Reading, Option<usize>)| {
            let place = kept.or_else(|| self.wearers_hz.iter().position(Option::is_none))?;
            self.wearers_hz[place] = Some(reading.f0_hz);
            Some((reading, theme::NOTES[place]))
        };
        readings.iter().zip(kept).filter_map(dress).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::partials::MAX_PARTIALS;

    #[test]
    fn a_note_keeps_its_colour_through_a_bend_and_when_a_lower_one_joins() {
        let mut colors = NoteColors::default();
        let mut show = |pitches: &[f32]| {
            let reading =
                |&f0_hz| Reading { f0_hz, b: 0.0, lock: 1.0, power: 1.0, partials: [Default::default(); MAX_PARTIALS] };
            let readings: Vec<Reading> = pitches.iter().map(reading).collect();
            colors.assign(&readings).into_iter().map(|(_, color)| color).collect::<Vec<_>>()
        };
        let [first, second, third, ..] = theme::NOTES;
        assert_eq!(show(&[220.0, 330.0]), [first, second]);
        assert_eq!(show(&[110.0, 220.0, 338.0]), [third, first, second]);
        assert_eq!(show(&[346.0, 440.0]), [second, first]);
    }
}
