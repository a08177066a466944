// A sparse distance field.

// Kinds of cell.
const FLAT_CELL = 1u;
const CORNER_CELL = 2u;
const BRICK = 3u;

struct Cell {
    direction: vec3<f32>,
    distance: f32,
    tag: u32,
}

// Of the cells that begin at this group of four words.
fn load_cell(cells: u32, number: u32) -> Cell {
    let pair = surroundings[cells + number / 2u];
    let words = select(pair.xy, pair.zw, number % 2u == 1u);
    let parts = (vec3(words.y) >> vec3(0u, 10u, 20u)) & vec3(1023u);
    return Cell((vec3<f32>(parts) - 511.0) / 511.0, bitcast<f32>(words.x), words.y >> 30u);
}

struct FieldSample {
    cell: Cell,
    offset: vec3<f32>,
    side: f32,
}

fn sample_field(table: u32, point: vec3<f32>) -> FieldSample {
    let origin = floats(table).xyz;
    var shift = surroundings[table].w;
    let roots = surroundings[table + 1u].xyz;
    let cells = table + surroundings[table + 1u].w;
    let at = vec3<u32>(clamp(point - origin, vec3(0.0), vec3<f32>((roots << vec3(shift)) - 1u)));
    let root = at >> vec3(shift);
    var cell = load_cell(cells, (root.z * roots.y + root.y) * roots.x + root.x);
    while cell.tag == BRICK {
        shift -= 2u;
        let part = (at >> vec3(shift)) & vec3(3u);
        cell = load_cell(cells, u32(cell.distance) + (part.z * 4u + part.y) * 4u + part.x);
    }
    let side = f32(1u << shift);
    let centre = origin + vec3<f32>((at >> vec3(shift)) << vec3(shift)) + side / 2.0;
    return FieldSample(cell, flattened(point - centre), side);
}

fn sampled_wall(found: FieldSample) -> vec4<f32> {
    let cell = found.cell;
    let away = found.offset + cell.direction * cell.distance;
    if cell.tag == CORNER_CELL && length(away) > TINY {
        return vec4(unit(away), length(away));
    }
    return vec4(cell.direction, cell.distance + dot(cell.direction, found.offset));
}

fn sampled_clearance(found: FieldSample) -> f32 {
    let astray = length(found.offset);
    let flat = abs(sampled_wall(found).w) - astray * 0.004;
    let is_flat = found.cell.tag == FLAT_CELL && astray <= found.side;
    return select(found.cell.distance - astray, flat, is_flat);
}
