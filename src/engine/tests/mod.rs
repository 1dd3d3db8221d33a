mod chain;
mod contract;
mod properties;
