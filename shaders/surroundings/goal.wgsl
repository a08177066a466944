// Goals: places that boids fly to. A leader is a moving one.

fn goal_force(prop: Prop, position: vec3<f32>, velocity: vec3<f32>, pace: Pace) -> vec3<f32> {
    let offset = prop.centre - position;
    let approach = unit(offset) * pace.cruise * min(length(offset) / max(prop.inner, TINY), 1.0);
    return limited(prop.direction + approach - velocity, pace.force) * prop.strength;
}
