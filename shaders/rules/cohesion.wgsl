// Cohesion: a boid steers towards its neighbours.

fn cohesion_term(rule: Rule, pair: Pair) -> Term {
    return Term(pair.offset, true);
}

fn cohesion_sensed(rule: Rule, total: vec3<f32>) -> vec3<f32> {
    return total;
}
