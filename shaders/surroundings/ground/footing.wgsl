// Finds the ground under a place, and whether a boid can step there.

const STAIR = 0.5;

struct Footing {
    place: vec3<f32>,
    normal: vec3<f32>,
    is_there: bool,
}

fn levelled(v: vec3<f32>) -> vec3<f32> {
    return vec3(v.x, 0.0, v.z);
}

// Level, and never zero.
fn bearing(v: vec3<f32>) -> vec3<f32> {
    return select(vec3(1.0, 0.0, 0.0), unit(levelled(v)), length(v.xz) > TINY);
}

fn rise_in(travel: vec3<f32>) -> f32 {
    let usual = params.pace.y * max(params.dt, params.usual_dt);
    return length(travel.xz) * params.grade + usual * STAIR;
}

// With no ground there, it is the end of a level step.
fn ground_ahead(origin: vec3<f32>, travel: vec3<f32>) -> Footing {
    let top = origin + levelled(travel) + UP * rise_in(travel);
    let down = -UP * (abs(top.y) + 2.0 * params.grid.size.y);
    let met = cast_line(top, down, false);
    if met.share == FAR {
        return Footing(origin + levelled(travel), UP, false);
    }
    let clear = max(params.height - params.body, 10.0 * skin_at(top));
    let height = clear - met.surface.w / max(met.surface.y, 0.1);
    return Footing(top + down * met.share + UP * height, met.surface.xyz, true);
}

fn is_gentle(footing: Footing) -> bool {
    return footing.normal.y >= params.least_upward;
}

fn can_step(origin: vec3<f32>, travel: vec3<f32>, footing: Footing) -> bool {
    let is_in_reach = abs(footing.place.y - origin.y) <= rise_in(travel);
    return footing.is_there && is_gentle(footing) && is_in_reach;
}

// From what refuses a step.
fn way_back(travel: vec3<f32>, footing: Footing) -> vec3<f32> {
    let back = -unit(levelled(travel));
    let downhill = unit(levelled(footing.normal));
    return select(select(downhill, -downhill, dot(downhill, back) < 0.0), back, is_gentle(footing));
}
