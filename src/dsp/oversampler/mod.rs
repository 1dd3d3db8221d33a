//! Oversampling by polyphase half-band pairs.
