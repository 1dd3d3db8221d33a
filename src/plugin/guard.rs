//! The last guard of the audio thread. A panic that reached the host would abort it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use nice_plug::prelude::Buffer;

/// After a panic the engine cannot be trusted, so it is not run again.
#[derive(Default)]
pub(super) struct Guard {
    has_tripped: bool,
}

impl Guard {
    pub(super) fn has_tripped(&self) -> bool {
        self.has_tripped
    }

    pub(super) fn attempt<T>(&mut self, work: impl FnOnce() -> T) -> Option<T> {
        let outcome = (!self.has_tripped).then(|| catch_unwind(AssertUnwindSafe(work)).ok()).flatten();
        self.has_tripped = outcome.is_none();
        outcome
    }

    /// A block that is broken off may hold anything, so it is silenced. Later ones pass through.
    pub(super) fn play<'a, 'b>(
        &mut self,
        main: &mut [&'a mut [f32]],
        aux: &mut [Buffer<'b>],
        work: impl FnOnce(&mut [&'a mut [f32]], &mut [Buffer<'b>]),
    ) {
        if !self.has_tripped && self.attempt(|| work(main, aux)).is_none() {
            main.iter_mut().for_each(|channel| channel.fill(0.0));
            aux.iter_mut().flat_map(Buffer::as_slice).for_each(|channel| channel.fill(0.0));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_silences_its_block_and_the_next_passes_through() {
        let (mut guard, mut blocks) = (Guard::default(), [[0.5; 4]; 3]);
        for (index, block) in blocks.iter_mut().enumerate() {
            guard.play(&mut [block], &mut [], |main, _| {
                main[0].fill(9.0);
                assert!(index != 1, "the engine fails");
            });
        }
        assert_eq!(blocks, [[9.0; 4], [0.0; 4], [0.5; 4]]);
        assert!(guard.has_tripped());
    }
}
