//! The colours and the type.

use std::sync::{Arc, LazyLock};

use egui::epaint::text::{FallbackRequest, FontProvider, VariationCoords};
use egui::{Color32, Context, FontData, FontDefinitions, FontFamily, FontId, FontTweak, Stroke, TextStyle, Theme};
use egui_system_font_provider::SystemFontProvider;

use crate::engine::StageId;
use crate::partials::MAX_VOICES;

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

// Surfaces, from the deepest up.
pub(super) const WELL: Color32 = rgb(0x0b0d11);
pub(super) const BACKDROP: Color32 = rgb(0x101217);
pub(super) const PANEL: Color32 = rgb(0x1a1d24);
pub(super) const RAISED: Color32 = rgb(0x292d37);
pub(super) const HOVERED: Color32 = rgb(0x363b48);
pub(super) const GRID: Color32 = rgb(0x1c2028);

pub(super) const TEXT: Color32 = rgb(0xeceef3);
pub(super) const MUTED: Color32 = rgb(0xa3abba);
pub(super) const FAINT: Color32 = rgb(0x7b8494);

pub(super) const BRAND: Color32 = rgb(0xf5b950);
pub(super) const GOOD: Color32 = rgb(0x5fd99a);
pub(super) const WARNING: Color32 = rgb(0xff9670);
pub(super) const ALARM: Color32 = rgb(0xff6168);
/// The second of two things in one picture.
pub(super) const CONTRAST: Color32 = rgb(0x62c4f5);
/// The third.
pub(super) const VIOLET: Color32 = rgb(0xc590f7);
/// For the notes of a chord.
pub(super) const NOTES: [Color32; MAX_VOICES] =
    [BRAND, CONTRAST, GOOD, VIOLET, rgb(0xff7f8e), rgb(0xd9e86a), rgb(0x8b9bff), TEXT];

pub(super) const EDGE: Stroke = Stroke { width: 1.0, color: rgb(0x272b35) };

pub(super) fn accent(stage: StageId) -> Color32 {
    rgb(stage.rgb())
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Type {
    pub size: f32,
    is_strong: bool,
    pub color: Color32,
}

pub(super) const TICK: Type = Type { size: 10.0, is_strong: false, color: FAINT };
pub(super) const CAPTION: Type = Type { size: 11.5, is_strong: false, color: MUTED };
pub(super) const BODY: Type = Type { size: 12.5, is_strong: false, color: TEXT };
pub(super) const TITLE: Type = Type { size: 17.0, is_strong: true, color: TEXT };
pub(super) const FIGURE: Type = Type { size: 24.0, is_strong: true, color: TEXT };
pub(super) const ANSWER: Type = Type { size: 46.0, is_strong: true, color: TEXT };

const REGULAR: &str = "regular";
const STRONG: &str = "strong";

impl Type {
    pub(super) const fn colored(self, color: Color32) -> Self {
        Self { color, ..self }
    }

    pub(super) const fn sized(self, size: f32) -> Self {
        Self { size, ..self }
    }

    pub(super) const fn strong(self) -> Self {
        Self { is_strong: true, ..self }
    }

    pub(super) fn font(self) -> FontId {
        FontId::new(self.size, if self.is_strong { FontFamily::Name(STRONG.into()) } else { FontFamily::Proportional })
    }
}

/// For names in scripts that our typeface lacks. The system's fonts are listed only when such a letter first appears.
pub(super) fn fall_back_on_system_fonts(context: &Context) {
    let system = LazyLock::new(SystemFontProvider::new);
    context.add_font_provider(Arc::new(move |request: &FallbackRequest| system.font_for(request)));
}

/// It has to come before a context's first frame.
pub(super) fn install(context: &Context) {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    for (name, weight, style) in [(REGULAR, 440.0, BODY), (STRONG, 620.0, TITLE)] {
        let tweak = FontTweak { coords: VariationCoords::new([(b"wght", weight)]), ..FontTweak::default() };
        let font = FontData::from_static(damascene_fonts_inter::INTER_VARIABLE).tweak(tweak);
        fonts.font_data.insert(name.to_owned(), Arc::new(font));
        fonts.families.insert(style.font().family, [vec![name.to_owned()], fallbacks.clone()].concat());
    }
    context.set_fonts(fonts);
    context.set_theme(Theme::Dark);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        style.text_styles.extend([(TextStyle::Body, BODY.font()), (TextStyle::Button, BODY.font())]);
        style.spacing.item_spacing = egui::Vec2::ZERO;
        style.spacing.tooltip_width = 760.0;
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        style.interaction.tooltip_delay = 0.6;
        style.interaction.interact_radius = 2.0;
        style.interaction.selectable_labels = false;
        let visuals = &mut style.visuals;
        visuals.override_text_color = Some(TEXT);
        visuals.window_fill = rgb(0x20242d);
        visuals.window_stroke = Stroke::new(1.0, HOVERED);
        visuals.menu_corner_radius = 8.into();
        visuals.extreme_bg_color = WELL;
        visuals.selection.bg_fill = BRAND.gamma_multiply(0.35);
        visuals.selection.stroke = Stroke::new(1.0, BRAND);
        visuals.text_cursor.stroke = Stroke::new(1.5, BRAND);
    });
}
