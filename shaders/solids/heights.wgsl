// A height map: a block with upright sides, and no end below.

struct Heights {
    scale: vec3<f32>,
    base: f32,
    cells: vec2<u32>,
    // In words, each of which holds two.
    values: u32,
}

struct Roof {
    corner: vec3<f32>,
    a: vec3<f32>,
    b: vec3<f32>,
}

fn load_heights(table: u32, scale: vec3<f32>) -> Heights {
    let sizes = surroundings[table + 5u];
    return Heights(scale, bitcast<f32>(sizes.z), sizes.xy - 1u, (table + BAKED_HEADER) * 4u);
}

fn height_corner(heights: Heights, at: vec2<u32>) -> vec3<f32> {
    let number = at.y * (heights.cells.x + 1u) + at.x;
    let value = (word(heights.values + number / 2u) >> (number % 2u * 16u)) & 0xffffu;
    let place = vec2<f32>(at) / vec2<f32>(heights.cells) - 0.5;
    return vec3(place.x, heights.base + f32(value) / 65535.0, place.y) * heights.scale;
}

fn height_cell(heights: Heights, point: vec3<f32>) -> vec2<u32> {
    let cells = vec2<f32>(heights.cells);
    return vec2<u32>(clamp((point.xz / heights.scale.xz + 0.5) * cells, vec2(0.0), cells - 1.0));
}

fn roof_of(heights: Heights, cell: vec2<u32>) -> Roof {
    let a = height_corner(heights, cell);
    let b = height_corner(heights, cell + vec2(0u, 1u));
    let c = height_corner(heights, cell + 1u);
    let d = height_corner(heights, cell + vec2(1u, 0u));
    if a.y + c.y >= b.y + d.y {
        return Roof(a, normalize(cross(b - a, c - b)), normalize(cross(d - c, a - d)));
    }
    return Roof(b, normalize(cross(c - b, d - c)), normalize(cross(a - d, b - a)));
}

fn roof_height(roof: Roof, point: vec3<f32>) -> f32 {
    let offset = (point - roof.corner).xz;
    let drops = vec2(dot(roof.a.xz, offset) / roof.a.y, dot(roof.b.xz, offset) / roof.b.y);
    return roof.corner.y - max(drops.x, drops.y);
}

fn roof_normal(roof: Roof, point: vec3<f32>) -> vec3<f32> {
    return select(roof.b, roof.a, dot(roof.a - roof.b, point - roof.corner) > 0.0);
}

fn is_over(heights: Heights, point: vec3<f32>) -> bool {
    return all(abs(point.xz) <= heights.scale.xz / 2.0);
}

fn is_under(heights: Heights, point: vec3<f32>) -> bool {
    let roof = roof_of(heights, height_cell(heights, point));
    return is_over(heights, point) && point.y < roof_height(roof, point);
}

fn sweep_heights(heights: Heights, sweep: Sweep) -> Hit {
    let to = sweep.origin + sweep.travel;
    let roof = roof_of(heights, height_cell(heights, to));
    if is_under(heights, sweep.origin) {
        let room = to.y - roof_height(roof, to) - sweep.body;
        if is_over(heights, to) && room < sweep.gap {
            return Hit(vec4(0.0, 1.0, 0.0, room), 0.0, true);
        }
        return NO_HIT;
    }
    let crossing = cross_heights(heights, sweep);
    if BODIES && crossing.share == FAR && sweep.body > 0.0 && is_over(heights, to) {
        let normal = roof_normal(roof, to);
        return overlap(sweep, dot(normal, to - roof.corner), normal);
    }
    return crossing;
}

fn cross_heights(heights: Heights, sweep: Sweep) -> Hit {
    let scale = heights.scale;
    let origin = sweep.origin;
    let travel = sweep.travel;
    let top = (heights.base + 1.01) * scale.y + 2.0 * sweep.gap;
    var over = clipped(vec2(0.0, 1.0), origin.y - top, travel.y);
    var entry = vec3(0.0);
    for (var number = 0u; number < 4u; number++) {
        let side = vec3(f32(number < 2u), 0.0, f32(number >= 2u)) * (1.0 - f32(number % 2u * 2u));
        let cut = clipped(over, dot(side, origin) - dot(abs(side), scale) / 2.0, dot(side, travel));
        entry = select(entry, side, cut.x > over.x);
        over = cut;
    }
    let cells = vec2<f32>(heights.cells);
    let start = (origin.xz / scale.xz + 0.5) * cells;
    let rate = travel.xz / scale.xz * cells;
    let is_level = abs(rate) < vec2(1e-20);
    var cell = height_cell(heights, origin + travel * min(over.x, 1.0));
    var enter = over.x;
    while enter <= over.y && all(cell < heights.cells) {
        let far_edges = vec2<f32>(cell) + vec2<f32>(rate > vec2(0.0));
        let shares = (far_edges - start) / select(rate, vec2(1.0), is_level);
        let exits = select(shares, vec2(FAR), is_level);
        let leave = max(min(exits.x, exits.y), enter);
        let roof = roof_of(heights, cell);
        let offset = origin - roof.corner;
        var span = vec2(enter, min(leave, over.y));
        span = clipped(span, dot(roof.a, offset) - sweep.gap, dot(roof.a, travel));
        span = clipped(span, dot(roof.b, offset) - sweep.gap, dot(roof.b, travel));
        let normal = roof_normal(roof, origin + travel * min(span.x, 1.0));
        var met = vec4(normal, dot(normal, offset + travel));
        if span.x == over.x && any(entry != vec3(0.0)) {
            met = vec4(entry, dot(entry, origin + travel) - dot(abs(entry), scale) / 2.0);
        }
        if span.x <= span.y && met.w < sweep.gap {
            return Hit(vec4(met.xyz, met.w - sweep.body), span.x, false);
        }
        let onward = select(vec2(0xffffffffu), vec2(1u), rate > vec2(0.0));
        cell += onward * select(vec2(0u, 1u), vec2(1u, 0u), exits.x <= exits.y);
        enter = leave;
    }
    return NO_HIT;
}
