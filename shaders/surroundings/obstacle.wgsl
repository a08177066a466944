// How a boid steers around an obstacle. collision.wgsl stops a boid that fails to.

fn obstacle_force(prop: Prop, position: vec3<f32>, velocity: vec3<f32>, pace: Pace) -> vec3<f32> {
    let near = wall(prop, position, position);
    if near.w >= prop.reach {
        return vec3(0.0);
    }
    let urgency = min(1.0 - near.w / max(prop.reach, TINY), 1.0);
    let speed = max(length(velocity), pace.cruise);
    let closing = max(-dot(velocity, near.xyz), 0.0);
    let along = velocity - near.xyz * dot(velocity, near.xyz);
    let sideways = select(perpendicular(near.xyz), unit(along), length(along) > speed * 1e-3);
    let push = near.xyz * (4.0 * closing + speed * urgency * urgency) + sideways * 2.0 * closing;
    let swerve = push * urgency * speed / max(max(prop.reach, speed * 4.0), TINY);
    return swerve + near.xyz * 6.0 * pace.force * pow(max(urgency, TINY), 4.0);
}
