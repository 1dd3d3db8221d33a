//! A built-in amplifier's valves, which glow as hard as the playing drives them.

use egui::{Align2, CornerRadius, Painter, Pos2, Rect, Stroke, StrokeKind, Ui, vec2};

use crate::dsp::level::{db_from_gain, gain_from_db};
use crate::editor::instance::Instance;
use crate::editor::theme;
use crate::editor::widgets::{Cut, GAP, label, paint_text, well};
use crate::engine::StageId;

/// The drives at which a valve's glass is empty and full.
const GLOW_DB: [f32; 2] = [-24.0, 18.0];

/// Draws a valve of this height, and returns its glass with the rounding of that.
pub(super) fn outline(painter: &Painter, centre: Pos2, height: f32, stroke: Stroke) -> (Rect, CornerRadius) {
    let whole = Rect::from_center_size(centre, vec2(0.5 * height, height));
    let (glass, dome) = (whole.with_max_y(whole.bottom() - 0.14 * height), (0.25 * height) as u8);
    let corners = CornerRadius { nw: dome, ne: dome, sw: dome / 4, se: dome / 4 };
    painter.rect_stroke(glass, corners, stroke, StrokeKind::Inside);
    for across in [-0.12, 0.12] {
        painter.vline(centre.x + across * height, glass.bottom()..=whole.bottom(), stroke);
    }
    (glass, corners)
}

pub(super) fn show(ui: &Ui, frame: Rect, instance: &Instance) {
    let (settings, accent, painter) = (instance.edits.settings(), theme::accent(StageId::Amp), ui.painter());
    well(ui, frame);
    let mut rect = frame.shrink2(vec2(10.0, 0.0));
    let heading = rect.cut_top(26.0);
    let title = label(ui, heading, Align2::LEFT_CENTER, "Valves at your level", theme::CAPTION.strong());
    if !settings.on[StageId::Cab as usize] && !settings.amp.model.is_for_bass() {
        let style = theme::CAPTION.colored(theme::WARNING);
        label(ui, heading.with_min_x(title.right() + GAP), Align2::RIGHT_CENTER, "Switch Cab on for a speaker", style);
    }
    label(ui, rect.cut_bottom(52.0), Align2::CENTER_CENTER, settings.amp.model.about(), theme::BODY);

    let drives = settings.amp.drives(gain_from_db(instance.live.playing_db()));
    let pitch = (rect.width() / drives.len() as f32).min(110.0);
    let height = (1.5 * pitch).min(rect.height() - 52.0).min(120.0);
    for (place, drive) in drives.iter().enumerate() {
        let centre = rect.center() + vec2(pitch * (place as f32 - 0.5 * (drives.len() - 1) as f32), -16.0);
        let drive_db = db_from_gain(*drive);
        let (glass, corners) = outline(painter, centre, height, Stroke::new(1.5, theme::FAINT));
        let share = |db: f32| ((db - GLOW_DB[0]) / (GLOW_DB[1] - GLOW_DB[0])).clamp(0.0, 1.0);
        let (inside, glow) = (glass.shrink(4.0), share(drive_db));
        let top = |share: f32| inside.bottom() - share * inside.height();
        let lit = painter.with_clip_rect(inside.with_min_y(top(glow)));
        lit.rect_filled(inside, corners - 3, accent.gamma_multiply(0.2 + 0.8 * glow));
        painter.hline(inside.x_range(), top(share(0.0)), Stroke::new(1.0, theme::HOVERED));

        let name = if place + 1 == drives.len() { "Power".to_owned() } else { format!("Triode {}", place + 1) };
        let state = [(6.0, "saturated"), (-6.0, "breaking up")].into_iter().find(|(from_db, _)| drive_db > *from_db);
        let below = centre + vec2(0.0, 0.5 * height + GAP);
        let name = paint_text(painter, below, Align2::CENTER_TOP, &name, theme::CAPTION);
        let state = state.map_or("clean", |(_, state)| state);
        paint_text(painter, name.center_bottom() + vec2(0.0, 2.0), Align2::CENTER_TOP, state, theme::TICK);
    }
}
