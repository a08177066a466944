// Goals: places that boids fly to. A leader is a moving one.

// `offset` is from the boid to the goal.
fn goal_aim(prop: Prop, offset: vec3<f32>) -> Aim {
    let remaining = length(offset);
    let can_rest = prop.is_resting_place;
    return Aim(offset, remaining, prop.inner, prop.direction, prop.strength, can_rest, false);
}
