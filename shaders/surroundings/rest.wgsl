// How a crowd comes to rest.

const CREEP = 1e-6;
const LEAST_SLIP = 0.5;

fn crowd_radius() -> f32 {
    let count = f32(starts[params.grid.total]);
    return pow(count, select(1.0 / 2.0, 1.0 / 3.0, IS_3D)) * params.resting_space;
}

fn through_crowd(straight: vec3<f32>) -> vec3<f32> {
    let pushed = sums[SEPARATION].xyz;
    if (params.resting_space == 0.0) | (dot(pushed, straight) >= 0.0) {
        return straight;
    }
    let around = rejected(straight, unit(pushed));
    return unit(around) * max(length(around) - LEAST_SLIP, 0.0) + straight * CREEP;
}

// What a boid at rest takes back, of what the neighbour rules and wandering have added.
fn given_up(flocking: vec3<f32>, pace: Pace) -> vec3<f32> {
    let haste = min(length(me.velocity) / max(pace.cruise, TINY), 1.0);
    return flocking - limited(separation_force(pace), 2.0 * pace.force) * haste;
}
