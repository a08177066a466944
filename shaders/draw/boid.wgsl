// One boid, and where it is between its last two states.

const GONE = 0xffffffffu;

struct PackedBoid {
    position: vec3<f32>,
    id: u32,
    velocity: vec3<f32>,
    extras: u32,
}

struct Boid {
    // In a CPU flock, its id is the boid's tint.
    earlier: PackedBoid,
    later: PackedBoid,
    stride: f32,
    effort: f32,
}

#ifdef LISTED
@group(#{LOOK_GROUP}) @binding(14) var<storage, read> earlier_boids: array<PackedBoid>;
@group(#{LOOK_GROUP}) @binding(15) var<storage, read> later_boids: array<PackedBoid>;
@group(#{LOOK_GROUP}) @binding(16) var<storage, read> gaits: array<f32>;

fn boid_in(slot: u32) -> Boid {
    var boid = Boid(earlier_boids[slot], later_boids[slot], 0.0, 0.0);
#ifdef CLIPS
    boid.stride = gaits[look.gait_columns.x + slot];
    boid.effort = gaits[look.gait_columns.y + slot];
#endif
    return boid;
}
#endif

// `time` goes from 0 to 1 through the last step. Before that, the boid had its earlier velocity.
fn position_at(boid: Boid, time: f32) -> vec3<f32> {
    let moved = boid.later.position - boid.earlier.position;
    var travel = select(boid.later.velocity * look.dt, moved, look.has_earlier_state != 0u);
    if look.wraps != 0u {
        travel -= look.world_size * round(travel / max(look.world_size, vec3(1e-12)));
    }
    let before = boid.earlier.velocity * look.dt * min(time, 0.0);
    return boid.later.position - travel * (1.0 - max(time, 0.0)) + before;
}

// Before the last step, the boid is taken to have been turning as it did in it.
fn velocity_at(boid: Boid, time: f32) -> vec3<f32> {
    return mix(boid.earlier.velocity, boid.later.velocity, max(time, -2.0));
}

// To the left: its turn in radians a step, or a share of its bank.
fn lean_of(boid: Boid) -> f32 {
    return f32(bitcast<i32>(boid.later.extras) >> 16u) / 32767.0;
}

// A number below 1024 that is the boid's own.
fn own_number(boid: Boid) -> u32 {
    return ((boid.later.id * 2654435761u) >> 12u) & 1023u;
}
