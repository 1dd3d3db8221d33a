//! Where a player keeps what the user has loaded, so that the audio thread never drops any of it.

/// Two can be sounding when a third arrives.
const SLOTS: usize = 3;

pub(crate) struct Shelf<T> {
    slots: [Option<Box<T>>; SLOTS],
    newest: Option<usize>,
}

impl<T> Shelf<T> {
    pub(crate) fn new() -> Self {
        Self { slots: Default::default(), newest: None }
    }

    /// Makes `item` the newest, or leaves no newest. What comes back is no longer needed.
    pub(crate) fn put(&mut self, item: Option<Box<T>>, is_sounding: impl Fn(usize) -> bool) -> Option<Box<T>> {
        let Some(item) = item else {
            self.newest = None;
            return self.take_retired(is_sounding);
        };
        let Some(slot) = (0..SLOTS).find(|&slot| !is_sounding(slot)) else { return Some(item) };
        self.newest = Some(slot);
        self.slots[slot].replace(item).or_else(|| self.take_retired(is_sounding))
    }

    /// One that was replaced and has faded out.
    fn take_retired(&mut self, is_sounding: impl Fn(usize) -> bool) -> Option<Box<T>> {
        let is_retired = |&slot: &usize| self.slots[slot].is_some() && self.newest != Some(slot) && !is_sounding(slot);
        let slot = (0..SLOTS).find(is_retired)?;
        self.slots[slot].take()
    }

    /// Its slot.
    pub(crate) fn newest(&self) -> Option<usize> {
        self.newest
    }

    pub(crate) fn get(&self, slot: usize) -> Option<&T> {
        self.slots[slot].as_deref()
    }

    pub(crate) fn get_mut(&mut self, slot: usize) -> Option<&mut T> {
        self.slots[slot].as_deref_mut()
    }
}
