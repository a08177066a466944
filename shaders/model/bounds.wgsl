// What happens at the edges of the world.

const EDGES_WRAP = 0u;
const EDGES_BOUNCE = 1u;
const EDGES_STEER = 2u;
const EDGES_OPEN = 3u;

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

// The way in from the nearest edge, and in w the distance from it, negative outside.
fn world_surface(point: vec3<f32>) -> vec4<f32> {
    var beyond = abs(point) - params.grid.size / 2.0;
    beyond.z = select(-FAR, beyond.z, IS_3D);
    return -vec4(largest_axis(beyond) * signs_of(point), largest(beyond));
}

fn clamped_to_world(point: vec3<f32>) -> vec3<f32> {
    return clamp(point, -params.grid.size / 2.0, params.grid.size / 2.0);
}

fn share_inside(begin: vec3<f32>, end: vec3<f32>) -> f32 {
    let beyond = abs(end - clamped_to_world(end)) / max(abs(end - begin), vec3(TINY));
    return max(1.0 - largest(beyond), 0.0);
}

// Wraps or bounces a boid.
fn confine(boid: ptr<function, Boid>) {
    if EDGES == EDGES_WRAP {
        (*boid).position = wrapped((*boid).position);
    } else if EDGES == EDGES_BOUNCE {
        bounce(boid);
    }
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
