// Alignment: a boid flies the way that its neighbours fly.

fn alignment_term(rule: Rule, pair: Pair) -> Term {
    return Term(pair.velocity, true);
}

fn alignment_sensed(rule: Rule, total: vec3<f32>) -> vec3<f32> {
    return total;
}
