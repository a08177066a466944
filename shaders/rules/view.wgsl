// Clarity of view: a boid sidesteps the neighbours that block its view ahead.

fn view_term(rule: Rule, pair: Pair) -> Term {
    if all(my_heading == vec3(0.0)) || pair.distance_squared >= rule.radius_squared {
        return Term(vec3(0.0), false);
    }
    let cone = rule.own.x;
    let gain = rule.own.y;
    let across = cross(my_heading, pair.offset);
    let angle = atan2(length(across), dot(my_heading, pair.offset));
    return Term(-gain * angle * unit(across), angle < cone);
}

// The boid's velocity, turned by a rotation vector whose axis is at right angles to it.
fn view_sensed(rule: Rule, rotation: vec3<f32>) -> vec3<f32> {
    let angle = length(rotation);
    return me.velocity * cos(angle) + cross(unit(rotation), me.velocity) * sin(angle);
}
