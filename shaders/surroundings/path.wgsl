// Flight paths: routes that boids fly along.

fn path_force(prop: Prop, position: vec3<f32>, velocity: vec3<f32>, pace: Pace) -> vec3<f32> {
    let wanted = path_heading(prop, position) * pace.cruise;
    return limited(wanted - velocity, pace.force) * prop.strength;
}

// Along the nearest leg, and back towards it the farther a boid has strayed.
fn path_heading(prop: Prop, position: vec3<f32>) -> vec3<f32> {
    let first = params.corners + prop.first;
    var best = FAR;
    var heading = vec3(0.0);
    for (var leg = 0u; leg + 1u < prop.corners; leg++) {
        let begin = floats(first + leg).xyz;
        let end = floats(first + leg + 1u).xyz;
        let span = end - begin;
        let share = saturate(dot(position - begin, span) / max(dot(span, span), TINY));
        let back = begin + span * share - position;
        let is_last = leg + 2u == prop.corners && any(floats(first).xyz != end);
        let away = length(back) * select(1.001, 1.0, share < 1.0);
        if away < best {
            best = away;
            let onward = select(unit(span), vec3(0.0), is_last && share >= 1.0);
            heading = unit(onward + back / max(prop.inner, TINY));
        }
    }
    return heading;
}
