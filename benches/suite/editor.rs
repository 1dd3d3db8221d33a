//! Speed of the editor.

use divan::Bencher;
use egui::{Pos2, RawInput, Rect};

use crate::dsp::stiff_string::Pluck;
use crate::editor::test_stand::{RATE, TestStand};

const FRAME_SECONDS: f32 = 0.025;

/// A whole frame of the usual window while a note sounds: the tuner, the spectra, the layout and the triangles.
#[divan::bench(args = TestStand::pages(), sample_count = 200, sample_size = 1)]
fn a_frame(bencher: Bencher, page: &str) {
    let (stand, (context, size)) = (std::cell::RefCell::new(TestStand::new(true)), TestStand::context());
    let note = Pluck::new(110.0).render(2.0, RATE.into());
    let mut pieces = note.chunks((FRAME_SECONDS * RATE) as usize).cycle();
    let mut play = || {
        stand.borrow_mut().process(&mut pieces.next().unwrap().to_vec());
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, size));
        RawInput { screen_rect, predicted_dt: FRAME_SECONDS, ..RawInput::default() }
    };
    let frame = |input: RawInput| {
        let mut output = context.run_ui(input, |ui| stand.borrow_mut().show(ui));
        output.textures_delta.clear();
        context.tessellate(output.shapes, output.pixels_per_point)
    };
    stand.borrow_mut().load_examples();
    stand.borrow_mut().turn_to(page);
    for _ in 0..40 {
        frame(play());
        while stand.borrow().is_working() {
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
    }
    bencher.with_inputs(play).bench_local_values(frame);
}
