//! Which keys the editor takes. All others go to the host.

use egui::{Context, Key, Modifiers, Popup};
use keyboard_types::NamedKey;
use nice_plug_egui::{Key as HostKey, KeyCapture};

use super::history::Direction;
use super::instance::Instance;

#[derive(Default)]
pub(super) struct Keys {
    /// Whether the pointer has stayed in the window since the player last worked in it. Undo is the host's otherwise.
    is_at_hand: bool,
}

impl Keys {
    /// Once a frame.
    pub(super) fn update(&mut self, context: &Context, instance: &mut Instance) {
        let pointer = context.input(|input| input.pointer.clone());
        self.is_at_hand |= pointer.any_pressed() || instance.edits.is_in_gesture();
        self.is_at_hand &= pointer.hover_pos().is_some_and(|place| context.content_rect().contains(place));
        if context.text_edit_focused() || has_dialog(context) || pointer.any_down() {
            return;
        }
        // A shortcut also matches with Shift, so the one that needs it comes first.
        for (modifiers, key, direction) in [
            (Modifiers::COMMAND | Modifiers::SHIFT, Key::Z, Direction::Redo),
            (Modifiers::COMMAND, Key::Y, Direction::Redo),
            (Modifiers::COMMAND, Key::Z, Direction::Undo),
        ] {
            for _ in 0..context.input_mut(|input| input.count_and_consume_key(modifiers, key)) {
                instance.go(direction);
            }
        }
    }

    /// The patched framework takes a letter in the list only together with Ctrl or Cmd.
    pub(super) fn wanted(&self, context: &Context, instance: &Instance, leaves_space_to_host: bool) -> KeyCapture {
        let letter = |text: &str| HostKey::Character(text.to_owned());
        if leaves_space_to_host {
            // Presets are tried while the transport runs.
            KeyCapture::IgnoreKeys(vec![letter(" ")])
        } else if context.text_edit_focused() {
            KeyCapture::CaptureAll
        } else {
            let escape =
                (has_dialog(context) || Popup::is_any_open(context)).then_some(HostKey::Named(NamedKey::Escape));
            let takes_undo = self.is_at_hand && !instance.history.is_empty();
            let keys: Vec<_> = ["y", "z"].into_iter().filter(|_| takes_undo).map(letter).chain(escape).collect();
            if keys.is_empty() { KeyCapture::IgnoreAll } else { KeyCapture::CaptureKeys(keys) }
        }
    }
}

fn has_dialog(context: &Context) -> bool {
    context.memory(|memory| memory.top_modal_layer().is_some())
}
