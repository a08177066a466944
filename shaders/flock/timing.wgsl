// What a step is to a flock.

// The share of the way that a smoothed number goes in a step, given that for a usual step.
fn smoothing(usual_share: f32) -> f32 {
    let scaled = 1.0 - pow(1.0 - usual_share, params.usual_steps);
    return select(scaled, usual_share, params.usual_steps == 1.0);
}
