// Finds boids by their place in the game's world or by their ids, logs them, and acts on them.
//
// Before the log come the least distance, as its inverted bits, and then the ids.

const REMOVE = 1u;
const TAKE = 2u;

struct Probe {
    world_from_flock: mat4x4<f32>,
    origin: vec3<f32>,
    length: f32,
    direction: vec3<f32>,
    radius: f32,
    // In the flock's space.
    push: vec3<f32>,
    least_cosine: f32,
    effect: u32,
    ids: u32,
    is_for_nearest: u32,
}

@group(0) @binding(20) var<uniform> probe: Probe;

// Greater for a nearer boid, and 0 for one outside the volume. It follows src/spatial/volume.rs.
fn nearness_to_probe(boid: Boid) -> u32 {
    let offset = (probe.world_from_flock * vec4(boid.position, 1.0)).xyz - probe.origin;
    let along = dot(offset, probe.direction);
    let aside = offset - probe.direction * clamp(along, 0.0, probe.length);
    let is_inside = (length(aside) < probe.radius) & (along >= probe.least_cosine * length(offset));
    return select(0u, ~bitcast<u32>(dot(offset, offset)), is_inside & (boid.id != GONE));
}

fn is_listed(id: u32) -> bool {
    var low = 0u;
    var high = probe.ids;
    while high - low > 1u {
        let middle = (low + high) / 2u;
        if atomicLoad(&tallies[1u + middle]) <= id {
            low = middle;
        } else {
            high = middle;
        }
    }
    return (probe.ids > 0u) & (atomicLoad(&tallies[1u + low]) == id);
}

@compute @workgroup_size(GROUP)
fn find_nearest(thread: Thread) {
    let slot = thread_number(thread);
    if slot < params.grid.slots {
        let nearness = nearness_to_probe(boids[slot]);
        if nearness != 0u {
            atomicMax(&tallies[0], nearness);
        }
    }
}

@compute @workgroup_size(GROUP)
fn touch_boids(thread: Thread) {
    let slot = thread_number(thread);
    if slot >= params.grid.slots {
        return;
    }
    let boid = boids[slot];
    let nearness = nearness_to_probe(boid);
    // The two passes may round differently.
    let is_nearest = (probe.is_for_nearest == 0u) | (~nearness <= ~atomicLoad(&tallies[0]) + 16u);
    if !select((nearness != 0u) & is_nearest, is_listed(boid.id), probe.ids > 0u) {
        return;
    }
    let is_logged = log_boid(boid, 0u, 0u, 0u);
    let is_removed = (probe.effect == REMOVE) | ((probe.effect == TAKE) & is_logged);
    boids[slot].id = select(boid.id, GONE, is_removed);
    boids[slot].velocity = sane(boid.velocity + probe.push);
}
