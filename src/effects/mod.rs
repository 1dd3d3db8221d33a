//! The real-time stages, and the table of them.

pub(crate) mod amp;
pub(crate) mod cab;
pub(crate) mod compressor;
pub(crate) mod delay;
pub(crate) mod drive;
pub(crate) mod eq;
pub(crate) mod filter;
pub(crate) mod gate;
pub(crate) mod modulation;
pub(crate) mod octave;
pub(crate) mod response;
pub(crate) mod room;
pub(crate) mod space;
pub(crate) mod tremolo;

pub(crate) use crate::partials;

/// Hands the macro `$reader` a line for each stage, in the default order: its type, its module, and then its name,
/// default position, colour and purpose. The module's name is also the stage's ID.
///
/// A released position can never change, so a new stage takes that of the line above it.
macro_rules! stage_table {
    ($reader:ident) => {
        $reader! {
            Gate: gate ("Gate", 1, 0x9db4cc, "Silences hum and hiss between notes."),
            Partials: partials ("Partials", 2, 0xf5b950, "Follows the played notes and splits them into their partials."),
            Compressor: compressor ("Compressor", 3, 0x5fd0b0, "Evens out the playing and adds sustain."),
            Octave: octave ("Octave", 4, 0x9a94ff, "Adds voices one and two octaves down and up."),
            Filter: filter ("Filter", 5, 0xb5dc5c, "A resonant filter that a pedal, the playing or time can sweep."),
            Drive: drive ("Drive", 6, 0xff7458, "Overdrive, distortion and fuzz."),
            Amp: amp ("Amp", 6, 0xff9f45, "A valve amplifier, built in or from a capture."),
            Eq: eq ("EQ", 7, 0x62c4f5, "Two shelves and two peaks."),
            Cab: cab ("Cab", 8, 0xd9a679, "A loudspeaker cabinet, built in or from an impulse response."),
            Tremolo: tremolo ("Tremolo", 9, 0xff7fae, "Tremolo and ring modulation."),
            Modulation: modulation ("Modulation", 10, 0xc590f7, "Chorus, flanger and vibrato."),
            Space: space ("Space", 10, 0x74dc8c, "Pan, rotary speaker and binaural."),
            Delay: delay ("Delay", 11, 0x4fd8e0, "Comb, echo, multi-tap and ping-pong."),
            Room: room ("Room", 12, 0x7ba3ff, "Reverberation, built in or from an impulse response."),
        }
    };
}
pub(crate) use stage_table;
