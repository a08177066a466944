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

// A position in cells, from the world's low corner.
fn in_cells(grid: Grid, position: vec3<f32>) -> vec3<f32> {
    return clamp((position + grid.size / 2.0) * grid.cells_per_unit, vec3(-2e8), vec3(2e8));
}

// Not yet folded into the grid.
fn tile_cell(grid: Grid, position: vec3<f32>) -> vec3<u32> {
    return bitcast<vec3<u32>>(vec3<i32>(floor(in_cells(grid, position)))) + grid.bias;
}

fn cell_number(grid: Grid, position: vec3<f32>) -> u32 {
    let cell = tile_cell(grid, position) % grid.cells;
    return (cell.z * grid.cells.y + cell.y) * grid.cells.x + cell.x;
}

// The cells around a ball, each once.
struct Window {
    first: vec3<u32>,
    count: vec3<u32>,
    // The ball's, in cells from the low corner of the first.
    centre: vec3<f32>,
    radius_along_x: f32,
    // Radii to a cell, along y and z. Zero where a cell stands for its copies in other tiles too.
    radii_per_cell: vec2<f32>,
    // More than the rounding of a position, in cells.
    blur: f32,
}

fn window(grid: Grid, position: vec3<f32>, radius: f32) -> Window {
    // Allows for rounding, but far outside the world not by so much that it takes in every cell.
    let slack = min(abs(position) * 1e-6, grid.size * 1e-6 + radius);
    let reach = radius * 1.0001 + slack;
    let low = tile_cell(grid, position - reach);
    let count = min(tile_cell(grid, position + reach) - low + 1u, grid.cells);
    let radii = max(reach * grid.cells_per_unit, vec3(TINY));
    let is_whole = count == grid.cells;
    return Window(
        low % grid.cells,
        count,
        in_cells(grid, position) - floor(in_cells(grid, position - reach)),
        radii.x,
        select(1.0 / radii.yz, vec2(0.0), is_whole.yz),
        select(largest((abs(position) + grid.size) * grid.cells_per_unit) * 1e-6, 1e9, is_whole.x),
    );
}

// The cells of one of a window's lines that its ball reaches: the first, and the one past the last.
fn chord(cells: Window, line: vec2<u32>) -> vec2<u32> {
    let gap = abs(vec2<f32>(line) + 0.5 - cells.centre.yz) - 0.5 - cells.blur;
    let aside = max(gap, vec2(0.0)) * cells.radii_per_cell;
    let left = 1.0 - dot(aside, aside);
    let half = sqrt(max(left, 0.0)) * cells.radius_along_x + cells.blur;
    let ends = floor(cells.centre.x + vec2(-half, half + 1.0));
    return vec2<u32>(clamp(ends, vec2(0.0), vec2(select(0.0, f32(cells.count.x), left > 0.0))));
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
    let line = vec2(run - layer * cells.count.y, z);
    var at = cells.first.yz + line;
    at = select(at, at - grid.cells.yz, at >= grid.cells.yz);
    let ends = cells.first.x + chord(cells, line);
    let up_to_edge = min(ends, vec2(grid.cells.x));
    let along = select(up_to_edge, ends - up_to_edge, goes_round);
    return (at.y * grid.cells.y + at.x) * grid.cells.x + along;
}
