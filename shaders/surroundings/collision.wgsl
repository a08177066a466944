// Makes walls solid, whatever the rules and however fast the boid or the wall.

const MOST_CORRECTIONS = 8u;
const SHORT_SEARCH = 12u;
const LONG_SEARCH = 22u;

// Which solids a boid must not pass through. Between these, it is only the still ones.
const ALL_BARRIERS = 0u;
const NO_BARRIERS = 2u;

// The gap that this boid keeps from walls.
var<private> my_skin: f32;
// Whether the edges of the world are walls too.
var<private> is_boxed: bool;
// Whether it has searched in vain for a free place.
var<private> is_buried: bool;

fn skin_at(position: vec3<f32>) -> f32 {
    return max(params.skin, largest(abs(position)) * 4e-6);
}

// A wall that a step has entered.
struct Breach {
    surface: vec4<f32>,
    travel: vec3<f32>,
    // FAR if there is none.
    share: f32,
    began_in_it: bool,
}

const NO_BREACH = Breach(vec4(0.0, 0.0, 0.0, FAR), vec3(0.0), FAR, false);

// The walls that a boid is caught between.
struct Press {
    normal: vec3<f32>,
    travel: f32,
}

// Follows a step from `origin` to where the boid is.
fn past_walls(origin: vec3<f32>, boid: ptr<function, Boid>, pace: Pace) {
    let whole = Leg(origin, 0.0, (*boid).position, 1.0);
    var at = origin;
    var has_met_wall = false;
    for (var part = 0u; part < step_parts() && !is_buried; part++) {
        var leg = leg_part(whole, part);
        leg.to = select(leg.to, at + (leg.to - leg.origin), has_met_wall);
        leg.origin = at;
        at = follow_leg(leg, boid, pace);
        has_met_wall = has_met_wall || any(at != leg.to);
    }
    (*boid).position = at;
}

fn follow_leg(wanted: Leg, boid: ptr<function, Boid>, pace: Pace) -> vec3<f32> {
    var leg = wanted;
    var last_normal = vec3(0.0);
    var press: Press;
    let is_in_world = EDGES != EDGES_OPEN && world_surface(leg.origin).w >= 0.0;
    for (var turn = 0u; turn < MOST_CORRECTIONS; turn++) {
        let breach = first_breach(leg, ALL_BARRIERS, my_skin / 2.0);
        if breach.share == FAR {
            return leg.to;
        }
        is_boxed |= breach.began_in_it & is_in_world;
        let normal = breach.surface.xyz;
        let other = select(vec3(0.0), last_normal, dot(last_normal, normal) < 0.01);
        let way = rejected(normal, other);
        last_normal = normal;
        if all(breach.travel == vec3(0.0)) || turn == 0u {
            press.normal = normal;
        }
        press.travel = max(press.travel, length(breach.travel));
        (*boid).velocity = deflected((*boid).velocity, breach, other, pace);
        if dot(way, way) < 0.01 {
            break;
        }
        leg.to += flattened(way * ((my_skin - breach.surface.w) / dot(way, way)));
    }
    is_boxed |= is_in_world;
    return free_place(leg, press);
}

// `other` is zero unless the boid is between two walls.
fn deflected(before: vec3<f32>, breach: Breach, other: vec3<f32>, pace: Pace) -> vec3<f32> {
    let normal = breach.surface.xyz;
    var velocity = before + normal * max(dot(breach.travel / params.dt - before, normal), 0.0);
    if any(other != vec3(0.0)) {
        let out = unit(normal + other);
        velocity += out * max(pace.least - dot(velocity, out), 0.0);
    }
    return flattened(limited(velocity, max(length(before), pace.top)));
}

fn free_place(leg: Leg, press: Press) -> vec3<f32> {
    let ways = select(8u, 26u, IS_3D);
    let places = 1u + SHORT_SEARCH * ways;
    let scale = max(press.travel, my_skin * 100.0);
    for (var attempt = 0u; attempt < 2u * places + 1u + LONG_SEARCH * ways; attempt++) {
        let barriers = min(attempt / places, NO_BARRIERS);
        let place = attempt - barriers * places;
        var tried = leg;
        tried.to = select(leg.origin, leg.to, barriers == NO_BARRIERS);
        if place > 0u {
            let reach = scale / 16.0 * f32(1u << ((place - 1u) / ways));
            tried.to += flattened(way_around(press.normal, (place - 1u) % ways + 1u) * reach);
        }
        if is_free(tried, barriers) {
            return tried.to;
        }
    }
    is_buried = true;
    return leg.origin;
}

fn is_free(way: Leg, barriers: u32) -> bool {
    let least_room = select(my_skin / 2.0, 0.0, all(way.to == way.origin));
    // The place and then the way there. A loop, so that the test is compiled only once.
    var leg = Leg(way.to, way.end, way.to, way.end);
    for (var turn = 0u; turn < 2u; turn++) {
        if first_breach(leg, barriers, least_room).share != FAR {
            return false;
        }
        leg = way;
    }
    return barriers != NO_BARRIERS || !would_escape(way.origin, way.to, way.end);
}

// Whether a boid in a container or a holding zone would be outside it at another place and time.
fn would_escape(origin: vec3<f32>, to: vec3<f32>, share: f32) -> bool {
    let members = members_at(origin);
    for (var member = members.x; member < members.y; member++) {
        let prop = prop_in_bins(member);
        if prop.kind != SOLID && is_wall_to(prop, origin) && !contains(pose_at(prop, share), to) {
            return true;
        }
    }
    return false;
}

fn way_around(normal: vec3<f32>, way: u32) -> vec3<f32> {
    let along = perpendicular(normal);
    let digits = vec3(way, way / 3u, way / 9u) % 3u;
    let signs = select(vec3<f32>(digits), vec3(-1.0), digits == vec3(2u));
    return unit(along * signs.x + normal * signs.y + cross(normal, along) * signs.z);
}

fn first_breach(leg: Leg, barriers: u32, least_room: f32) -> Breach {
    let bins = bins_between(leg.origin, leg.to);
    var first = NO_BREACH;
    for (var bin = 0u; bin < bins.count; bin++) {
        let members = members_of(bin_in(bins, bin));
        for (var member = members.x; member < members.y; member++) {
            let prop = prop_in_bins(member);
            if !is_first_bin(prop, bins, bin) {
                continue;
            }
            let breach = breach_of(prop, leg, barriers, least_room);
            if breach.surface.w < least_room && breach.share < first.share {
                first = breach;
            }
        }
    }
    let edge = world_surface(leg.to);
    if first.share == FAR && is_boxed && edge.w < least_room {
        return Breach(edge, vec3(0.0), 2.0, false);
    }
    return first;
}

fn breach_of(prop: Prop, whole: Leg, barriers: u32, least_room: f32) -> Breach {
    if is_baked(prop) {
        return breach_of_baked(prop, whole, barriers, least_room);
    }
    if prop.kind == SOLID {
        return breach_of_solid(prop, whole, barriers);
    }
    var leg = whole;
    if barriers == NO_BARRIERS {
        leg = Leg(leg.to, leg.end, leg.to, leg.end);
    }
    let holds = ZONES && prop.kind == HOLDING_ZONE && first_touch(prop, leg, my_skin) != FAR;
    if prop.kind != CONTAINER && !holds {
        return NO_BREACH;
    }
    let near = -surface(pose_at(prop, leg.end), leg.to);
    let began_in_it = near.w < 0.0 && !contains(pose_at(prop, leg.begin), leg.origin);
    return Breach(near, travel_at(prop, leg.origin), 2.0, began_in_it);
}

fn breach_of_solid(prop: Prop, leg: Leg, barriers: u32) -> Breach {
    let end = pose_at(prop, leg.end);
    let form = at_origin(end);
    let to = to_local(end, leg.to);
    var origin = to_local(pose_at(prop, leg.begin), leg.origin);
    let is_still = barriers != NO_BARRIERS && prop.change != MOVED && !contains(form, origin);
    if barriers != ALL_BARRIERS && !is_still {
        origin = to;
    }
    let met = first_contact(solid_at(form), origin, to - origin, my_skin / 2.0);
    if met.share == FAR {
        return NO_BREACH;
    }
    let near = met.surface;
    let room = near.w + dot(to - origin, near.xyz) * (1.0 - met.share);
    let found = vec4(rotated(end.rotation, near.xyz), room);
    return Breach(found, travel_at(prop, leg.origin), met.share, met.share == 0.0 && near.w < 0.0);
}

fn breach_of_baked(prop: Prop, leg: Leg, barriers: u32, least_room: f32) -> Breach {
    let begin = pose_at(prop, leg.begin);
    let end = pose_at(prop, leg.end);
    let scale = end.form_numbers.xyz;
    let to = to_local(end, leg.to);
    var origin = to_local(begin, leg.origin);
    if prop.change == MOVED {
        origin = select(to, origin * (scale / begin.form_numbers.xyz), barriers == ALL_BARRIERS);
    }
    let body = select(0.0, end.form_numbers.w, least_room > 0.0);
    let hit = sweep_baked(prop.table, Sweep(origin, least_room, to - origin, body), scale);
    let found = vec4(rotated(end.rotation, hit.surface.xyz), hit.surface.w);
    let began_in_it = hit.is_back && is_terrain(prop.table);
    return Breach(found, travel_at(prop, leg.origin), hit.share, began_in_it);
}
