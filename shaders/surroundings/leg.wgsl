// A straight piece of a boid's step, and where it touches a region that may be moving.

struct Leg {
    origin: vec3<f32>,
    // When it begins and ends, as shares of the step.
    begin: f32,
    to: vec3<f32>,
    end: f32,
}

fn leg_part(leg: Leg, part: u32) -> Leg {
    let shares = vec2(f32(part), f32(part + 1u)) / f32(step_parts());
    let times = leg.begin + (leg.end - leg.begin) * shares;
    let travel = leg.to - leg.origin;
    let is_last = part + 1u == step_parts();
    let to = select(leg.origin + travel * shares.y, leg.to, is_last);
    return Leg(leg.origin + travel * shares.x, times.x, to, select(times.y, leg.end, is_last));
}

// When a leg is first in a prop's region, as a share of the step: FAR for never.
fn first_touch(prop: Prop, leg: Leg, skin: f32) -> f32 {
    let start = pose_at(prop, leg.begin);
    if contains(start, leg.origin) {
        return leg.begin;
    }
    let end = pose_at(prop, leg.end);
    let form = at_origin(end);
    let origin = to_local(start, leg.origin);
    let to = to_local(end, leg.to);
    let travel = to - origin;
    let last = surface(form, to);
    let passes = dot(travel, last.xyz) > 0.0 && dot(travel, surface(form, origin).xyz) < 0.0;
    if last.w >= 0.0 && !passes {
        return FAR;
    }
    let share = first_contact(solid_at(form), origin, travel, skin / 16.0).share;
    if share == FAR && last.w >= 0.0 {
        return FAR;
    }
    return leg.begin + (leg.end - leg.begin) * min(share, 1.0);
}
