// One triangle. Both of its sides are walls.

const ROUNDING = 5e-7;

// Its corners are the columns.
alias Triangle = mat3x3<f32>;

fn from_edge(start: vec3<f32>, end: vec3<f32>, point: vec3<f32>) -> vec3<f32> {
    let along = end - start;
    return point - start - along * saturate(dot(point - start, along) / dot(along, along));
}

fn shorter(a: vec3<f32>, b: vec3<f32>) -> vec3<f32> {
    return select(b, a, dot(a, a) < dot(b, b));
}

fn triangle_hit(corners: Triangle, sweep: Sweep) -> Hit {
    let a = corners[0];
    let b = corners[1];
    let c = corners[2];
    let face = unit(cross(b - a, c - a));
    let outwards = mat3x3(
        unit(cross(b - a, face)),
        unit(cross(c - b, face)),
        unit(cross(a - c, face)),
    );
    let offset = sweep.origin - a;
    let beyond = vec3(
        dot(outwards[0], offset),
        dot(outwards[1], sweep.origin - b),
        dot(outwards[2], sweep.origin - c),
    );
    let rates = sweep.travel * outwards;
    let is_back = dot(face, offset) < 0.0;
    let normal = select(face, -face, is_back);
    let height = dot(normal, offset);
    let rise = dot(normal, sweep.travel);
    let doubt = largest(abs(offset)) * ROUNDING;
    let gap = sweep.gap + doubt;
    var span = clipped(clipped(vec2(0.0, 1.0), height - gap, rise), -height - gap, -rise);
    span = clipped(span, beyond.x - gap, rates.x);
    span = clipped(span, beyond.y - gap, rates.y);
    span = clipped(span, beyond.z - gap, rates.z);
    if height + rise < gap && span.x <= span.y {
        return Hit(vec4(normal, height + rise - doubt - sweep.body), span.x, is_back);
    }
    if BODIES && sweep.body > 0.0 {
        let to = sweep.origin + sweep.travel;
        let edges = shorter(from_edge(a, b, to), shorter(from_edge(b, c, to), from_edge(c, a, to)));
        let away = select(edges, normal * (height + rise), largest(beyond + rates) <= 0.0);
        return overlap(sweep, length(away), select(face, unit(away), length(away) > TINY));
    }
    return NO_HIT;
}
