//! The MIDI keys that are down. The latest one names the note.

const KEYS: usize = 128;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum KeyEvent {
    Down(u8),
    Up(u8),
    AllUp,
}

pub(super) struct Keys {
    /// When each key went down, counted in presses from 1, or 0 while it is up.
    pressed_at: [u64; KEYS],
    presses: u64,
    latest: Option<u8>,
}

impl Default for Keys {
    fn default() -> Self {
        Self { pressed_at: [0; KEYS], presses: 0, latest: None }
    }
}

impl Keys {
    pub(super) fn handle(&mut self, event: KeyEvent) {
        self.presses += 1;
        match event {
            KeyEvent::Down(key) => self.pressed_at[usize::from(key) % KEYS] = self.presses,
            KeyEvent::Up(key) => self.pressed_at[usize::from(key) % KEYS] = 0,
            KeyEvent::AllUp => self.pressed_at = [0; KEYS],
        }
        let down = (0..).zip(self.pressed_at).take(KEYS).filter(|(_, pressed_at)| *pressed_at > 0);
        self.latest = down.max_by_key(|(_, pressed_at)| *pressed_at).map(|(key, _)| key);
    }

    pub(super) fn latest(&self) -> Option<u8> {
        self.latest
    }
}
