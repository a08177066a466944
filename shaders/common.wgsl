// What every compute pass shares. The compute shaders are joined into one module.

// Pipelines are specialised by these, so that what a flock does not use is compiled out.
// A branch on `params` alone would also make Mesa 22's software driver compile again at each dispatch, and leak.
override IS_3D: bool = true;
override SEES_ACROSS: bool = false;
// A rule's falloff, or RULE_OFF.
override SEPARATION: u32 = 1u;
override ALIGNMENT: u32 = 0u;
override COHESION: u32 = 0u;
override VIEW: bool = false;
override FIELD_OF_VIEW: bool = false;
override LAYERS: bool = false;
override NEAREST: u32 = 0u;
override VERLET: bool = false;
override SPREAD: bool = false;
override WANDERS: bool = false;
override NOISY: bool = false;
override EDGES: u32 = 0u;
override PROPS: bool = false;
override REACTS: bool = false;

const RULE_OFF = 3u;
const GROUP = 256u;
const TAU = 6.2831853;
const TINY = 1e-12;
const SAME_SPOT = 1e-24;
// Stands for infinity, which a shader may not compute with.
const FAR = 1e36;
// The id of a slot with no boid in it.
const GONE = 0xffffffffu;

struct Boid {
    position: vec3<f32>,
    id: u32,
    velocity: vec3<f32>,
    // Neighbours in the low half, and the smoothed turn as a signed share in the high half.
    extras: u32,
}

// Cells repeat like tiles, so any world, however vast or open, fits a grid of bounded size.
struct Grid {
    size: vec3<f32>,
    sees_across: u32,
    cells_per_unit: vec3<f32>,
    side: f32,
    cells: vec3<u32>,
    total: u32,
    // A multiple of `cells` that makes every cell's coordinates positive.
    bias: vec3<u32>,
    // How many slots may hold a boid.
    slots: u32,
}

struct Rule {
    radius_squared: f32,
    weight: f32,
    takes_mean: u32,
    response: u32,
}

struct Params {
    grid: Grid,
    rules: array<Rule, 4>,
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
    spread: vec2<f32>,
    reach: f32,
    least_cosine: f32,
    view_cone: f32,
    view_gain: f32,
    crowd_limit: u32,
    most_candidates: u32,
    most_looked_at: u32,
    seed: u32,
    step: u32,
    inertia: f32,
    dt: f32,
    moves_by_new: u32,
    noise: f32,
    wander: f32,
    whim_steps: u32,
    nudge: f32,
    bounce_loss: u32,
    margin: f32,
    turn_force: f32,
    skin: f32,
    turn_smoothing: f32,
    first_removed_id: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
// The current state.
@group(0) @binding(1) var<storage, read_write> boids: array<Boid>;
// The state at the start of the step, in cell order.
@group(0) @binding(2) var<storage, read> sorted: array<Boid>;
// The first slot of each cell, and then the number of boids.
@group(0) @binding(3) var<storage, read> starts: array<u32>;
// The last acceleration of each of `boids` and of `sorted`, for the Verlet integrator.
@group(0) @binding(4) var<storage, read_write> carried: array<array<f32, 3>>;
@group(0) @binding(5) var<storage, read_write> sorted_carried: array<array<f32, 3>>;

// Large dispatches have two dimensions, as one holds at most 65,535 workgroups.
fn thread_number(invocation: vec3<u32>, groups: vec3<u32>) -> u32 {
    return invocation.y * groups.x * GROUP + invocation.x;
}

fn axes() -> vec3<f32> {
    return vec3(1.0, 1.0, f32(IS_3D));
}

fn flattened(v: vec3<f32>) -> vec3<f32> {
    return vec3(v.xy, select(0.0, v.z, IS_3D));
}

fn unit(v: vec3<f32>) -> vec3<f32> {
    let size = length(v);
    return select(vec3(0.0), v / max(size, TINY), size > TINY);
}

fn limited(v: vec3<f32>, most: f32) -> vec3<f32> {
    let size = length(v);
    return select(v, v * (most / max(size, TINY)), size > most);
}

fn perpendicular(v: vec3<f32>) -> vec3<f32> {
    return unit(cross(v, select(vec3(1.0, 0.0, 0.0), vec3(0.0, 0.0, 1.0), abs(v.z) < 0.9)));
}

fn largest(v: vec3<f32>) -> f32 {
    return max(v.x, max(v.y, v.z));
}

fn sane(v: vec3<f32>) -> vec3<f32> {
    return select(vec3(0.0), v, all(abs(v) < vec3(1e15)));
}

fn shortest(offset: vec3<f32>, size: vec3<f32>) -> vec3<f32> {
    return offset - size * round(offset * (1.0 / max(size, vec3(TINY))));
}

// Not yet folded into the grid.
fn tile_cell(grid: Grid, position: vec3<f32>) -> vec3<u32> {
    let scaled = clamp(floor((position + grid.size / 2.0) * grid.cells_per_unit), vec3(-2e8), vec3(2e8));
    return bitcast<vec3<u32>>(vec3<i32>(scaled)) + grid.bias;
}

fn cell_number(grid: Grid, position: vec3<f32>) -> u32 {
    let cell = tile_cell(grid, position) % grid.cells;
    return (cell.z * grid.cells.y + cell.y) * grid.cells.x + cell.x;
}

// The cells around a point, each once.
struct Window {
    first: vec3<u32>,
    count: vec3<u32>,
}

fn window(grid: Grid, position: vec3<f32>, radius: f32) -> Window {
    let reach = radius * 1.0001 + largest(abs(position)) * 1e-6;
    let low = tile_cell(grid, position - reach);
    return Window(low % grid.cells, min(tile_cell(grid, position + reach) - low + 1u, grid.cells));
}

// A line of cells along x is one run of slots, or two if it goes round the grid.
fn run_count(grid: Grid, cells: Window) -> u32 {
    return cells.count.y * cells.count.z * select(1u, 2u, cells.first.x + cells.count.x > grid.cells.x);
}

// The first cell of a run, and the one after its last.
fn run_cells(grid: Grid, cells: Window, run: u32) -> vec2<u32> {
    let layer = run / cells.count.y;
    let goes_round = layer >= cells.count.z;
    var at = cells.first.yz + vec2(run - layer * cells.count.y, select(layer, layer - cells.count.z, goes_round));
    at = select(at, at - grid.cells.yz, at >= grid.cells.yz);
    let end = cells.first.x + cells.count.x;
    let along = select(vec2(cells.first.x, min(end, grid.cells.x)), vec2(0u, end - grid.cells.x), goes_round);
    return (at.y * grid.cells.y + at.x) * grid.cells.x + along;
}

// Random numbers: the same as src/model/random.rs.
const FOR_NOISE = 1u;
const FOR_NUDGE = 2u;
const FOR_HEADING = 3u;
const FOR_BOUNCE = 4u;
const FOR_SPREAD = 5u;
const FOR_WANDER = 6u;
const FOR_SAMPLE = 7u;

var<private> dice: u32;

fn scramble(input: u32) -> u32 {
    let state = input * 747796405u + 2891336453u;
    let word = ((state >> ((state >> 28u) + 4u)) ^ state) * 277803737u;
    return (word >> 22u) ^ word;
}

fn pick_up_dice(boid: u32, step: u32, purpose: u32) {
    let moment = scramble(scramble(params.seed ^ purpose) + step);
    dice = scramble(boid + moment) ^ moment;
}

fn roll_bits() -> u32 {
    dice = scramble(dice);
    return dice;
}

fn roll_share() -> f32 {
    return f32(roll_bits() >> 8u) / 16777216.0;
}

fn roll_direction() -> vec3<f32> {
    let around = roll_share() * TAU;
    let z = (roll_share() * 2.0 - 1.0) * f32(IS_3D);
    return vec3(vec2(cos(around), sin(around)) * sqrt(1.0 - z * z), z);
}

// The limits that hold for one boid.
struct Pace {
    least: f32,
    cruise: f32,
    top: f32,
    force: f32,
}

fn pace_of(id: u32) -> Pace {
    var pace = params.pace;
    if SPREAD {
        pick_up_dice(id, 0u, FOR_SPREAD);
        let faster = max(1.0 + params.spread.x * (roll_share() * 2.0 - 1.0), TINY);
        pace *= vec4(vec3(faster), 1.0 + params.spread.y * (roll_share() * 2.0 - 1.0));
    }
    return Pace(pace.x, pace.y, pace.z, pace.w);
}
