//! Speed of the room analysis.
