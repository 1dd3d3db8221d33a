//! The string calculator, and the intervals that suit the current stretch.

use egui::{Align2, Rect, Ui};

use super::measurement::Measured;
use super::use_as_stretch;
use crate::analysis::tone::likeness;
use crate::analysis::tone::string::{Material, Wire};
use crate::dsp::pitch::{hz_from_midi, midi_from_hz, note_name};
use crate::editor::edits::param;
use crate::editor::instance::Instance;
use crate::editor::intervals::Intervals;
use crate::editor::theme;
use crate::editor::widgets::{Button, Control, Cut, ROW, field, figure, label, pick, scientific, signed};
use crate::params::{Kind, Range, Unit};

const MATERIALS: [(&str, Material); 3] =
    [("Steel", Material::STEEL), ("Brass", Material::BRASS), ("Nylon", Material::NYLON)];
const LENGTHS: &Kind = &Kind::Number(Range::skewed(10.0, 800.0, 10_000.0, Unit::Plain));
const DIAMETERS: &Kind = &Kind::Number(Range::skewed(0.05, 0.6, 8.0, Unit::Plain));
const TENSIONS: &Kind = &Kind::Number(Range::skewed(0.1, 150.0, 10_000.0, Unit::Plain));
const NOTES: &Kind = &Kind::Integer { min: 21, max: 108, is_note: true };
/// The intervals stand on A2 until a note is measured.
const USUAL_MIDI: f64 = 45.0;

pub(super) struct StringsPage {
    length_mm: f32,
    diameter_mm: f32,
    material: Material,
    is_wound: bool,
    note: f32,
    tension_n: f32,
    intervals: Intervals,
}

impl Default for StringsPage {
    /// A guitar's plain G string.
    fn default() -> Self {
        let intervals = Intervals::default();
        Self {
            length_mm: 648.0,
            diameter_mm: 0.432,
            material: Material::STEEL,
            is_wound: false,
            note: 55.0,
            tension_n: 75.0,
            intervals,
        }
    }
}

impl StringsPage {
    pub(super) fn show(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance, measured: Option<&Measured>) {
        self.calculator(ui, rect.cut_left(270.0), instance);
        rect.min.x += 8.0;
        let midi = measured.map_or(USUAL_MIDI, |measured| midi_from_hz(measured.tone.model.f0_hz).round());
        let (lower_hz, stretch) = (hz_from_midi(midi), instance.edits.settings().partials.stretch.into());
        let mut foot = rect.cut_bottom(46.0);
        instance.edits.bind(ui, foot.cut_left(140.0).middle(ROW), param("partials.stretch"), field);
        let title = format!("Intervals above {}, at the current stretch", note_name(midi as i32));
        self.intervals.show_large(ui, rect, &title, lower_hz, stretch);
        let dips = self.intervals.curve(lower_hz, stretch).best.iter().map(|dip| {
            let (name, cents) = dip.tempered();
            format!("{name} {}¢", signed(cents, 0)).replace(' ', "\u{a0}")
        });
        let text = format!("Sweet, against the frets: {}", dips.collect::<Vec<_>>().join(",  "));
        label(ui, foot, Align2::LEFT_CENTER, &text, theme::CAPTION);
    }

    fn calculator(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance) {
        label(ui, rect.cut_top(24.0), Align2::LEFT_CENTER, "String calculator", theme::TITLE);
        let (usual, mut row) = (Self::default(), rect.cut_top(ROW));
        let wound = Button::new("Wound", "A winding adds mass, so the tension cannot be told from the note.");
        self.is_wound ^= wound.latched(self.is_wound, theme::BRAND).show(ui, row.cut_right(70.0));
        pick(ui, row, "Material", "What the string, or its core, is made of.", &MATERIALS, &mut self.material);
        let mut edit = |name, help, kind, default, value: &mut f32| {
            *value =
                Control::local(name, help, kind, default).edit(ui, rect.cut_top(ROW), field, *value).unwrap_or(*value);
        };
        edit(
            "Length, mm",
            "The length that vibrates: 25.5 in is 648 mm.",
            LENGTHS,
            usual.length_mm,
            &mut self.length_mm,
        );
        let diameter = if self.is_wound { "Core diameter, mm" } else { "Diameter, mm" };
        edit(diameter, "A gauge of 0.010 in is 0.254 mm.", DIAMETERS, usual.diameter_mm, &mut self.diameter_mm);
        if self.is_wound {
            edit(
                "Tension, N",
                "From the maker's table: 1 lbf is 4.448 N.",
                TENSIONS,
                usual.tension_n,
                &mut self.tension_n,
            );
        } else {
            edit("Tuned to", "The open string's note.", NOTES, usual.note, &mut self.note);
        }

        let [length_m, diameter_m] = [self.length_mm, self.diameter_mm].map(|mm| 1e-3 * f64::from(mm));
        let wire = Wire { length_m, diameter_m, material: self.material };
        let tension_n =
            if self.is_wound { self.tension_n.into() } else { wire.plain_tension_n(hz_from_midi(self.note.into())) };
        let b = wire.b(tension_n);
        figure(ui, rect.cut_top(80.0), &format!("B at a tension of {tension_n:.1} N"), &scientific(b), &likeness(b));
        let button = Button::new("Play this string", "Puts this B on the Partials stage, with Straighten at 100%.");
        if button.show(ui, rect.cut_top(30.0)) {
            use_as_stretch(instance, b);
        }
    }
}
