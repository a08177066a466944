// The one pass over neighbours, by the grid or over all pairs. It follows src/spatial/brute.rs.

const SAME_SPOT = 1e-24;
const NEAREST_SLACK = 1.000001;

// The boid of this thread, as it began the step.
var<private> me: Boid;
var<private> my_heading: vec3<f32>;
var<private> my_layer: f32;
// The squared distance below which a boid can be a neighbour.
var<private> cutoff: f32;
// Within this distance no wall hides one.
var<private> in_plain_sight: f32;
// The smallest squared distances so far, in order.
var<private> nearest: array<f32, ROOM_FOR_NEAREST>;
// The sum of the unit vectors to all neighbours.
var<private> bearings: vec3<f32>;
var<private> neighbors: u32;
// Includes the boid itself.
var<private> on_my_spot: u32;
// How many times larger the crowd is than the sample of it.
var<private> whole_crowd: f32 = 1.0;

fn start_sensing(boid: Boid) {
    me = boid;
    me.position = flattened(boid.position);
    me.velocity = flattened(boid.velocity);
    my_heading = unit(me.velocity);
    my_layer = floor(dot(me.position, params.layer_axis) / params.layer_thickness);
    cutoff = params.reach * params.reach;
}

fn offset_to(position: vec3<f32>) -> vec3<f32> {
    let offset = position - me.position;
    return flattened(select(offset, shortest(offset, params.grid.size), SEES_ACROSS));
}

fn forget_nearest() {
    for (var at = 0u; at < NEAREST; at++) {
        nearest[at] = FAR;
    }
}

fn last_of_nearest() -> f32 {
    return nearest[max(NEAREST, 1u) - 1u];
}

fn rank_by_distance(position: vec3<f32>) {
    let offset = offset_to(position);
    var carry = dot(offset, offset);
    if carry > SAME_SPOT && carry < last_of_nearest() {
        for (var at = 0u; at < NEAREST; at++) {
            let held = nearest[at];
            nearest[at] = min(held, carry);
            carry = max(held, carry);
        }
    }
}

fn add_neighbor(slot: u32, position: vec3<f32>, velocity: vec3<f32>) {
    let offset = offset_to(position);
    let squared = dot(offset, offset);
    on_my_spot += u32(squared <= SAME_SPOT);
    if squared <= SAME_SPOT || squared >= cutoff {
        return;
    }
    let inverse = inverseSqrt(squared);
    let is_moving = any(my_heading != vec3(0.0));
    if FIELD_OF_VIEW && is_moving && dot(my_heading, offset) * inverse < params.least_cosine {
        return;
    }
    if LAYERS && dot(position, params.layer_axis) / params.layer_thickness < my_layer {
        return;
    }
    if SCREENS && squared >= in_plain_sight * in_plain_sight && is_hidden(me.position, offset) {
        return;
    }
    neighbors++;
    if DETAILED {
        bearings += offset * inverse;
    }
    listen_to(slot);
    let pair = Pair(offset, flattened(velocity), squared, inverse);
    add_terms(pair);
    show_to_own_rule(pair);
}

fn has_seen_enough() -> bool {
    return neighbors + max(on_my_spot, 1u) - 1u > params.crowd_limit;
}

fn passes_for(candidates: u32, limit: u32) -> u32 {
    return max((candidates + limit - 1u) / limit, 1u);
}

// A power of two.
fn sampling_passes(candidates: u32) -> u32 {
    return 1u << (32u - countLeadingZeros(passes_for(candidates, params.crowd_limit) - 1u));
}

// Passes begin a golden ratio apart, so that together they favour no side of the crowd.
fn skip_of(first: u32, made: u32, passes: u32) -> u32 {
    return (first + made * (u32(f32(passes) * 0.618) | 1u)) & (passes - 1u);
}

fn slots_of(cells: Window, run: u32) -> vec2<u32> {
    let ends = run_cells(params.grid, cells, run);
    return vec2(starts[ends.x], starts[ends.y]);
}

// For a search whose radius has nothing to do with the cells, lest the driver reset the GPU.
fn affordable_runs(cells: Window) -> u32 {
    return min(run_count(params.grid, cells), params.most_work);
}

fn count_candidates(cells: Window, runs: u32) -> u32 {
    var candidates = 0u;
    for (var run = 0u; run < runs; run++) {
        let slots = slots_of(cells, run);
        candidates += slots.y - slots.x;
    }
    return candidates;
}

// Meets every `stride`th candidate after the first `first_skip`.
fn walk(cells: Window, first_skip: u32, stride: u32, only_ranks: bool) {
    var skip = first_skip;
    for (var run = 0u; run < run_count(params.grid, cells); run++) {
        let slots = slots_of(cells, run);
        var slot = slots.x + skip;
        for (; slot < slots.y; slot += stride) {
            if only_ranks {
                rank_by_distance(sorted[slot].position);
            } else {
                add_neighbor(slot, sorted[slot].position, sorted[slot].velocity);
            }
        }
        skip = slot - slots.y;
    }
}

// Pulls in the cutoff to the last of the nearest boids. Returns the radius that was searched.
fn narrow_to_nearest() -> f32 {
    var radius = min(params.grid.side, params.reach);
    var work = 0u;
    for (var doubling = 0u; doubling < 128u; doubling++) {
        let cells = window(params.grid, me.position, radius);
        let candidates = count_candidates(cells, run_count(params.grid, cells));
        let stride = passes_for(candidates, params.most_candidates);
        forget_nearest();
        walk(cells, 0u, stride, true);
        work += candidates + 2u * run_count(params.grid, cells);
        let farthest = sqrt(last_of_nearest()) * NEAREST_SLACK;
        let has_seen_all = radius >= params.reach || all(cells.count == params.grid.cells);
        if farthest <= radius || stride > 1u || has_seen_all || work > params.most_work {
            break;
        }
        radius = min(min(farthest * 1.001, radius * 2.0), params.reach);
    }
    cutoff = min(cutoff, last_of_nearest() * NEAREST_SLACK);
    return radius;
}

// How many passes a boid may make, whatever it finds in them.
fn affordable_passes(cells: Window, candidates_in_pass: u32) -> u32 {
    let work_in_pass = candidates_in_pass + run_count(params.grid, cells);
    return min(params.most_candidates / candidates_in_pass, params.most_work / work_in_pass);
}

fn sense_by_grid() {
    var radius = params.reach;
    if NEAREST > 0u {
        let searched = narrow_to_nearest();
        radius = min(searched, sqrt(cutoff));
    }
    if SCREENS {
        in_plain_sight = clear_sight(me.position, sqrt(cutoff));
    }
    let cells = window(params.grid, me.position, radius);
    let candidates = count_candidates(cells, run_count(params.grid, cells));
    let passes = sampling_passes(candidates);
    let most_passes = clamp(affordable_passes(cells, passes_for(candidates, passes)), 1u, passes);
    start_stream(me.id, params.step, FOR_SAMPLE);
    let first = random_bits();
    var made = 0u;
    while made < most_passes && !has_seen_enough() {
        walk(cells, skip_of(first, made, passes), passes, false);
        made++;
    }
    whole_crowd = f32(passes) / f32(made);
}

var<workgroup> tile: array<Boid, GROUP>;
var<workgroup> anyone_looking: atomic<u32>;
var<workgroup> go_on: u32;

// Every thread helps to load each tile, also one that has no boid or has seen enough.
fn walk_tiles(thread: u32, skip: u32, stride: u32, looking: bool, only_ranks: bool) {
    let count = starts[params.grid.total];
    for (var first = skip; first < count; first += GROUP * stride) {
        tile[thread] = sorted[min(first + thread * stride, count - 1u)];
        workgroupBarrier();
        let filled = select(0u, min((count - first + stride - 1u) / stride, GROUP), looking);
        // Four at a time: some drivers end a shader after 65,535 turns of its loops.
        for (var at = 0u; at < filled; at += 4u) {
            let slot = first + at * stride;
            meet_in_tile(at, slot, filled, only_ranks);
            meet_in_tile(at + 1u, slot + stride, filled, only_ranks);
            meet_in_tile(at + 2u, slot + 2u * stride, filled, only_ranks);
            meet_in_tile(at + 3u, slot + 3u * stride, filled, only_ranks);
        }
        workgroupBarrier();
    }
}

fn meet_in_tile(at: u32, slot: u32, filled: u32, only_ranks: bool) {
    if at < filled {
        if only_ranks {
            rank_by_distance(tile[at].position);
        } else {
            add_neighbor(slot, tile[at].position, tile[at].velocity);
        }
    }
}

fn sense_all_pairs(thread: u32, group: u32, has_boid: bool) {
    if NEAREST > 0u {
        forget_nearest();
        walk_tiles(thread, 0u, 1u, has_boid, true);
        cutoff = min(cutoff, last_of_nearest() * NEAREST_SLACK);
    }
    let passes = sampling_passes(starts[params.grid.total]);
    let first = scramble(scramble(params.step) + group);
    for (var made = 0u; made < passes; made++) {
        let looking = has_boid && !has_seen_enough();
        if looking {
            whole_crowd = f32(passes) / f32(made + 1u);
            atomicStore(&anyone_looking, 1u);
        }
        workgroupBarrier();
        if thread == 0u {
            go_on = atomicExchange(&anyone_looking, 0u);
        }
        if workgroupUniformLoad(&go_on) == 0u {
            break;
        }
        walk_tiles(thread, skip_of(first, made, passes), passes, looking, false);
    }
}
