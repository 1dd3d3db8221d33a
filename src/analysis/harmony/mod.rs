//! Key, chords and melody.
