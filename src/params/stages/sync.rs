//! The note lengths that rates and times can follow.
