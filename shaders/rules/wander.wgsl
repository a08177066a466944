// Wandering: each boid follows a whim of its own, which drifts smoothly.

fn whim() -> vec3<f32> {
    start_stream(me.id, 0u, FOR_WANDER);
    let time = params.step + random_bits() % params.whim_steps;
    start_stream(me.id, time / params.whim_steps + 1u, FOR_WANDER);
    let last = random_direction();
    start_stream(me.id, time / params.whim_steps + 2u, FOR_WANDER);
    let next = random_direction();
    return mix(last, next, f32(time % params.whim_steps) / f32(params.whim_steps));
}
