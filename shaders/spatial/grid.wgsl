// The cells of a grid, and the runs of boids around a point.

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

// Not yet folded into the grid.
fn tile_cell(grid: Grid, position: vec3<f32>) -> vec3<u32> {
    let scaled = floor((position + grid.size / 2.0) * grid.cells_per_unit);
    return bitcast<vec3<u32>>(vec3<i32>(clamp(scaled, vec3(-2e8), vec3(2e8)))) + grid.bias;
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
    // Allows for rounding, but far outside the world not by so much that it takes in every cell.
    let slack = min(abs(position) * 1e-6, grid.size * 1e-6 + radius);
    let reach = radius * 1.0001 + slack;
    let low = tile_cell(grid, position - reach);
    return Window(low % grid.cells, min(tile_cell(grid, position + reach) - low + 1u, grid.cells));
}

// A line of cells along x is one run of slots, or two if it goes round the grid.
fn run_count(grid: Grid, cells: Window) -> u32 {
    let goes_round = cells.first.x + cells.count.x > grid.cells.x;
    return cells.count.y * cells.count.z * select(1u, 2u, goes_round);
}

// The first cell of a run, and the one after its last.
fn run_cells(grid: Grid, cells: Window, run: u32) -> vec2<u32> {
    let layer = run / cells.count.y;
    let goes_round = layer >= cells.count.z;
    let z = select(layer, layer - cells.count.z, goes_round);
    var at = cells.first.yz + vec2(run - layer * cells.count.y, z);
    at = select(at, at - grid.cells.yz, at >= grid.cells.yz);
    let end = cells.first.x + cells.count.x;
    let up_to_edge = vec2(cells.first.x, min(end, grid.cells.x));
    let along = select(up_to_edge, vec2(0u, end - grid.cells.x), goes_round);
    return (at.y * grid.cells.y + at.x) * grid.cells.x + along;
}
