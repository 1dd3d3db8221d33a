mod chain;
mod contract;
mod motion;
mod offset;
mod properties;
