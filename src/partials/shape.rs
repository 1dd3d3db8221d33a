//! Where each partial is played, and how loud on each side: stretch, straighten, tune, odd, even, tilt, spread and pan.

use std::f32::consts::PI;

use fearless_simd::{f32x8, prelude::*};

use super::lanes::{GROUPS, Lanes, TICK, WIDTH, clamp_to_unit, numbers};
use super::note::band_edge;
use super::settings::{PartialsSettings, UPPER};
use crate::dsp::level::gain_from_db;
use crate::dsp::ramp::Ramp;
use crate::dsp::stage::Format;

/// A rising tilt stops here, or it would turn the hiss between high partials into a whistle.
const LARGEST_TILT_DB: f32 = 24.0;

/// Negative stretch crowds the upper partials into a rough cluster. They fade between these spacings, in pitches.
const CROWDED_SPACING: f32 = 0.25;
const ROOMY_SPACING: f32 = 0.35;

/// Partials that a stretch pushes out of the band fade over this many radians a sample.
const BAND_EDGE_WIDTH: f32 = 0.08 * PI;

/// −60 dB.
const FAINTEST_SHARE: f32 = 1e-6;

pub(super) struct Shape {
    /// These move once a tick.
    stretch: Ramp,
    straighten: Ramp,
    odd: Ramp,
    even: Ramp,
    tilt_db: Ramp,
    spread: Ramp,
    /// By strip, up to the upper one. Tunes are frequency ratios.
    tunes: [Ramp; UPPER + 1],
    pans: [Ramp; UPPER + 1],
    /// Once this is false, all the ramps rest.
    is_moving: bool,
    /// Whether a new note starts silent, for its envelope to bring it in.
    pub blooms: bool,
    is_stereo: bool,
    band_edge: f32,
    ratios: [Lanes; GROUPS],
    /// By channel.
    pub gains: [[Lanes; GROUPS]; 2],
    /// A group of upper partials with less than this share of a note's power is not worth following.
    pub faintest_share: f32,
    /// A stem lays even the faintest bare.
    pub has_stems: bool,
}

impl Shape {
    pub(super) fn new(format: Format) -> Self {
        let ramp = Ramp::new(format.rate / TICK as f32);
        Self {
            stretch: ramp,
            straighten: ramp,
            odd: ramp,
            even: ramp,
            tilt_db: ramp,
            spread: ramp,
            tunes: [ramp; UPPER + 1],
            pans: [ramp; UPPER + 1],
            is_moving: false,
            blooms: false,
            is_stereo: format.channels == 2,
            band_edge: band_edge(format.rate),
            ratios: Default::default(),
            gains: Default::default(),
            faintest_share: 0.0,
            has_stems: false,
        }
    }

    pub(super) fn configure(&mut self, settings: &PartialsSettings) {
        self.stretch.set(settings.stretch);
        self.straighten.set(settings.straighten);
        self.odd.set(gain_from_db(settings.odd_db));
        self.even.set(gain_from_db(settings.even_db));
        self.tilt_db.set(settings.tilt_db_per_octave);
        self.spread.set(if self.is_stereo { settings.spread } else { 0.0 });
        for ((tune, pan), strip) in self.tunes.iter_mut().zip(&mut self.pans).zip(&settings.strips) {
            tune.set((strip.tune_cents / 1200.0).exp2());
            pan.set(if self.is_stereo { strip.pan } else { 0.0 });
        }
        let is_moving = self.ramps().any(|ramp| ramp.is_moving());
        (self.is_moving, self.blooms) = (is_moving, settings.bloom_seconds > 0.0);
        self.faintest_share = if self.has_stems || settings.exposes_upper_partials() { 0.0 } else { FAINTEST_SHARE };
    }

    pub(super) fn reset(&mut self) {
        self.ramps().for_each(Ramp::finish);
        self.tabulate();
    }

    pub(super) fn tick(&mut self) {
        if self.is_moving {
            self.is_moving = self.ramps().fold(false, |is_moving, ramp| {
                ramp.next();
                is_moving || ramp.is_moving()
            });
            self.tabulate();
        }
    }

    /// Where a group's partials are played, given where they are and where the first one is.
    #[inline(always)]
    pub(super) fn destination<S: Simd>(&self, simd: S, group: usize, frequencies: f32x8<S>, first: f32) -> f32x8<S> {
        let straight = (numbers(simd, group) * first - frequencies).mul_add(self.straighten.value(), frequencies);
        straight * self.ratios[group].get(simd)
    }

    /// Fades the partials that are moved up out of the band, before they can alias. Unmoved ones get exactly 1.
    #[inline(always)]
    pub(super) fn in_band<S: Simd>(&self, frequencies: f32x8<S>, destinations: f32x8<S>) -> f32x8<S> {
        clamp_to_unit((frequencies.max(self.band_edge) - destinations).mul_add(1.0 / BAND_EDGE_WIDTH, 1.0))
    }

    fn ramps(&mut self) -> impl Iterator<Item = &mut Ramp> {
        let Self { stretch, straighten, odd, even, tilt_db, spread, tunes, pans, .. } = self;
        [stretch, straighten, odd, even, tilt_db, spread].into_iter().chain(tunes).chain(pans)
    }

    fn tabulate(&mut self) {
        let (stretch, tilt_db) = (self.stretch.value(), self.tilt_db.value());
        for n in 1..=GROUPS * WIDTH {
            let (group, lane, strip) = ((n - 1) / WIDTH, (n - 1) % WIDTH, UPPER.min(n - 1));
            let ratio = crate::dsp::stiff_string::stretch_ratio(stretch.into(), n) as f32;
            self.ratios[group].0[lane] = ratio * self.tunes[strip].value();

            let spacing = if stretch < 0.0 { ratio / (1.0 - stretch * (n * n) as f32) } else { 1.0 };
            let room = ((spacing - CROWDED_SPACING) / (ROOMY_SPACING - CROWDED_SPACING)).clamp(0.0, 1.0);
            let tilt =
                if tilt_db == 0.0 { 1.0 } else { gain_from_db((tilt_db * (n as f32).log2()).min(LARGEST_TILT_DB)) };
            let (parity, side) = match n {
                1 => (self.odd.value(), 0.0),
                _ if n % 2 == 1 => (self.odd.value(), self.spread.value()),
                _ => (self.even.value(), -self.spread.value()),
            };
            for (gains, pan) in self.gains.iter_mut().zip(pan_gains(side + self.pans[strip].value())) {
                gains[group].0[lane] = room * tilt * parity * pan;
            }
        }
    }
}

/// The gains of the left and the right channel: of constant power, and exactly 1 in the middle.
pub(super) fn pan_gains(position: f32) -> [f32; 2] {
    [-position, position].map(|side| (1.0 + side.clamp(-1.0, 1.0)).sqrt())
}
