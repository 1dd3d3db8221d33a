mod cases;
mod chain;
mod contract;
mod properties;
