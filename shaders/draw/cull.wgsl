// Lists the boids that a view sees, by their lengths in pixels.

// src/render/sight.rs says what the fields mean.
struct Sight {
    planes: array<vec4<f32>, 5>,
    depth: vec4<f32>,
    lists: array<vec4<f32>, 5>,
    list_count: u32,
    boids: u32,
    pixels: f32,
    most_pixels: f32,
    radius: f32,
}

@group(0) @binding(0) var<uniform> sight: Sight;
@group(0) @binding(1) var<storage, read_write> counts: array<atomic<u32>>;
@group(0) @binding(2) var<storage, read_write> slots: array<u32>;

const GROUP = 256u;

@compute @workgroup_size(GROUP)
fn cull(
    @builtin(global_invocation_id) thread: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
) {
    let slot = thread.y * groups.x * GROUP + thread.x;
    if slot >= sight.boids {
        return;
    }
    let boid = boid_in(slot);
    let centre = vec4(position_at(boid, look.blend), 1.0);
    let trail = length(to_world(velocity_at(boid, look.blend))) * look.dt * look.trail;
    var is_seen = boid.later.id != GONE;
    for (var side = 0u; side < 5u; side++) {
        is_seen &= dot(sight.planes[side], centre) >= -(sight.radius + trail);
    }
    let pixels = min(sight.pixels / max(dot(sight.depth, centre), 1e-20), sight.most_pixels);
    for (var list = 0u; list < sight.list_count; list++) {
        // A boid on the border goes into both, and the vertex shader chooses.
        let lengths = sight.lists[list];
        if is_seen && pixels * 1.01 >= lengths.x && pixels * 0.99 < lengths.y {
            slots[list * sight.boids + atomicAdd(&counts[list], 1u)] = slot;
        }
    }
}
