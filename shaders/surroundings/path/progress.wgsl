// How a boid joins a path, keeps its place on it and steers along it.

const MOST_CORNERS = 64u;
const LEAST_STEPS_AHEAD = 4.0;

// Its place, and in w the length of its path beyond it.
fn corner_at(corner: u32) -> vec4<f32> {
    return floats(params.corners + corner);
}

fn has_leg_to(corners: vec2<u32>, corner: u32) -> bool {
    return corner > corners.x && corner < corners.x + corners.y;
}

// A leg of a path, as the boid sees it.
struct Stretch {
    to_end: vec3<f32>,
    direction: vec3<f32>,
    left: f32,
}

fn stretch_to(corner: u32, period: vec3<f32>) -> Stretch {
    let end = corner_at(corner).xyz;
    let span = end - corner_at(corner - 1u).xyz;
    let to_end = span / 2.0 + offset_across(me.position, end - span / 2.0, period);
    return Stretch(to_end, unit(span), clamp(dot(to_end, unit(span)), 0.0, length(span)));
}

fn stretch_offset(stretch: Stretch, ahead: f32) -> vec3<f32> {
    return stretch.to_end - stretch.direction * max(stretch.left - ahead, 0.0);
}

// A path's place among the props, and a corner of it: 0 for none.
struct OnPath {
    number: u32,
    corner: u32,
}

// Returns the boid's progress in this step.
fn keep_progress(slot: u32) -> u32 {
    var on = kept_leg(u32(max(load_number(PATH_PROGRESS, slot), 0.0)));
    if on.corner == 0u {
        on = nearest_leg();
    }
    let path = load_prop(on.number);
    var corner = on.corner;
    for (var turn = 0u; corner != 0u && turn < min(MOST_CORNERS, path.corners.y - 1u); turn++) {
        let stretch = stretch_to(corner, path.period);
        let radius = path.corner_radius + out_of_reach(me.position + stretch.to_end);
        if stretch.left > 0.0 && length(stretch.to_end) > radius {
            break;
        }
        if has_leg_to(path.corners, corner + 1u) {
            corner += 1u;
        } else if corner_at(corner).w >= UNLIMITED {
            corner = path.corners.x + 1u;
        } else {
            break;
        }
    }
    store_number(PATH_PROGRESS, slot, f32(corner));
    return corner;
}

fn out_of_reach(corner: vec3<f32>) -> f32 {
    var depth = 0.0;
    if EDGES == EDGES_BOUNCE || EDGES == EDGES_STEER {
        depth = select(0.0, params.margin, EDGES == EDGES_STEER) - world_surface(corner).w;
    }
    let members = members_at(me.position);
    for (var member = members.x; WALLS && member < members.y; member++) {
        let prop = prop_in_bins(member);
        let room = wall_surface(wall_of(prop), corner).w;
        if room < 0.0 && is_wall_to(prop, me.position) {
            depth = max(depth, prop.reach / 2.0 - room);
        }
    }
    return 2.0 * max(depth, 0.0);
}

fn kept_leg(last_corner: u32) -> OnPath {
    let members = members_at(me.position);
    for (var member = members.x; member < members.y; member++) {
        let path = prop_in_bins(member);
        if has_leg_to(path.kept_corners, last_corner) {
            return OnPath(number_of(member), last_corner - path.kept_corners.x + path.corners.x);
        }
    }
    return OnPath(0u, 0u);
}

fn nearest_leg() -> OnPath {
    let members = members_at(me.position);
    var nearest = OnPath(0u, 0u);
    var least = FAR;
    for (var member = members.x; member < members.y; member++) {
        let path = prop_in_bins(member);
        for (var corner = path.corners.x + 1u; has_leg_to(path.corners, corner); corner++) {
            let stretch = stretch_to(corner, path.period);
            let away = length(stretch_offset(stretch, 0.0));
            if away < least * 0.999 - length(stretch.to_end) * 1e-5 {
                least = away;
                nearest = OnPath(number_of(member), corner);
            }
        }
    }
    return nearest;
}

fn path_aim(path: Prop, corner: u32, pace: Pace) -> Aim {
    let stretch = stretch_to(corner, path.period);
    let ahead = max(path.inner, pace.cruise * params.usual_dt * LEAST_STEPS_AHEAD);
    let braking = pace.cruise * pace.cruise / max(pace.force * path.strength, TINY);
    let remaining = length(stretch.to_end) + corner_at(corner).w;
    let arrival = clamp(braking, ahead, ahead * 10.0);
    let offset = stretch_offset(stretch, ahead);
    return Aim(offset, remaining, arrival, vec3(0.0), path.strength, path.is_resting_place, false);
}
