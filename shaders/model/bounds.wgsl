// What happens at the edges of the world.

const EDGES_WRAP = 0u;
const EDGES_BOUNCE = 1u;
const EDGES_STEER = 2u;

fn shortest(offset: vec3<f32>, size: vec3<f32>) -> vec3<f32> {
    return offset - size * round(offset * (1.0 / max(size, vec3(TINY))));
}

fn wrapped(position: vec3<f32>) -> vec3<f32> {
    let size = max(params.grid.size, vec3(TINY));
    let half = size / 2.0;
    let inside = position - size * floor((position + half) / size);
    // Rounding can land on the far wall, which belongs to the near one.
    let kept = select(-half, max(inside, -half), inside < half);
    return select(kept, position, (position >= -half) & (position < half));
}

fn bounce(boid: ptr<function, Boid>) {
    let half = params.grid.size / 2.0;
    let position = (*boid).position;
    let outside = abs(position) > half;
    if any(outside) {
        start_stream(me.id, params.step, FOR_BOUNCE);
        let shares = vec3(random_share(), random_share(), random_share());
        let kept = select(vec3(1.0), shares, params.bounce_loss != 0u);
        let mirrored = clamp(2.0 * half * sign(position) - position, -half, half);
        let inward = -abs((*boid).velocity) * sign(position) * kept;
        (*boid).position = select(position, mirrored, outside);
        (*boid).velocity = select((*boid).velocity, inward, outside);
    }
}
