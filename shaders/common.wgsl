// What every compute pass shares.
//
// The compute shaders are joined into one module. Each file is the twin of the Rust file at the
// same path under src/, where the reasons are given; tests hold the two together.

// Pipelines are specialised by these, so that what a flock does not use is compiled out. A branch
// on `params` alone would also make Mesa 22's software driver compile again at each dispatch, and
// leak. `||` and `&&` are branches too, so `|` and `&` join such tests to others.
override IS_3D: bool = true;
override SEES_ACROSS: bool = false;
override FIELD_OF_VIEW: bool = false;
override LAYERS: bool = false;
override DETAILED: bool = false;
override NEAREST: u32 = 0u;
override SPREAD: bool = false;
override WANDERS: bool = false;
override NOISY: bool = false;
override TURN_LIMIT: bool = false;
override FLIES: bool = false;
override ALTITUDE: bool = false;
override ROOST: bool = false;
override REGROUPS: bool = false;
override EDGES: u32 = 0u;
override WALLS: bool = false;
override MESHES: bool = false;
override TERRAINS: bool = false;
override SCREENS: bool = false;
override BODIES: bool = false;
override TRAVEL: u32 = 0u;
override ROUTES: bool = false;
override ZONES: bool = false;
override PULLS: bool = false;
override AIMS: bool = false;
override REACTS: bool = false;
override LOGS: bool = false;

const GROUP = 256u;
// The id of a slot with no boid in it.
const GONE = 0xffffffffu;
// The id of a copy of a piloted boid, which others see for one step.
const GHOST = 0xfffffffeu;

struct Boid {
    position: vec3<f32>,
    id: u32,
    velocity: vec3<f32>,
    // For drawing: neighbours in the low half, and the lean as a signed share in the high half.
    extras: u32,
}

struct Params {
    grid: Grid,
    rules: array<Rule, RULE_COUNT>,
    @align(16) wings: Flight,
    altitude: Altitude,
    roost: Roost,
    dodge: Drill,
    wheel: Drill,
    hunt: Round,
    regroup: Regroup,
    // Least, cruising and top speed, and the force limit.
    pace: vec4<f32>,
    layer_axis: vec3<f32>,
    layer_thickness: f32,
    bin_origin: vec3<f32>,
    bin_starts: u32,
    bins_per_unit: vec3<f32>,
    bin_members: u32,
    bins: vec3<u32>,
    corners: u32,
    shift: vec3<f32>,
    spread: vec2<f32>,
    // Its cosine and sine.
    widest_turn: vec2<f32>,
    reach: f32,
    least_cosine: f32,
    crowd_limit: u32,
    // The most boids that one looks at, however few of them turn out to be neighbours.
    most_candidates: u32,
    // The candidates and runs of cells after which a search ends, lest the driver reset the GPU.
    most_work: u32,
    // The count in the settings, and at least 1.
    boids: u32,
    seed: u32,
    step: u32,
    inertia: f32,
    dt: f32,
    usual_dt: f32,
    usual_steps: f32,
    moves_by_new: u32,
    noise: f32,
    wander: f32,
    whim_steps: u32,
    nudge: f32,
    bounce_loss: u32,
    margin: f32,
    turn_force: f32,
    skin: f32,
    resting_space: f32,
    body: f32,
    // Of the ground.
    height: f32,
    band: f32,
    grade: f32,
    least_upward: f32,
    // Of landing.
    flight: f32,
    rest: f32,
    alarm: f32,
    look_period: u32,
    perch_reach: f32,
    perch_spacing: f32,
    perch_height: f32,
    // Boids from this id on were not there in the last step.
    first_new_id: u32,
    turn_smoothing: f32,
    first_removed_id: u32,
    // Where the log begins among the tallies, and how many records it holds.
    log_at: u32,
    log_room: u32,
    // How many slots the buffers have.
    capacity: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
// The current state.
@group(0) @binding(1) var<storage, read_write> boids: array<Boid>;
// The state at the start of the step, in cell order.
@group(0) @binding(2) var<storage, read> sorted: array<Boid>;
// The first slot of each cell, and then the number of boids.
@group(0) @binding(3) var<storage, read> starts: array<u32>;

struct Thread {
    @builtin(global_invocation_id) invocation: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
}

// Large dispatches have two dimensions, as one holds at most 65,535 workgroups.
fn thread_number(thread: Thread) -> u32 {
    return thread.invocation.y * thread.groups.x * GROUP + thread.invocation.x;
}
