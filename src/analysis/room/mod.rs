//! What a room's impulse response holds.
