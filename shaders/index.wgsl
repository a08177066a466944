// Sorts boids into cell order: count per cell, prefix scan, scatter.

@group(0) @binding(6) var<storage, read_write> counts: array<atomic<u32>>;
// A boid's place among those of its cell.
@group(0) @binding(7) var<storage, read_write> ranks: array<u32>;
// `counts` again, which the scan turns into `starts`.
@group(0) @binding(8) var<storage, read_write> scanned: array<vec4<u32>>;
@group(0) @binding(9) var<storage, read_write> block_totals: array<u32>;
@group(0) @binding(10) var<storage, read_write> scattered: array<Boid>;

// Each thread scans this many numbers by itself, so a workgroup scans 4096 with few barriers.
const EACH = 16u;

@compute @workgroup_size(GROUP)
fn count_cells(@builtin(global_invocation_id) invocation: vec3<u32>, @builtin(num_workgroups) groups: vec3<u32>) {
    let slot = thread_number(invocation, groups);
    if slot < params.grid.slots && boids[slot].id != GONE {
        ranks[slot] = atomicAdd(&counts[cell_number(params.grid, boids[slot].position)], 1u);
    }
}

var<workgroup> thread_totals: array<u32, GROUP>;
var<workgroup> team_totals: array<u32, 16>;

// The sum of what the workgroup's earlier threads bring.
fn sum_before(thread: u32, own: u32) -> u32 {
    thread_totals[thread] = own;
    workgroupBarrier();
    var before = 0u;
    for (var other = thread & ~15u; other < thread; other++) {
        before += thread_totals[other];
    }
    if (thread & 15u) == 15u {
        team_totals[thread >> 4u] = before + own;
    }
    workgroupBarrier();
    for (var team = 0u; team < thread / 16u; team++) {
        before += team_totals[team];
    }
    return before;
}

@compute @workgroup_size(GROUP)
fn scan_blocks(@builtin(workgroup_id) block: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let first = (block.x * GROUP + thread) * (EACH / 4u);
    var own = 0u;
    for (var at = first; at < first + EACH / 4u; at++) {
        own += dot(scanned[at], vec4(1u));
    }
    var before = sum_before(thread, own);
    for (var at = first; at < first + EACH / 4u; at++) {
        let four = scanned[at];
        scanned[at] = before + vec4(0u, four.x, four.x + four.y, four.x + four.y + four.z);
        before += dot(four, vec4(1u));
    }
    if thread == GROUP - 1u {
        block_totals[block.x] = before;
    }
}

@compute @workgroup_size(GROUP)
fn scan_totals(@builtin(local_invocation_index) thread: u32) {
    let end = min((thread + 1u) * EACH, params.grid.total / (GROUP * EACH) + 1u);
    var own = 0u;
    for (var at = thread * EACH; at < end; at++) {
        own += block_totals[at];
    }
    var before = sum_before(thread, own);
    for (var at = thread * EACH; at < end; at++) {
        let total = block_totals[at];
        block_totals[at] = before;
        before += total;
    }
}

@compute @workgroup_size(GROUP)
fn add_totals(@builtin(global_invocation_id) invocation: vec3<u32>) {
    scanned[invocation.x] += block_totals[invocation.x / (GROUP * EACH / 4u)];
}

@compute @workgroup_size(GROUP)
fn scatter(@builtin(global_invocation_id) invocation: vec3<u32>, @builtin(num_workgroups) groups: vec3<u32>) {
    let slot = thread_number(invocation, groups);
    if slot < params.grid.slots && boids[slot].id != GONE {
        var boid = boids[slot];
        let place = starts[cell_number(params.grid, boid.position)] + ranks[slot];
        if params.grid.sees_across != 0u {
            boid.position = wrapped(boid.position);
        }
        scattered[place] = boid;
        if VERLET {
            sorted_carried[place] = carried[slot];
        }
    }
}

// The next sort closes the gaps.
@compute @workgroup_size(GROUP)
fn remove_newest(@builtin(global_invocation_id) invocation: vec3<u32>, @builtin(num_workgroups) groups: vec3<u32>) {
    let slot = thread_number(invocation, groups);
    if slot < params.grid.slots && boids[slot].id >= params.first_removed_id {
        boids[slot].id = GONE;
    }
}
