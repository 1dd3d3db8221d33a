//! The built-in amplifiers.

use std::f32::consts::{LN_10, TAU};

use super::loudness::Trims;
use super::power::{PowerStage, Sag};
use super::preamp::{Cathode, Triode};
use super::tone_stack::ToneStack;
use super::{FULL, GAIN_REACH_DB};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum AmpModel {
    Capture,
    Clean,
    #[default]
    Tweed,
    Chime,
    Stack,
    Lead,
    Modern,
    Bass,
    Grind,
}

impl AmpModel {
    /// Hosts store a model by its place, so this list can never change.
    pub(super) const NAMED: [(&str, Self); 9] = [
        ("Capture", Self::Capture),
        ("Clean", Self::Clean),
        ("Tweed", Self::Tweed),
        ("Chime", Self::Chime),
        ("Stack", Self::Stack),
        ("Lead", Self::Lead),
        ("Modern", Self::Modern),
        ("Bass", Self::Bass),
        ("Grind", Self::Grind),
    ];

    pub(super) fn design(self) -> Option<&'static Design> {
        match self {
            Self::Capture => None,
            Self::Clean => Some(&CLEAN),
            Self::Tweed => Some(&TWEED),
            Self::Chime => Some(&CHIME),
            Self::Stack => Some(&STACK),
            Self::Lead => Some(&LEAD),
            Self::Modern => Some(&MODERN),
            Self::Bass => Some(&BASS),
            Self::Grind => Some(&GRIND),
        }
    }

    /// A bass is often recorded straight from its amplifier, with no loudspeaker.
    pub(crate) fn is_for_bass(self) -> bool {
        matches!(self, Self::Bass | Self::Grind)
    }

    /// One sentence on a built-in model's character.
    pub(crate) fn about(self) -> &'static str {
        self.design().map_or("", |design| design.about)
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Design {
    pub about: &'static str,
    /// The gain of the highs that pass the Gain pot at its lowest. It falls to nothing as the pot opens.
    pub bright: f32,
    /// How much further than the knob says the pot falls at its lowest, so that a model with much gain cleans up.
    pub taper_db: f32,
    /// Two to four.
    pub triodes: &'static [Triode],
    /// The low-pass of the valve that drives the tone stack.
    pub driver_hz: f32,
    pub stack: ToneStack,
    pub power: PowerStage,
    /// The hertz and dB of the peak that the loudspeaker's resonance makes.
    pub resonance: (f32, f32),
    /// How far its inductance lifts the highest treble.
    pub rise_db: f32,
    pub trims: Trims,
}

impl Design {
    /// The Gain pot's own gain. The taper sets in below 0 dB, without a corner.
    pub(super) fn pot_db(&self, gain_db: f32) -> f32 {
        const KNEE: f32 = 0.1;
        let down = -gain_db.min(0.0) / GAIN_REACH_DB;
        gain_db - self.taper_db * (1.0 + KNEE) * down * down / (down + KNEE)
    }

    pub(super) fn preamp_gain_db(&self) -> f32 {
        self.triodes.iter().map(|triode| triode.gain_db).sum()
    }

    /// The slowest capacitor must drain by 100 dB, and by all the gain that may follow it.
    pub(super) fn tail_seconds(&self) -> f32 {
        let gain_db = GAIN_REACH_DB + self.preamp_gain_db();
        let corners = self.triodes.iter().flat_map(|triode| [triode.coupling_hz, triode.cathode.hz]);
        let preamp = (100.0 + gain_db) / (TAU * corners.fold(f32::MAX, f32::min));
        preamp.max(100.0 * self.stack.modes([FULL; 3]).seconds[0] as f32) * LN_10 / 20.0
    }
}

const fn triode(
    gain_db: f32,
    bias: f32,
    coupling_hz: f32,
    blocking: f32,
    (hz, lift_db): (f32, f32),
    plate_hz: f32,
) -> Triode {
    Triode { gain_db, bias, coupling_hz, blocking, cathode: Cathode { hz, lift_db }, plate_hz }
}

/// The treble, bass and middle pots and the slope resistor in kΩ, and the treble, bass and middle capacitors in nF.
const fn stack(kilohms: [f64; 4], nanofarads: [f64; 3]) -> ToneStack {
    let ([treble_pot, bass_pot, middle_pot, slope], [treble_cap, bass_cap, middle_cap]) = (kilohms, nanofarads);
    ToneStack {
        treble_pot: 1e3 * treble_pot,
        bass_pot: 1e3 * bass_pot,
        middle_pot: 1e3 * middle_pot,
        slope: 1e3 * slope,
        treble_cap: 1e-9 * treble_cap,
        bass_cap: 1e-9 * bass_cap,
        middle_cap: 1e-9 * middle_cap,
    }
}

const CLEAN: Design = Design {
    about: "An American clean: deep, scooped and sparkling, with headroom to spare.",
    bright: 0.5,
    taper_db: 0.0,
    triodes: &[
        triode(-11.0, -0.25, 10.0, 0.5, (10.0, 5.0), 24_000.0),
        triode(5.0, -0.3, 25.0, 0.5, (10.0, 5.0), 18_000.0),
    ],
    driver_hz: 7_000.0,
    stack: stack([250.0, 250.0, 10.0, 100.0], [0.25, 100.0, 47.0]),
    power: PowerStage {
        gain_db: 7.0,
        bias: 0.5,
        bias_shift: 0.15,
        mismatch: 0.02,
        feedback_db: 8.0,
        sag: Sag { share: 0.12, seconds: 0.04 },
    },
    resonance: (75.0, 2.0),
    rise_db: 3.0,
    trims: Trims { clean_db: 2.7, preamp_db: 6.4, power_db: 0.5 },
};

const TWEED: Design = Design {
    about: "A warm combo on the edge of breaking up, whose supply sags under a hard pick.",
    bright: 0.4,
    taper_db: 0.0,
    triodes: &[
        triode(-3.0, -0.3, 55.0, 0.5, (10.0, 5.0), 20_000.0),
        triode(13.0, -0.4, 10.0, 1.5, (20.0, 3.0), 11_000.0),
    ],
    driver_hz: 5_000.0,
    stack: stack([250.0, 500.0, 40.0, 56.0], [0.39, 20.0, 15.0]),
    power: PowerStage {
        gain_db: 4.0,
        bias: 0.45,
        bias_shift: 0.4,
        mismatch: 0.08,
        feedback_db: 6.0,
        sag: Sag { share: 0.35, seconds: 0.06 },
    },
    resonance: (80.0, 3.0),
    rise_db: 4.0,
    trims: Trims { clean_db: 0.0, preamp_db: 0.6, power_db: 2.2 },
};

const CHIME: Design = Design {
    about: "A British combo with lean lows and ringing highs, which distorts in its power stage.",
    bright: 1.2,
    taper_db: 0.0,
    triodes: &[
        triode(-2.0, -0.25, 10.0, 0.5, (10.0, 5.0), 24_000.0),
        triode(17.0, 0.3, 260.0, 0.5, (10.0, 5.0), 18_000.0),
        triode(0.0, -0.3, 20.0, 1.0, (30.0, 1.0), 20_000.0),
    ],
    driver_hz: 7_000.0,
    stack: stack([1_000.0, 1_000.0, 20.0, 100.0], [0.056, 22.0, 22.0]),
    power: PowerStage {
        gain_db: 6.0,
        bias: 0.2,
        bias_shift: 0.6,
        mismatch: 0.12,
        feedback_db: 5.0,
        sag: Sag { share: 0.22, seconds: 0.03 },
    },
    resonance: (85.0, 4.0),
    rise_db: 5.0,
    trims: Trims { clean_db: 1.7, preamp_db: -2.1, power_db: 1.2 },
};

const STACK: Design = Design {
    about: "A British stack: a bright, forward crunch that cleans up with the volume knob.",
    bright: 1.5,
    taper_db: 0.0,
    triodes: &[
        triode(2.0, -0.3, 110.0, 0.5, (90.0, 7.0), 20_000.0),
        triode(18.0, -0.7, 10.0, 0.5, (200.0, 4.0), 10_000.0),
        triode(15.0, 0.3, 20.0, 1.0, (30.0, 1.0), 11_000.0),
    ],
    driver_hz: 6_000.0,
    stack: stack([220.0, 1_000.0, 22.0, 33.0], [0.47, 22.0, 22.0]),
    power: PowerStage {
        gain_db: -1.0,
        bias: 0.55,
        bias_shift: 0.3,
        mismatch: 0.04,
        feedback_db: 9.0,
        sag: Sag { share: 0.2, seconds: 0.04 },
    },
    resonance: (100.0, 5.0),
    rise_db: 4.0,
    trims: Trims { clean_db: 0.7, preamp_db: -3.0, power_db: -0.5 },
};

const LEAD: Design = Design {
    about: "Four dark stages in a row, for a smooth and singing sustain.",
    bright: 0.3,
    taper_db: 0.0,
    triodes: &[
        triode(2.0, -0.3, 20.0, 0.5, (120.0, 8.0), 12_000.0),
        triode(21.0, -0.35, 160.0, 0.3, (40.0, 4.0), 6_000.0),
        triode(13.0, -0.3, 40.0, 0.5, (40.0, 4.0), 6_000.0),
        triode(10.0, -0.25, 20.0, 0.5, (40.0, 3.0), 7_000.0),
    ],
    driver_hz: 3_500.0,
    stack: stack([250.0, 250.0, 50.0, 68.0], [0.33, 47.0, 10.0]),
    power: PowerStage {
        gain_db: -4.0,
        bias: 0.5,
        bias_shift: 0.15,
        mismatch: 0.03,
        feedback_db: 8.0,
        sag: Sag { share: 0.2, seconds: 0.07 },
    },
    resonance: (100.0, 4.0),
    rise_db: 3.0,
    trims: Trims { clean_db: 4.8, preamp_db: -6.2, power_db: -0.8 },
};

const MODERN: Design = Design {
    about: "High gain with tight lows, a cold clipper and a stiff supply.",
    bright: 1.0,
    taper_db: 24.0,
    triodes: &[
        triode(5.0, -0.25, 40.0, 0.3, (180.0, 10.0), 16_000.0),
        triode(27.0, -0.3, 220.0, 0.2, (90.0, 6.0), 7_000.0),
        triode(13.0, -0.9, 60.0, 0.2, (30.0, 1.0), 6_500.0),
        triode(12.0, 0.2, 25.0, 0.4, (60.0, 4.0), 7_000.0),
    ],
    driver_hz: 3_800.0,
    stack: stack([250.0, 1_000.0, 15.0, 47.0], [0.33, 22.0, 22.0]),
    power: PowerStage {
        gain_db: -8.0,
        bias: 0.6,
        bias_shift: 0.1,
        mismatch: 0.02,
        feedback_db: 10.0,
        sag: Sag { share: 0.08, seconds: 0.025 },
    },
    resonance: (100.0, 7.0),
    rise_db: 2.0,
    trims: Trims { clean_db: 0.9, preamp_db: -3.8, power_db: -3.4 },
};

const BASS: Design = Design {
    about: "A big valve bass head: round and clean down to low B.",
    bright: 0.3,
    taper_db: 0.0,
    triodes: &[triode(-9.0, -0.3, 8.0, 0.3, (8.0, 3.0), 20_000.0), triode(7.0, -0.4, 10.0, 0.5, (8.0, 3.0), 14_000.0)],
    driver_hz: 6_000.0,
    stack: stack([250.0, 250.0, 100.0, 100.0], [0.47, 100.0, 10.0]),
    power: PowerStage {
        gain_db: 3.0,
        bias: 0.5,
        bias_shift: 0.2,
        mismatch: 0.03,
        feedback_db: 10.0,
        sag: Sag { share: 0.18, seconds: 0.08 },
    },
    resonance: (32.0, 1.5),
    rise_db: 3.0,
    trims: Trims { clean_db: -0.4, preamp_db: 1.9, power_db: 0.5 },
};

const GRIND: Design = Design {
    about: "A bass head whose mids and highs clip long before its lows.",
    bright: 1.0,
    taper_db: 0.0,
    triodes: &[
        triode(3.0, -0.3, 10.0, 0.3, (160.0, 8.0), 16_000.0),
        triode(15.0, -0.5, 30.0, 0.3, (150.0, 6.0), 9_000.0),
        triode(8.0, 0.3, 12.0, 0.5, (20.0, 2.0), 9_000.0),
    ],
    driver_hz: 3_500.0,
    stack: stack([250.0, 1_000.0, 33.0, 68.0], [0.56, 47.0, 15.0]),
    power: PowerStage {
        gain_db: -2.0,
        bias: 0.55,
        bias_shift: 0.2,
        mismatch: 0.04,
        feedback_db: 9.0,
        sag: Sag { share: 0.15, seconds: 0.06 },
    },
    resonance: (40.0, 5.0),
    rise_db: 2.0,
    trims: Trims { clean_db: 3.5, preamp_db: -5.8, power_db: -0.6 },
};
