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
fn count_cells(thread: Thread) {
    let slot = thread_number(thread);
    if slot < params.grid.slots && boids[slot].id != GONE {
        ranks[slot] = atomicAdd(&counts[cell_number(params.grid, boids[slot].position)], 1u);
    }
}

var<workgroup> thread_totals: array<vec2<u32>, GROUP>;
var<workgroup> team_totals: array<vec2<u32>, 16>;

// Each thread brings two numbers. It gets the sum of the first over earlier threads, and of the
// second over all. A team is sixteen threads.
fn sum_up(thread: u32, own: vec2<u32>) -> vec2<u32> {
    thread_totals[thread] = own;
    workgroupBarrier();
    var before = vec2(0u);
    for (var other = thread & ~15u; other < thread; other++) {
        before += thread_totals[other];
    }
    if (thread & 15u) == 15u {
        team_totals[thread >> 4u] = before + own;
    }
    workgroupBarrier();
    var sums = vec2(before.x, 0u);
    for (var team = 0u; team < 16u; team++) {
        sums += team_totals[team] * vec2(u32(team < thread / 16u), 1u);
    }
    return sums;
}

fn count_from(first: u32) -> u32 {
    var own = 0u;
    for (var at = first; at < first + EACH / 4u; at++) {
        own += dot(scanned[at], vec4(1u));
    }
    return own;
}

@compute @workgroup_size(GROUP)
fn sum_blocks(
    @builtin(workgroup_id) block: vec3<u32>,
    @builtin(local_invocation_index) thread: u32,
) {
    let total = sum_up(thread, vec2(0u, count_from((block.x * GROUP + thread) * (EACH / 4u)))).y;
    if thread == 0u {
        block_totals[block.x] = total;
    }
}

// Each block adds up the blocks before it by itself, which saves two more passes.
@compute @workgroup_size(GROUP)
fn scan_blocks(
    @builtin(workgroup_id) block: vec3<u32>,
    @builtin(local_invocation_index) thread: u32,
) {
    let first = (block.x * GROUP + thread) * (EACH / 4u);
    var in_earlier_blocks = 0u;
    for (var earlier = thread; earlier < block.x; earlier += GROUP) {
        in_earlier_blocks += block_totals[earlier];
    }
    var before = dot(sum_up(thread, vec2(count_from(first), in_earlier_blocks)), vec2(1u));
    for (var at = first; at < first + EACH / 4u; at++) {
        let four = scanned[at];
        scanned[at] = before + vec4(0u, four.x, four.x + four.y, four.x + four.y + four.z);
        before += dot(four, vec4(1u));
    }
}

@compute @workgroup_size(GROUP)
fn scatter(thread: Thread) {
    let slot = thread_number(thread);
    if slot < params.grid.slots && boids[slot].id != GONE {
        var boid = boids[slot];
        let place = starts[cell_number(params.grid, boid.position)] + ranks[slot];
        if params.grid.sees_across != 0u {
            boid.position = wrapped(boid.position);
        }
        scattered[place] = boid;
        scatter_carried(slot, place);
    }
}

// The next sort closes the gaps.
@compute @workgroup_size(GROUP)
fn remove_newest(thread: Thread) {
    let slot = thread_number(thread);
    if slot < params.grid.slots && boids[slot].id >= params.first_removed_id {
        boids[slot].id = GONE;
    }
}

@compute @workgroup_size(GROUP)
fn shift_boids(thread: Thread) {
    let slot = thread_number(thread);
    if slot < params.grid.slots {
        boids[slot].position += params.shift;
    }
}
