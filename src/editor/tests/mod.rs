//! The editor, driven as a player would drive it.

mod analysis;
mod browser;
mod canvas;
mod captures;
mod controls;
mod driver;
mod failure;
mod files;
mod history;
mod layout;
mod motion;
mod play;
mod preferences;
mod screenshots;
mod tone;
