//! The MIDI keys that are down.

const KEYS: usize = 128;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum KeyEvent {
    Down(u8),
    Up(u8),
    AllUp,
}

pub(super) struct Keys {
    /// In the order in which they went down. It has room for all.
    down: Vec<u8>,
}

impl Default for Keys {
    fn default() -> Self {
        Self { down: Vec::with_capacity(KEYS) }
    }
}

impl Keys {
    pub(super) fn handle(&mut self, event: KeyEvent) {
        match event {
            KeyEvent::Down(key) | KeyEvent::Up(key) => self.down.retain(|&other| other != key % KEYS as u8),
            KeyEvent::AllUp => self.down.clear(),
        }
        if let KeyEvent::Down(key) = event {
            self.down.push(key % KEYS as u8);
        }
    }

    /// At most so many, with the newest last.
    pub(super) fn latest(&self, count: usize) -> &[u8] {
        &self.down[self.down.len().saturating_sub(count)..]
    }
}
