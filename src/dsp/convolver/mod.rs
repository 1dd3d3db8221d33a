//! Convolution with no latency and an even load.
