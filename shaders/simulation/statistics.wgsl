// Reduces a flock to a few sums and a box for each workgroup, which the CPU joins, and samples it.

const PARTIALS = 64u;
const SAMPLE = 1024u;

struct Partial {
    // With the number of boids in w.
    position: vec4<f32>,
    // With the speed in w.
    heading: vec4<f32>,
    // With the number of neighbours in w.
    swirl: vec4<f32>,
    low: vec4<f32>,
    high: vec4<f32>,
}

@group(0) @binding(16) var<storage, read_write> partials: array<Partial, PARTIALS>;
@group(0) @binding(17) var<storage, read_write> sample: array<Boid, SAMPLE>;
// The buffer that a step reads as `flock_centre`.
@group(0) @binding(19) var<storage, read_write> found_centre: vec4<f32>;

var<workgroup> thread_sums: array<vec4<f32>, GROUP>;

// Only thread 0 gets the sum.
fn workgroup_sum(thread: u32, own: vec4<f32>) -> vec4<f32> {
    workgroupBarrier();
    thread_sums[thread] = own;
    workgroupBarrier();
    var sum = vec4(0.0);
    for (var other = 0u; other < select(0u, GROUP, thread == 0u); other++) {
        sum += thread_sums[other];
    }
    return sum;
}

@compute @workgroup_size(GROUP)
fn sum_positions(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(local_invocation_index) thread: u32,
) {
    var position = vec4(0.0);
    for (var slot = group.x * GROUP + thread; slot < params.grid.slots; slot += PARTIALS * GROUP) {
        position += select(vec4(0.0), vec4(boids[slot].position, 1.0), boids[slot].id != GONE);
    }
    position = workgroup_sum(thread, position);
    if thread == 0u {
        partials[group.x].position = position;
    }
}

// Once positions have been summed.
fn mean_position() -> vec3<f32> {
    var all_positions = vec4(0.0);
    for (var other = 0u; other < PARTIALS; other++) {
        all_positions += partials[other].position;
    }
    return all_positions.xyz / max(all_positions.w, 1.0);
}

@compute @workgroup_size(1)
fn find_centre() {
    found_centre = vec4(mean_position(), 0.0);
}

@compute @workgroup_size(GROUP)
fn sum_motion(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(local_invocation_index) thread: u32,
) {
    let centre = mean_position();
    var heading = vec4(0.0);
    var swirl = vec4(0.0);
    for (var slot = group.x * GROUP + thread; slot < params.grid.slots; slot += PARTIALS * GROUP) {
        let boid = boids[slot];
        if boid.id != GONE {
            heading += vec4(unit(boid.velocity), length(boid.velocity));
            let around = cross(unit(boid.position - centre), unit(boid.velocity));
            swirl += vec4(around, f32(boid.extras & 0xffffu));
        }
    }
    heading = workgroup_sum(thread, heading);
    swirl = workgroup_sum(thread, swirl);
    if thread == 0u {
        partials[group.x].heading = heading;
        partials[group.x].swirl = swirl;
    }
}

// Only thread 0 gets the least.
fn workgroup_least(thread: u32, own: vec4<f32>) -> vec4<f32> {
    workgroupBarrier();
    thread_sums[thread] = own;
    workgroupBarrier();
    var least = own;
    for (var other = 0u; other < select(0u, GROUP, thread == 0u); other++) {
        least = min(least, thread_sums[other]);
    }
    return least;
}

@compute @workgroup_size(GROUP)
fn find_extent(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(local_invocation_index) thread: u32,
) {
    var low = vec4(FAR);
    var high = vec4(-FAR);
    for (var slot = group.x * GROUP + thread; slot < params.grid.slots; slot += PARTIALS * GROUP) {
        if boids[slot].id != GONE {
            low = min(low, vec4(boids[slot].position, 0.0));
            high = max(high, vec4(boids[slot].position, 0.0));
        }
    }
    low = workgroup_least(thread, low);
    high = -workgroup_least(thread, -high);
    if thread == 0u {
        partials[group.x].low = low;
        partials[group.x].high = high;
    }
}

// Slots are in cell order, so evenly spaced ones are spread over the whole flock.
@compute @workgroup_size(GROUP)
fn pick_sample(@builtin(global_invocation_id) invocation: vec3<u32>) {
    let slot = invocation.x * passes_for(params.grid.slots, SAMPLE);
    sample[invocation.x] = boids[min(slot, params.grid.slots - 1u)];
    if slot >= params.grid.slots {
        sample[invocation.x].id = GONE;
    }
}
