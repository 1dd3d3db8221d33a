mod chain;
mod contract;
mod offset;
mod properties;
