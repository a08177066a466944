// A bounding volume hierarchy of triangles.

fn vector_at(at: u32) -> vec3<f32> {
    return bitcast<vec3<f32>>(vec3(word(at), word(at + 1u), word(at + 2u)));
}

fn sweep_triangles(table: u32, scale: vec3<f32>, sweep: Sweep) -> Hit {
    let nodes = table + BAKED_HEADER;
    let count = surroundings[table + 5u].x;
    let triangles = (nodes + 2u * count) * 4u;
    let origin = sweep.origin / scale;
    let travel = sweep.travel / scale;
    let per_unit = 1.0 / select(travel, vec3(1e-20), abs(travel) < vec3(1e-20));
    let rounding = largest(abs(origin) + abs(travel)) * 1e-6 + 1e-6;
    let around = (2.0 * sweep.gap + sweep.body) / scale + rounding;
    var first = NO_HIT;
    var at = 0u;
    while at < count {
        let head = surroundings[nodes + 2u * at];
        let tail = surroundings[nodes + 2u * at + 1u];
        let low = (bitcast<vec3<f32>>(head.xyz) - around - origin) * per_unit;
        let high = (bitcast<vec3<f32>>(tail.xyz) + around - origin) * per_unit;
        let enter = max(largest(min(low, high)), 0.0);
        let is_met = enter <= min(-largest(-max(low, high)), min(first.share, 1.0));
        for (var number = 0u; number < select(0u, tail.w, is_met); number++) {
            let corner = triangles + (head.w + number) * 9u;
            let a = vector_at(corner) * scale;
            let b = vector_at(corner + 3u) * scale;
            let hit = triangle_hit(Triangle(a, b, vector_at(corner + 6u) * scale), sweep);
            if hit.share < first.share {
                first = hit;
            }
        }
        at = select(head.w, at + 1u, is_met || tail.w > 0u);
    }
    return first;
}
