//! An interpolated delay line.
