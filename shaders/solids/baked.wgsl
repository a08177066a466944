// A solid that is ready for boids. `table` is where it begins; src/gpu/tables.rs packs it.

// In groups of four words.
const BAKED_HEADER = 6u;

fn is_terrain(table: u32) -> bool {
    return TERRAINS && (!MESHES || surroundings[table + 3u].w != 0u);
}

fn cells_per_unit(table: u32, scale: vec3<f32>) -> vec3<f32> {
    return floats(table + 2u).xyz / scale;
}

fn in_field(table: u32, point: vec3<f32>, scale: vec3<f32>) -> vec3<f32> {
    let cells = point * cells_per_unit(table, scale);
    let lowest = select(-FAR, floats(table + 3u).y, is_terrain(table));
    return vec3(cells.x, max(cells.y, lowest), cells.z);
}

fn outside_extent(table: u32, cells: vec3<f32>) -> f32 {
    let beyond = max(floats(table + 3u).xyz - cells, cells - floats(table + 4u).xyz);
    return length(max(beyond, vec3(0.0)));
}

fn baked_wall(table: u32, point: vec3<f32>, scale: vec3<f32>) -> vec4<f32> {
    let cells = in_field(table, point, scale);
    var wall = sampled_wall(sample_field(table, cells));
    wall = select(wall, -wall, wall.w < 0.0 && !is_terrain(table));
    let outside = outside_extent(table, cells);
    let normal = wall.xyz * cells_per_unit(table, scale);
    return vec4(normal, select(wall.w, max(wall.w, outside), outside > 0.0)) / length(normal);
}

fn baked_clearance(table: u32, point: vec3<f32>, scale: vec3<f32>) -> f32 {
    let cells = in_field(table, point, scale);
    let by_field = sampled_clearance(sample_field(table, cells)) - floats(table + 2u).w;
    let rounding = largest(abs(cells)) * 1e-5;
    let clear = max(by_field, outside_extent(table, cells)) - rounding;
    return clear / largest(cells_per_unit(table, scale));
}

fn sweep_baked(table: u32, sweep: Sweep, scale: vec3<f32>) -> Hit {
    let half = sweep.travel / 2.0;
    let clear = baked_clearance(table, sweep.origin + half, scale);
    if clear > length(half) + sweep.body + 2.0 * sweep.gap {
        return NO_HIT;
    }
    if is_terrain(table) {
        return sweep_heights(load_heights(table, scale), sweep);
    } else if MESHES {
        return sweep_triangles(table, 1.0 / cells_per_unit(table, scale), sweep);
    }
    return NO_HIT;
}

fn baked_buries(table: u32, point: vec3<f32>, up: vec3<f32>, scale: vec3<f32>) -> bool {
    if is_terrain(table) {
        return is_under(load_heights(table, scale), point);
    }
    let per_cell = 1.0 / cells_per_unit(table, scale);
    let half = max(abs(floats(table + 3u).xyz), abs(floats(table + 4u).xyz)) * per_cell;
    let range = length(point) + length(half);
    // Up, down and to both sides. A loop, so that the sweep is compiled only once.
    for (var turn = 0u; MESHES && turn < 4u; turn++) {
        let way = select(up, perpendicular(up), turn >= 2u) * (1.0 - f32(turn % 2u * 2u));
        let hit = sweep_triangles(table, per_cell, Sweep(point, 0.0, way * range, 0.0));
        if turn == 1u && (hit.is_back || hit.share == FAR) {
            return true;
        }
        if turn != 1u && !hit.is_back {
            return false;
        }
    }
    return true;
}
