//! The manual's pictures. They are written to the folder that `ALIQUOT_SCREENSHOTS` names, if it is set.

use std::path::Path;

use nice_plug::prelude::Params;

use super::driver::Driver;
use crate::dsp::pitch::hz_from_midi;
use crate::dsp::stiff_string::Pluck;
use crate::editor::size::USUAL_SIZE;
use crate::editor::test_stand::{RATE, TestStand};
use crate::testing::{chord, scaled, sum};

const SCALE: f32 = 1.5;
const SOUND: &str = "gate.on=on partials.on=on compressor.on=on cab.on=on delay.on=on room.on=on partials.stretch=0.0011 \
                     partials.gain2=4 partials.gain3=7 partials.gain4=3 partials.gain6=-5 partials.gain7=-11 partials.gain8=-6 \
                     partials.gain11=5 partials.gain12=8 partials.mute9=on partials.route1=direct partials.route5=aux1 \
                     partials.spread=35 delay.mix=12 room.mix=10";
const FILTER: &str = "partials.on=off filter.on=on drive.on=on filter.mode=steps filter.sync=1/8";
const MOTION: &str = "partials.on=on motion.target1=partials.stretch motion.amount1=15 motion.target2=drive.gain \
                      motion.source2=pluck motion.amount2=30 motion.target3=filter.cutoff motion.source3=lfo motion.amount3=20";

#[test]
fn the_manuals_pictures_show_what_it_says() {
    let mut driver = Driver::on(TestStand::new(true), USUAL_SIZE, SCALE);
    let note = Pluck { b: 6e-5, level: 0.11, ..Pluck::new(hz_from_midi(45.01)) }.render(0.6, RATE.into());
    let chord = sum(&note, &scaled(&chord(&[52, 61], 0.6, RATE), 0.8));
    driver.stand().host.params.deserialize_fields(&[("editor.preset".to_owned(), "Stiff strings".to_owned())].into());
    driver.stand().load_examples();
    for (name, page, settings, words) in [
        ("partials", "partials", SOUND, "C#4"),
        ("filter", "filter", FILTER, "Filter Step 8"),
        ("motion", "motion", MOTION, "Motion Rate 3"),
        ("tone", "Note", "", "Inharmonicity B"),
        ("lab", "Lab", "", "Envelope"),
        ("harmony", "Harmony", "", "G major"),
        ("room", "Response", "", "Use in Room"),
        ("presets", "partials", "", "Favourites"),
    ] {
        driver.automate(settings);
        driver.turn_to(page);
        if name == "presets" {
            ["Presets", "Crunch favourite", "Sound design", "Gong favourite", "Bell"]
                .into_iter()
                .for_each(|row| driver.click(row));
            driver.harness.hover_at(egui::Pos2::ZERO);
        }
        driver.play(if name == "partials" { &chord } else { &note });
        if name == "motion" {
            driver.play(&crate::dsp::riff::riff(RATE.into())[..4 * RATE as usize]);
        }
        driver.expect(words);
        if let Some(folder) = std::env::var_os("ALIQUOT_SCREENSHOTS") {
            driver.save_picture(&Path::new(&folder).join(format!("{name}.png")));
        }
    }
}
