//! Speed of the tone analysis.
