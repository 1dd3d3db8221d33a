//! A rotary speaker: a horn and a drum that turn in opposite ways, in front of two microphones.
//!
//! Doppler shift and tremolo both follow from where each rotor's mouth is and where it points. The horn is also heard
//! off the cabinet's back wall, so its pitch rises and falls at once.

use std::ops::Range;

use fearless_simd::Simd;

use super::Scene;
use super::glide::{Run, SILENT_RUN};
use super::pickups::{Path, Pickups, SPEED_OF_SOUND, add_lows};
use crate::dsp::lfo::cosine_and_sine;
use crate::dsp::stage::Format;
use crate::dsp::svf::Crossover;

const CROSSOVER_HZ: f32 = 800.0;

/// In metres behind the rotors' axis.
const BACK_WALL: f32 = 0.3;
const WALL_REFLECTS: f32 = 0.6;

/// The opening through which a rotor sounds.
struct Mouth {
    /// In metres from the axis.
    radius: f32,
    /// Above this it sends a beam, and below it the sound spreads.
    beam_hz: f32,
    /// The share of the lows and of the highs that is lost straight behind it.
    dips: [f32; 2],
}

const HORN: Mouth = Mouth { radius: 0.17, beam_hz: 2_500.0, dips: [0.5, 0.9] };
const DRUM: Mouth = Mouth { radius: 0.1, beam_hz: 250.0, dips: [0.1, 0.6] };

/// The cosines of four even steps through half a turn, which are enough to average a beam's power.
const FACINGS: [f32; 4] = [0.923_879_5, 0.382_683_4, -0.382_683_4, -0.923_879_5];

/// A microphone, or its mirror image in the wall.
#[derive(Debug, Clone, Copy, Default)]
struct Spot {
    /// The unit vector from the axis: towards the front, and to the right.
    direction: [f32; 2],
    distance: f32,
    /// What it picks up, against the microphone itself.
    share: f32,
}

impl Mouth {
    /// `facing` is the cosine of the angle between the mouth and the spot. Depth shrinks the rotor and widens its beam.
    #[inline(always)]
    fn path(&self, spot: &Spot, facing: f32, layout: &Layout) -> Path {
        let radius = layout.depth * self.radius;
        let length = (spot.distance * spot.distance + radius * (radius - 2.0 * spot.distance * facing)).sqrt();
        let (gain, lobe) = (spot.share * layout.distance / length, 0.5 + 0.5 * facing);
        Path {
            // The time through the air is left out, but for what keeps the horn's nearest point from being early.
            seconds: (length - layout.distance + HORN.radius) / SPEED_OF_SOUND,
            low: gain * (1.0 - layout.depth * self.dips[0] * (1.0 - lobe)),
            high: gain * (1.0 - layout.depth * self.dips[1] * (1.0 - lobe * lobe)),
        }
    }

    /// The gains that bring the power of the lows and of the highs, over a whole turn, to that of `level`.
    fn trims(&self, spots: &[Spot], layout: &Layout, level: f32) -> [f32; 2] {
        let paths = spots.iter().flat_map(|spot| FACINGS.map(|facing| self.path(spot, facing, layout)));
        let powers = paths.fold([0.0; 2], |[low, high], path| [low + path.low.powi(2), high + path.high.powi(2)]);
        powers.map(|power| level * (FACINGS.len() as f32 / power).sqrt())
    }
}

/// All of a scene that does not turn.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Layout {
    depth: f32,
    distance: f32,
    spread: f32,
    balance: f32,
}

impl Layout {
    fn of(scene: &Scene) -> Self {
        Self { depth: scene.depth, distance: scene.distance, spread: scene.spread, balance: scene.balance }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Cabinet {
    layout: Layout,
    /// The right microphone and its image. The left ones mirror them.
    spots: [Spot; 2],
    horn_trims: [f32; 2],
    drum_trims: [f32; 2],
}

impl Cabinet {
    pub(crate) fn new(scene: &Scene) -> Self {
        let layout = Layout::of(scene);
        let (direction, distance) = (cosine_and_sine(0.5 * layout.spread), layout.distance);
        let image = [-2.0 * BACK_WALL - distance * direction[0], distance * direction[1]];
        let far = (image[0] * image[0] + image[1] * image[1]).sqrt();
        let spots = [
            Spot { direction, distance, share: 1.0 },
            // With no depth the wall would be a fixed comb filter, so it goes too.
            Spot { direction: image.map(|metres| metres / far), distance: far, share: WALL_REFLECTS * layout.depth },
        ];
        Self {
            layout,
            spots,
            horn_trims: HORN.trims(&spots, &layout, (1.0 + layout.balance).min(1.0)),
            drum_trims: DRUM.trims(&spots[..1], &layout, (1.0 - layout.balance).min(1.0)),
        }
    }

    /// The direct path to the left (0) or right (1) microphone, and the one off the wall.
    #[inline(always)]
    fn horn_paths(&self, pointing: [f32; 2], side: usize) -> [Path; 2] {
        let [direct, image] = &self.spots;
        [
            self.path(&HORN, self.horn_trims, direct, pointing, side),
            self.path(&HORN, self.horn_trims, image, pointing, side),
        ]
    }

    #[inline(always)]
    fn drum_path(&self, pointing: [f32; 2], side: usize) -> Path {
        self.path(&DRUM, self.drum_trims, &self.spots[0], pointing, side)
    }

    #[inline(always)]
    fn path(&self, mouth: &Mouth, trims: [f32; 2], spot: &Spot, pointing: [f32; 2], side: usize) -> Path {
        let rightward = if side == 0 { -spot.direction[1] } else { spot.direction[1] };
        let path = mouth.path(spot, pointing[0] * spot.direction[0] + pointing[1] * rightward, &self.layout);
        Path { low: trims[0] * path.low, high: trims[1] * path.high, ..path }
    }

    /// The gains of the horn's and the drum's direct sound on one side, an octave above where each begins to beam, when
    /// they point so many turns to the right of the front.
    pub(crate) fn beams(&self, turns: f32, side: usize) -> [f32; 2] {
        let pointing = cosine_and_sine(turns);
        [(self.horn_paths(pointing, side)[0], HORN), (self.drum_path(pointing, side), DRUM)]
            .map(|(path, mouth)| path.gain_at(2.0 * mouth.beam_hz, mouth.beam_hz))
    }
}

pub(super) struct Rotary {
    cabinet: Cabinet,
    crossover: Crossover,
    horn: Pickups<2>,
    drum: Pickups<1>,
    bass: Run,
}

impl Rotary {
    pub(super) fn new(format: Format) -> Self {
        Self {
            cabinet: Cabinet::default(),
            crossover: Crossover::new(CROSSOVER_HZ, format.rate),
            horn: Pickups::new(format, HORN.beam_hz),
            drum: Pickups::new(format, DRUM.beam_hz),
            bass: SILENT_RUN,
        }
    }

    pub(super) fn reset(&mut self) {
        self.crossover.reset();
        self.horn.reset();
        self.drum.reset();
    }

    pub(super) fn aim(&mut self, scene: &Scene) {
        if self.cabinet.layout != Layout::of(scene) {
            self.cabinet = Cabinet::new(scene);
        }
        let [horn, drum] = scene.rotor_turns.map(cosine_and_sine);
        self.horn.aim(|side| self.cabinet.horn_paths(horn, side));
        self.drum.aim(|side| [self.cabinet.drum_path(drum, side)]);
    }

    #[inline(always)]
    pub(super) fn play<S: Simd>(&mut self, simd: S, span: Range<usize>, run: &mut Run) {
        let treble = run.each_mut().map(|side| &mut side[..span.len()]);
        self.crossover.split(simd, treble, self.bass.each_mut().map(|side| &mut side[..]));
        let lows = [self.horn.play(simd, span.clone(), run), self.drum.play(simd, span.clone(), &mut self.bass)];
        for (treble, bass) in run.iter_mut().zip(&self.bass) {
            treble[..span.len()].iter_mut().zip(bass).for_each(|(treble, bass)| *treble += bass);
        }
        add_lows(simd, lows, span.len(), run);
    }
}
