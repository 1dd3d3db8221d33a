//! The note's spectrum on a linear axis, its overlays, and the values that can be set by hand.

use egui::{Color32, Rect, Stroke, Ui};

use super::measurement::{Measured, Meter};
use crate::analysis::tone::{HIGHEST_F0_HZ, LOWEST_F0_HZ, MOST_PARTIALS, Model, Settings, Tone};
use crate::dsp::level::db_from_gain;
use crate::editor::theme;
use crate::editor::widgets::{Axis, Button, Control, Cut, Graph, ROW, Zoom, field};
use crate::params::{Kind, Range, Unit};

const DEPTH_DB: f32 = 96.0;
/// A partial's number is shown if it has this many points to itself.
const NUMBER_WIDTH: f32 = 17.0;
/// What a double-click sets a field to.
const AUTOMATIC: f32 = f32::NAN;

const PITCHES: &Kind = &Kind::Number(Range::skewed(LOWEST_F0_HZ as f32, 220.0, HIGHEST_F0_HZ as f32, Unit::Hertz));
pub(super) const STIFFNESSES: &Kind = &Kind::Number(Range::skewed(0.0, 5e-4, Model::HIGHEST_B as f32, Unit::Plain));
const COUNTS: &Kind = &Kind::Integer { min: 3, max: MOST_PARTIALS as i32, is_note: false };

const OVERLAYS: [(&str, &str, Color32); 3] = [
    ("Partials", "Lines where the fit predicts partials, and dots where they were found.", theme::BRAND),
    ("Phantoms", "Sum tones just under a partial, which the fit leaves out. Zoom in to see the gap.", theme::VIOLET),
    ("Channels", "The lab's channels: one for each partial.", theme::GOOD),
];

pub(super) struct SpectrumPage {
    pub zoom: Zoom,
    /// By `OVERLAYS`.
    shown: [bool; 3],
}

impl Default for SpectrumPage {
    fn default() -> Self {
        Self { zoom: Zoom::default(), shown: [true, true, false] }
    }
}

impl SpectrumPage {
    pub(super) fn show(&mut self, ui: &mut Ui, mut rect: Rect, meter: &mut Meter, measured: &Measured) {
        let (tone, mut row) = (&measured.tone, rect.cut_bottom(ROW));
        for ((text, help, color), is_shown) in OVERLAYS.into_iter().zip(&mut self.shown) {
            *is_shown ^= Button::new(text, help).latched(*is_shown, color).show(ui, row.cut_left(84.0));
        }
        overrides(ui, row, &mut meter.settings, tone);

        let nyquist_hz = 0.5 * measured.recording.rate as f32;
        let usual = 0.0..(tone.model.hz(tone.count + 1) as f32).min(nyquist_hz);
        let top_db = tone.partials.iter().map(|partial| partial.db as f32).fold(-80.0, f32::max) + 14.0;
        let (across, up) = (Axis::linear(self.zoom.span(usual), " Hz"), Axis::linear(top_db - DEPTH_DB..top_db, " dB"));
        let graph = Graph::new(ui, rect, "Spectrum", across, up);
        let [shows_partials, shows_phantoms, shows_channels] = self.shown;
        if shows_channels {
            for edges in measured.crossovers_hz.windows(2).step_by(2) {
                graph.band(edges[0] as f32, edges[1] as f32, theme::GOOD.gamma_multiply(0.09));
            }
        }
        for n in (1..=tone.count).filter(|_| shows_partials) {
            let x = graph.pos(tone.model.hz(n) as f32, 0.0).x;
            graph.painter.vline(x, graph.rect.y_range(), Stroke::new(1.0, theme::BRAND.gamma_multiply(0.22)));
        }
        if let Some(other) = &meter.compared {
            graph.line(&trace(&graph, other), 1.0, theme::CONTRAST.gamma_multiply(0.8));
        }
        let points = trace(&graph, tone);
        graph.fill(&points, graph.y.min, theme::MUTED);
        graph.line(&points, 1.0, theme::MUTED);
        for phantom in tone.phantoms.iter().filter(|_| shows_phantoms) {
            graph.stem(phantom.hz as f32, graph.y.min, phantom.db as f32, theme::VIOLET);
        }
        let spacing = graph.rect.width() * tone.model.f0_hz as f32 / (graph.x.max - graph.x.min);
        for partial in tone.partials.iter().filter(|_| shows_partials) {
            let (hz, db) = (partial.hz as f32, partial.db as f32);
            if partial.used {
                graph.dot(hz, db, theme::BRAND)
            } else {
                graph.ring(hz, db, theme::BRAND)
            }
            if partial.n % (NUMBER_WIDTH / spacing).ceil().max(1.0) as usize == 0 {
                graph.tag(hz, db, &partial.n.to_string(), theme::BRAND);
            }
        }
        let pointed = ui.ctx().pointer_hover_pos().filter(|_| ui.rect_contains_pointer(graph.rect));
        let remark = pointed.and_then(|pointer| nearest(tone, graph.value_at(pointer)[0].into()));
        graph.remark(
            ui,
            remark.as_deref().unwrap_or("Scroll to zoom"),
            if remark.is_some() { theme::TEXT } else { theme::FAINT },
        );
        self.zoom.steer(ui, &graph, "Spectrum zoom", 20.0, nyquist_hz);
    }
}

fn trace(graph: &Graph, tone: &Tone) -> Vec<[f32; 2]> {
    let peaks = graph.peaks(&tone.spectrum.amplitudes, tone.spectrum.step_hz as f32).into_iter();
    peaks.map(|[hz, amplitude]| [hz, db_from_gain(amplitude).max(graph.y.min - 3.0)]).collect()
}

/// The partial or phantom nearest to `hz`, in words.
fn nearest(tone: &Tone, hz: f64) -> Option<String> {
    let partials = tone.partials.iter().map(|partial| ("Partial", partial.n, partial.hz, partial.db));
    let phantoms = tone.phantoms.iter().map(|phantom| ("Phantom under partial", phantom.n, phantom.hz, phantom.db));
    let (kind, n, hz, db) = partials.chain(phantoms).min_by(|a, b| (a.2 - hz).abs().total_cmp(&(b.2 - hz).abs()))?;
    Some(format!("{kind} {n}: {hz:.2} Hz, {db:.1} dB").replace('-', "−"))
}

fn overrides(ui: &mut Ui, mut row: Rect, settings: &mut Settings, tone: &Tone) {
    let automatic = Settings { segment: settings.segment, note_hz: settings.note_hz, ..Settings::default() };
    let reset = Button::new("Automatic", "Drops the values that were set by hand.").enabled(*settings != automatic);
    if reset.show(ui, row.cut_right(86.0)) {
        *settings = automatic;
    }
    let mut edit = |[name, label, help]: [&str; 3], kind, by_hand: Option<f64>, fitted: f64| {
        let accent = if by_hand.is_some() { theme::BRAND } else { theme::HOVERED };
        let control = Control { label, accent, ..Control::local(name, help, kind, AUTOMATIC) };
        let typed = control.edit(ui, row.cut_right(120.0), field, by_hand.unwrap_or(fitted) as f32);
        typed.map_or(by_hand, |value| (!value.is_nan()).then_some(value.into()))
    };
    let words = ["Partial count", "Partials", "Sets the number of partials by hand."];
    let count = edit(words, COUNTS, settings.partials.map(|count| count as f64), tone.count as f64);
    settings.partials = count.map(|count| count as usize);
    settings.b = edit(["B by hand", "B", "Sets B by hand."], STIFFNESSES, settings.b, tone.model.b);
    settings.f0_hz = edit(["f0 by hand", "f0", "Sets f0 by hand."], PITCHES, settings.f0_hz, tone.model.f0_hz);
}
