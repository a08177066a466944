// Turning back: in a world whose edges steer, a boid within the margin is pulled inward.

fn turn_back(pace: Pace) -> vec3<f32> {
    let free = max(params.grid.size / 2.0 - params.margin, vec3(0.0));
    let depth = max(abs(me.position) - free, vec3(0.0)) / params.margin;
    let inward = -sign(me.position);
    let wanted = me.velocity * inward < vec3(max(pace.cruise, pace.least));
    return select(vec3(0.0), inward * depth * params.turn_force, wanted);
}
