//! Speed of the harmony analysis.
