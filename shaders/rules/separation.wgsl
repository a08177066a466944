// Separation: a boid steers away from its close neighbours.

fn separation_term(rule: Rule, pair: Pair) -> Term {
    return Term(-pair.offset, true);
}

fn separation_sensed(rule: Rule, total: vec3<f32>) -> vec3<f32> {
    return total;
}
