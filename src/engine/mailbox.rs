//! Hands finished objects to the audio thread, and takes the old ones back to be dropped. The latest one wins, so the
//! mailbox is never full, even while no audio runs.

use triple_buffer::{Input, Output, TripleBuffer};

pub(crate) fn mailbox<T: Default + Send>() -> (Sender<T>, Receiver<T>) {
    let (input, output) = TripleBuffer::default().split();
    (Sender(input), Receiver(output))
}

pub(crate) struct Sender<T: Send>(Input<T>);

pub(crate) struct Receiver<T: Send>(Output<T>);

impl<T: Default + Send> Sender<T> {
    /// Drops what the audio thread has left behind.
    pub(crate) fn send(&mut self, value: T) {
        self.0.write(value);
        *self.0.input_buffer_mut() = T::default();
    }
}

impl<T: Send> Receiver<T> {
    pub(crate) fn has_news(&self) -> bool {
        self.0.updated()
    }

    /// The new object, if there is one. Whatever is left in its place goes back to the sender.
    pub(crate) fn receive(&mut self) -> Option<&mut T> {
        self.0.update().then(|| self.0.output_buffer_mut())
    }

    /// The object that was last received.
    pub(crate) fn current(&mut self) -> &T {
        self.0.output_buffer_mut()
    }
}
