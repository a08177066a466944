// Seeing things across the edges of a wrapping world.

fn offset_across(begin: vec3<f32>, end: vec3<f32>, period: vec3<f32>) -> vec3<f32> {
    if SEES_ACROSS {
        return select(end - begin, shortest(end - begin, period), period > vec3(0.0));
    }
    return end - begin;
}

fn surface_across(pose: Pose, point: vec3<f32>, period: vec3<f32>, reach: f32) -> vec4<f32> {
    var nearest = surface(pose, point);
    if SEES_ACROSS {
        let to_edges = period / 2.0 - abs(point);
        let is_near = (period > vec3(0.0)) & (to_edges < vec3(reach));
        let near_edges = dot(vec3<u32>(is_near), vec3(1u, 2u, 4u));
        // Each set of those edges.
        for (var edges = near_edges; edges != 0u; edges = (edges - 1u) & near_edges) {
            let is_crossed = (vec3(edges) & vec3(1u, 2u, 4u)) != vec3(0u);
            let outward = select(vec3(0.0), signs_of(point), is_crossed);
            let seen = surface_beyond(pose, point - outward * period, outward, to_edges);
            nearest = select(nearest, seen, seen.w < nearest.w);
        }
    }
    return nearest;
}

fn surface_beyond(
    pose: Pose,
    point: vec3<f32>,
    outward: vec3<f32>,
    to_edges: vec3<f32>,
) -> vec4<f32> {
    let crossing = outward * max(to_edges, vec3(0.0));
    let direct = surface(pose, point);
    let past_edges = (-direct.xyz * direct.w - crossing) * outward;
    if direct.w > 0.0 && all(past_edges >= vec3(0.0)) {
        return direct;
    }
    let at_edge = surface(pose, point + crossing);
    let away = at_edge.xyz * max(at_edge.w, 0.0) - crossing;
    return vec4(select(-unit(outward), unit(away), length(away) > TINY), length(away));
}
