// A rule's window: which of a boid's neighbours it heeds within its radius, and how fully.

fn admits(rule: Rule, pair: Pair) -> bool {
    let ahead = dot(my_heading, pair.offset) * pair.inverse_distance;
    let cosine = select(1.0, ahead, any(my_heading != vec3(0.0)));
    return (pair.distance_squared >= rule.inner_squared) & (cosine >= rule.least_cosine);
}

fn fade(rule: Rule, pair: Pair) -> f32 {
    let distance = pair.distance_squared * pair.inverse_distance;
    return min(rule.fade_start - rule.fade_slope * distance, 1.0);
}
