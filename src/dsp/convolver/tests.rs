use super::*;
use crate::testing::*;

fn kernel(taps: &[f32], rate: u32) -> Kernel {
    Kernel::new(taps, &Plan::new(rate))
}

fn play(convolver: &mut Convolver, kernel: &Kernel, input: &[f32], block: usize) -> Vec<f32> {
    let mut output = input.to_vec();
    assert_no_alloc::assert_no_alloc(|| output.chunks_mut(block).for_each(|run| convolver.process(kernel, run)));
    output
}

#[test]
fn any_length_equals_direct_convolution_within_minus_110_db_with_no_latency() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut input = silence(2.5, RATE);
    input[0] = 1.0;
    (0..60).for_each(|_| input[random.usize(..120_000)] = random.f32() - 0.5);
    let edges = [1, 64, 65, 1_024, 1_025, 8_192, 8_193, 30_000].map(|length| (48_000, length));
    for (index, (rate, length)) in edges.into_iter().chain([(96_000, 40_000), (192_000, 70_000)]).enumerate() {
        let taps = &noise(1.0, 1.5, RATE, 2)[..length];
        let mut exact = vec![0.0; input.len()];
        for (start, sample) in input.iter().enumerate().filter(|(_, sample)| **sample != 0.0) {
            exact[start..].iter_mut().zip(taps).for_each(|(sum, tap)| *sum += sample * tap);
        }
        let kernel = kernel(taps, rate);
        for simd in [Level::new(), Level::fallback()] {
            let error =
                difference_db(&play(&mut Convolver::new(&kernel, index % 2, simd), &kernel, &input, 101), &exact);
            assert!(error < -110.0, "{length} taps at {rate} Hz: {error} dB");
        }
    }
}

#[test]
fn after_a_reset_a_shorter_kernel_plays_as_in_a_new_convolver_at_any_block_size() {
    let [long, short] = [0.6, 0.4].map(|seconds| kernel(&noise(1.0, seconds, RATE, 3), 48_000));
    let (mut used, input) = (Convolver::new(&long, 0, Level::new()), noise(1.0, 0.77, RATE, 4));
    play(&mut used, &long, &input, 128);
    used.reset();
    assert!(
        play(&mut used, &short, &input, 7) == play(&mut Convolver::new(&short, 0, Level::new()), &short, &input, 64)
    );
}
