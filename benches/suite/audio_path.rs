//! Speed of the audio path.
