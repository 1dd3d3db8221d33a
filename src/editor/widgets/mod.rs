//! The parts that the views are built from. Each is given the rectangle that it fills.

mod button;
mod choice;
mod control;
mod fader;
mod graph;
mod knob;
mod layout;
mod movement;
mod surface;
mod text;
mod typing;
mod zoom;

pub(super) use button::{Button, Icon, describe, sense_click, switch, toggle};
pub(super) use choice::{captioned_menu, chips, menu, menu_row, pick, remarked_row, segments, tabs};
pub(super) use control::{Change, Control, Widget};
pub(super) use fader::{FaderRow, fader_y};
pub(super) use graph::{Axis, Graph};
pub(super) use knob::{field, knob};
pub(super) use layout::{Cut, GAP, ROW};
pub(super) use movement::{MenuRequest, Movement};
pub(super) use surface::{card, dialog, light, shade, well};
pub(super) use text::{figure, fit_text, label, paint_text, scientific, sentence, signed};
pub(super) use typing::{focus_and_select, text_field};
pub(super) use zoom::Zoom;
