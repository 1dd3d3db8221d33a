//! The editor, driven as a player would drive it.

mod analysis;
mod canvas;
mod controls;
mod driver;
mod failure;
mod layout;
mod motion;
mod play;
mod screenshots;
mod tone;
