// Walls that block sight hide neighbours, and the boids of other flocks.

// Nothing within this distance of a point is hidden from it.
fn clear_sight(point: vec3<f32>, radius: f32) -> f32 {
    let near = clearance_from(point, radius, true);
    return max(select(near, min(near, world_surface(point).w), SEES_ACROSS), 0.0);
}

fn is_hidden(origin: vec3<f32>, offset: vec3<f32>) -> bool {
    let is_across = SEES_ACROSS && world_surface(origin + offset).w < 0.0;
    // From here, and across an edge from there too. A loop, so that the cast is compiled only once.
    for (var turn = 0u; turn < select(1u, 2u, is_across); turn++) {
        let start = select(origin, wrapped(origin + offset), turn == 1u);
        if cast_line(start, select(offset, -offset, turn == 1u), true).share != FAR {
            return true;
        }
    }
    return false;
}
