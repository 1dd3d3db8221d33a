use super::*;

#[test]
fn the_gradient_agrees_with_finite_differences_within_3_percent_in_every_layer() {
    let mut dice = Dice::new(5);
    let (weights, mut lesson) = (first_weights(&mut dice), Lesson::new(&mut dice));
    for _ in 0..6 {
        lesson.next_piece();
    }
    let (frames, &mut memory) = lesson.next_piece();
    assert!(frames.iter().any(|frame| !frame.notes.is_empty()));
    let loss = |weights: &[f32], gradient: &mut [f32]| {
        Backpropagation::default().add_gradient(weights, frames, &mut memory.clone(), gradient)
    };
    let mut gradient = vec![0.0; WEIGHTS];
    loss(&weights, &mut gradient);
    for layer in [FEATURE_LAYER, SUMMARY_LAYER, EVIDENCE_LAYER, GATE_LAYER, OUTPUT_LAYER] {
        let steepness = gradient[layer.weights.clone()].iter().map(|slope| slope * slope).sum::<f32>().sqrt();
        let [down, up] = [-1e-3, 1e-3].map(|step| {
            let mut moved = weights.clone();
            layer.weights.clone().for_each(|index| moved[index] += step * gradient[index] / steepness);
            loss(&moved, &mut vec![0.0; WEIGHTS])
        });
        let ratio = (up - down) / 2e-3 / steepness;
        assert!((ratio - 1.0).abs() < 0.03, "{:?}: {ratio}", layer.outputs);
    }
}

#[test]
fn twenty_updates_on_one_piece_halve_its_loss() {
    let mut dice = Dice::new(5);
    let (mut weights, mut lesson, mut adam) = (first_weights(&mut dice), Lesson::new(&mut dice), Adam::default());
    for _ in 0..6 {
        lesson.next_piece();
    }
    let (frames, &mut memory) = lesson.next_piece();
    let losses = [(); 20].map(|()| {
        let mut gradient = vec![0.0; WEIGHTS];
        let loss = Backpropagation::default().add_gradient(&weights, frames, &mut memory.clone(), &mut gradient);
        adam.descend(&mut weights, &gradient, LEARNING_RATE);
        loss
    });
    assert!(losses[19] < 0.5 * losses[0], "{losses:?}");
}

#[test]
fn training_writes_finite_weights_of_the_size_that_the_listener_reads() {
    let weights = train(1, |_, loss| assert!(loss > 0.0));
    assert!(
        weights.len() == 4 * WEIGHTS
            && weights.as_chunks().0.iter().all(|&bytes| f32::from_le_bytes(bytes).is_finite())
    );
}
