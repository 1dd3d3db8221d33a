//! Octave: each voice's level over the spectrum.

use egui::{Rect, Stroke, Ui, Vec2};

use crate::dsp::pitch::hz_from_midi;
use crate::editor::instance::Instance;
use crate::editor::play::face::{Face, Pen, sine};
use crate::editor::play::graphs::{AUDIBLE_HZ, response_graph};
use crate::editor::theme;
use crate::engine::StageId;

const FLOOR_DB: f32 = -48.0;

#[derive(Default)]
pub(super) struct Octave;

impl Face for Octave {
    fn emblem(&self, pen: &Pen) {
        pen.faint_wave(|x| 0.6 * sine(2.0 * x));
        pen.wave(sine);
    }

    fn show(&mut self, ui: &mut Ui, rect: Rect, instance: &mut Instance) {
        let (live, octave) = (&mut instance.live, &instance.edits.settings().octave);
        let accent = theme::accent(StageId::Octave);
        let graph = response_graph(ui, rect, "Voices", live, FLOOR_DB..18.0);
        let tone_db = |hz: f32| -10.0 * (1.0 + (hz / octave.tone_hz).powi(4)).log10();
        graph.line(&graph.sample(tone_db), 1.2, accent.gamma_multiply(0.5));
        let hz = hz_from_midi(live.tuner.midi.unwrap_or(57.0)) as f32;
        let [down2, down1, up1, up2] = octave.voices_db;
        let voices = [
            ("Down 2", 0.25, down2),
            ("Down 1", 0.5, down1),
            ("Dry", 1.0, octave.dry_db),
            ("Up 1", 2.0, up1),
            ("Up 2", 4.0, up2),
        ];
        for (name, ratio, db) in voices {
            let (hz, is_dry) = ((ratio * hz).max(AUDIBLE_HZ.start), ratio == 1.0);
            let db = (db + if is_dry { 0.0 } else { tone_db(hz) }).max(FLOOR_DB + 0.7);
            let color = if is_dry { theme::TEXT } else { accent };
            let bar = Rect::from_two_pos(graph.pos(hz, db), graph.pos(hz, FLOOR_DB)).expand2(Vec2::X * 9.0);
            graph.painter.rect_filled(bar, 3.0, color.gamma_multiply(0.4));
            graph.painter.hline(bar.x_range(), bar.top(), Stroke::new(2.5, color));
            if ratio * hz_from_midi(live.tuner.midi.unwrap_or(57.0)) as f32 >= AUDIBLE_HZ.start {
                graph.tag(hz, db, name, color);
            }
        }
        graph.legend(ui, &[("Output", theme::FAINT), ("Tone", accent)]);
    }
}
