//! The lab's edits, as controls.

use egui::{Align2, Rect, Ui};

use crate::analysis::tone::Model;
use crate::analysis::tone::lab::{Edit, Resynthesis, Shape, Source};
use crate::dsp::level::{db_from_gain, gain_from_db};
use crate::editor::theme;
use crate::editor::tone::spectrum::STIFFNESSES;
use crate::editor::widgets::{Button, Control, Cut, ROW, field, label, pick};
use crate::params::{Kind, Range, Unit};

const GAINS: &Kind = &Kind::Number(Range::linear(-60.0, 24.0, Unit::Decibels));
const NOISES: &Kind = &Kind::Number(Range::linear(0.0, 200.0, Unit::Percent));
const SHIFTS: &Kind = &Kind::Integer { min: -24, max: 24, is_note: false };
const DAMPINGS: &Kind = &Kind::Number(Range::linear(0.0, 120.0, Unit::Plain));

const SOURCES: [(&str, Source); 3] =
    [("Recording", Source::Recording), ("Sinusoid", Source::Sinusoid), ("Noise", Source::Noise)];
const SHAPES: [(&str, Shape); 2] = [("Measured", Shape::Measured), ("Fitted", Shape::Fitted)];

/// A mute keeps the gain that it will go back to.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Strip {
    edit: Edit,
    is_muted: bool,
}

fn adjust(ui: &mut Ui, rect: Rect, control: Control, value: &mut f32) {
    *value = control.edit(ui, rect, field, *value).unwrap_or(*value);
}

impl Strip {
    pub(super) fn edit(&self) -> Edit {
        Edit { gain: if self.is_muted { 0.0 } else { self.edit.gain }, ..self.edit }
    }

    /// Three rows.
    pub(super) fn show(&mut self, ui: &mut Ui, rect: &mut Rect, is_rebuilt: bool) {
        let (edit, mut row) = (&mut self.edit, rect.cut_top(ROW));
        let mute = Button::new("Mute", "Silences this channel.").latched(self.is_muted, theme::ALARM);
        self.is_muted ^= mute.show(ui, row.cut_right(64.0));
        let gain = Control { label: "Gain", ..Control::local("Channel gain", "Scales this channel.", GAINS, 0.0) };
        edit.gain = gain.edit(ui, row, field, GAINS.tidy(db_from_gain(edit.gain))).map_or(edit.gain, gain_from_db);
        let help = "Keeps the channel as recorded, or replaces it with a sinusoid or with its own noise.";
        pick(ui, rect.cut_top(ROW), "Channel source", help, &SOURCES, &mut edit.source);
        let mut row = rect.cut_top(ROW);
        if edit.source != Source::Recording || is_rebuilt {
            let help = "The envelope that the sinusoid or the noise follows.";
            pick(ui, row.cut_left(144.0), "Channel envelope", help, &SHAPES, &mut edit.shape);
        } else {
            label(ui, row, Align2::LEFT_CENTER, "It plays as it was recorded.", theme::CAPTION.colored(theme::FAINT));
        }
        if edit.source == Source::Sinusoid || (is_rebuilt && edit.source == Source::Recording) {
            let noise = Control::local("Added noise", "Adds noise from the same band to the sinusoid.", NOISES, 0.0);
            let percent = Control { label: "Noise", ..noise }.edit(ui, row, field, NOISES.tidy(100.0 * edit.noise));
            edit.noise = percent.map_or(edit.noise, |percent| percent / 100.0);
        }
    }
}

/// The whole note from sinusoids, at another B or pitch.
#[derive(Default)]
pub(super) struct Rebuild {
    pub is_on: bool,
    /// The measured one, until it is set.
    b: Option<f32>,
    semitones: f32,
    damping_db_per_s: f32,
}

impl Rebuild {
    pub(super) fn resynthesis(&self, from: Model) -> Option<Resynthesis> {
        let f0_hz = from.f0_hz * (f64::from(self.semitones) / 12.0).exp2();
        let to = Model { f0_hz, b: self.b.map_or(from.b, f64::from) };
        self.is_on.then_some(Resynthesis { from, to, damping_db_per_s: self.damping_db_per_s.into() })
    }

    /// Two rows.
    pub(super) fn show(&mut self, ui: &mut Ui, rect: &mut Rect, measured: Model) {
        let ([switch, stiffness], [shift, damping]) = (rect.cut_top(ROW).columns(), rect.cut_top(ROW).columns());
        let button = Button::new("Resynthesise", "Rebuilds every partial as a sinusoid, at another B or pitch.");
        self.is_on ^= button.latched(self.is_on, theme::CONTRAST).show(ui, switch);
        if self.is_on {
            let b = Control {
                label: "B",
                ..Control::local("New B", "The rebuilt note's B.", STIFFNESSES, measured.b as f32)
            };
            self.b = b.edit(ui, stiffness, field, self.b.unwrap_or(b.default)).or(self.b);
            adjust(ui, shift, Control::local("Semitones", "Moves the rebuilt note.", SHIFTS, 0.0), &mut self.semitones);
            let help = "Extra decay for weak upper partials, in dB a second.";
            adjust(ui, damping, Control::local("Damping", help, DAMPINGS, 0.0), &mut self.damping_db_per_s);
        } else {
            let hint = "Rebuild it at another B or another pitch.";
            label(ui, shift.union(damping), Align2::LEFT_CENTER, hint, theme::CAPTION.colored(theme::FAINT));
        }
    }
}
