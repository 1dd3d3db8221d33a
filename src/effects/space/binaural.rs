//! A source beside a spherical head, after Brown and Duda: each ear has a delay and a one-pole shadow.

use std::f32::consts::PI;
use std::ops::Range;

use fearless_simd::Simd;

use super::Scene;
use super::glide::Run;
use super::pickups::{Path, Pickups, SPEED_OF_SOUND, add_lows};
use crate::dsp::stage::Format;

/// In metres.
const HEAD_RADIUS: f32 = 0.0875;
const SHADOW_POLE_HZ: f32 = SPEED_OF_SOUND / (PI * HEAD_RADIUS);

/// The treble's gain in the deepest shadow, and how far from the ear that is. Beyond it, the waves from around the
/// head meet in phase again.
const DEEPEST_SHADOW: f32 = 0.1;
const DEEPEST_AT_RADIANS: f32 = PI * 150.0 / 180.0;

/// A sphere sounds the same from behind. This share of the treble stands in for what the outer ears take from there.
const REAR_SHADOW: f32 = 0.4;

/// To the left (0) or the right (1) ear.
pub(crate) fn path_to_ear(scene: &Scene, side: usize) -> Path {
    let ([rightward, ahead], distance) = (scene.direction, scene.distance);
    let facing = if side == 0 { -rightward } else { rightward }.clamp(-1.0, 1.0);
    let (incidence, horizon) = (facing.acos(), HEAD_RADIUS / distance);
    let straight = |facing: f32| (distance * distance + HEAD_RADIUS * (HEAD_RADIUS - 2.0 * distance * facing)).sqrt();
    // Out of the source's sight, the sound follows the head's surface.
    let length = if facing >= horizon {
        straight(facing)
    } else {
        straight(horizon) + HEAD_RADIUS * (incidence - horizon.acos())
    };
    let shadow =
        1.0 + 0.5 * DEEPEST_SHADOW + (1.0 - 0.5 * DEEPEST_SHADOW) * (PI * incidence / DEEPEST_AT_RADIANS).cos();
    // The ears differ by the inverse law. Together they follow only its root, as in a room, with unity at a metre.
    let low = distance.sqrt() / length;
    Path {
        seconds: (length - distance + HEAD_RADIUS) / SPEED_OF_SOUND,
        low,
        high: low * shadow * (1.0 - REAR_SHADOW * ahead.min(0.0).powi(2)),
    }
}

pub(crate) fn gain_at(path: &Path, hz: f32) -> f32 {
    path.gain_at(hz, SHADOW_POLE_HZ)
}

pub(super) struct Binaural {
    ears: Pickups<1>,
}

impl Binaural {
    pub(super) fn new(format: Format) -> Self {
        Self { ears: Pickups::new(format, SHADOW_POLE_HZ) }
    }

    pub(super) fn reset(&mut self) {
        self.ears.reset();
    }

    pub(super) fn aim(&mut self, scene: &Scene) {
        self.ears.aim(|side| [path_to_ear(scene, side)]);
    }

    #[inline(always)]
    pub(super) fn play<S: Simd>(&mut self, simd: S, span: Range<usize>, run: &mut Run) {
        let lows = self.ears.play(simd, span.clone(), run);
        add_lows(simd, [lows], span.len(), run);
    }
}
