// Finds the nearest boid of another flock, for a boid to react to.
//
// Between the scatter and the step `boids` is free, so the force is added up in its velocities.

struct Reaction {
    theirs_from_ours: mat4x4<f32>,
    ours_from_theirs: mat4x4<f32>,
    their_grid: Grid,
    their_axes: vec3<f32>,
    // In their space.
    their_radius: f32,
    radius: f32,
    weight: f32,
    attitude: u32,
    lead: u32,
    // Among the flock's reactions, or among its hunters.
    number: u32,
    // This reaction's share of `params.most_work`.
    most_work: u32,
}

@group(0) @binding(13) var<uniform> reaction: Reaction;
@group(0) @binding(14) var<storage, read> their_boids: array<Boid>;
@group(0) @binding(15) var<storage, read> their_starts: array<u32>;

// A run of more boids than this is only sampled. In such a crowd one of them is near enough.
const MOST_IN_RUN = 256u;

// The offset to the nearest of them so far, its squared length, and its slot.
struct Closest {
    offset: vec3<f32>,
    squared: f32,
    slot: u32,
}

// Tries up to `most` of their slots from `first` to before `end`, evenly spaced.
fn try_theirs(point: vec3<f32>, first: u32, end: u32, most: u32, closest: ptr<function, Closest>) {
    let grid = reaction.their_grid;
    let stride = passes_for(end - first, most);
    for (var slot = first; slot < end; slot += stride) {
        let direct = their_boids[slot].position - point;
        let offset = select(direct, shortest(direct, grid.size), grid.sees_across != 0u);
        let is_nearer = dot(offset, offset) < (*closest).squared;
        if is_nearer && !(SCREENS && is_hidden(me.position, in_our_space(offset))) {
            *closest = Closest(offset, dot(offset, offset), slot);
        }
    }
}

fn closest_of_theirs(point: vec3<f32>) -> Closest {
    let grid = reaction.their_grid;
    var closest = Closest(vec3(0.0), reaction.their_radius * reaction.their_radius, GONE);
    var radius = min(grid.side, reaction.their_radius);
    var work = 0u;
    for (var doubling = 0u; doubling < 64u; doubling++) {
        let cells = window(grid, point, radius);
        for (var run = 0u; run < run_count(grid, cells); run++) {
            if work > reaction.most_work {
                // A sample of their whole flock stands in for the rest of the search.
                let most = max(reaction.most_work / 4u, MOST_IN_RUN);
                try_theirs(point, 0u, their_starts[grid.total], most, &closest);
                return closest;
            }
            let ends = run_cells(grid, cells, run);
            let first = their_starts[ends.x];
            let end = their_starts[ends.y];
            try_theirs(point, first, end, MOST_IN_RUN, &closest);
            work += 1u + min(end - first, MOST_IN_RUN);
        }
        let has_seen_all = radius >= reaction.their_radius || all(cells.count == grid.cells);
        if sqrt(closest.squared) <= radius * 1.00001 || has_seen_all {
            break;
        }
        radius = min(sqrt(closest.squared), radius * 2.0);
    }
    return closest;
}

fn in_our_space(v: vec3<f32>) -> vec3<f32> {
    return flattened((reaction.ours_from_theirs * vec4(v, 0.0)).xyz);
}

@compute @workgroup_size(GROUP)
fn react(thread: Thread) {
    let slot = thread_number(thread);
    if slot >= starts[params.grid.total] {
        return;
    }
    let boid = sorted[slot];
    me = boid;
    var force = select(boids[slot].velocity, vec3(0.0), reaction.number == 0u);
    let there = (reaction.theirs_from_ours * vec4(boid.position, 1.0)).xyz;
    let closest = closest_of_theirs(there * reaction.their_axes);
    if closest.slot != GONE {
        let offset = in_our_space(closest.offset);
        let velocity = in_our_space(their_boids[closest.slot].velocity);
        force += reaction_to(offset, velocity, boid) * reaction.weight;
    }
    boids[slot].velocity = force;
}
