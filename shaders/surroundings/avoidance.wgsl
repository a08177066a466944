// How a boid steers clear of walls. collision.wgsl stops one that fails to.

const MOST_SLIDES = 4u;
const PROBES = 5u;
const STRIDES = 8u;
const FACING = 0.3;

fn is_near_wall(prop: Prop) -> bool {
    return may_come_within(prop, prop.reach, me.position) && is_wall_to(prop, me.position);
}

fn is_ground(near: vec4<f32>) -> bool {
    return TRAVEL != FREE && near.y >= params.least_upward;
}

// An aim with no weight is none.
fn avoidance_force(aim: Aim, pace: Pace) -> vec3<f32> {
    let members = members_at(me.position);
    let narrows = find_narrows();
    var total = vec3(0.0);
    var range = 0.0;
    for (var side = members.x * sides(); side < members.y * sides(); side++) {
        let prop = prop_in_bins(side / sides());
        if !is_near_wall(prop) {
            continue;
        }
        let near = near_surface(prop, side % sides());
        var margin = prop.reach;
        if AIMS && aim.weight > 0.0 && near.w < margin {
            margin = margin_towards(wall_of(prop), aim, pace);
        }
        if near.w >= margin || is_ground(near) {
            continue;
        }
        range = max(range, margin);
        if abs(dot(near.xyz, narrows.xyz)) > FACING {
            margin = min(margin, 0.6 * narrows.w);
        }
        if near.w < margin {
            let velocity = me.velocity - travel_at(prop, me.position) / params.dt;
            total += wall_push(near, margin, velocity, pace);
        }
    }
    if range == 0.0 || all(my_heading == vec3(0.0)) {
        return total;
    }
    let braking = my_heading * min(dot(total, my_heading), 0.0);
    let ahead = look(me.position, my_heading * range);
    if ahead.share == FAR {
        return total - braking;
    }
    let way = way_out(range, ahead);
    if all(way == vec3(0.0)) {
        return total;
    }
    return braking + turn_about(way, ahead.share * range, pace);
}

// How many surfaces one wall may have near a boid.
fn sides() -> u32 {
    return select(1u, 2u, MESHES || TERRAINS);
}

// The nearest of those for 0, and for 1 the next nearest: FAR if there is none.
fn near_surface(prop: Prop, side: u32) -> vec4<f32> {
    let none = vec4(0.0, 0.0, 0.0, FAR);
    let wall = wall_of(prop);
    if !is_baked(prop) {
        return select(none, shape_surface(wall, me.position), side == 0u);
    }
    var nearest = vec4(0.0);
    var out = 0.0;
    for (var probe = 0u; probe <= PROBES; probe++) {
        let there = field_surface(wall, me.position + nearest.xyz * out);
        nearest = select(nearest, there, probe == 0u);
        let cosine = dot(there.xyz, nearest.xyz);
        if side == 0u || cosine < 0.5 {
            return vec4(there.xyz, max(there.w - cosine * out, nearest.w));
        }
        if there.w >= wall.reach {
            break;
        }
        out += max(there.w + wall.pose.form_numbers.w, wall.reach / 16.0);
    }
    return none;
}

fn contact_ahead(prop: Prop, begin: vec3<f32>, travel: vec3<f32>) -> Contact {
    let wall = wall_of(prop);
    if !is_baked(prop) {
        return first_contact(wall, begin, travel, skin_at(me.position) / 2.0);
    }
    let stride = 1.0 / f32(STRIDES);
    var share = 0.0;
    for (var turn = 0u; turn < STRIDES && share < 1.0; turn++) {
        let near = field_surface(wall, begin + travel * share);
        let closing = -dot(travel, near.xyz);
        if closing > 0.0 && near.w <= closing * min(stride, 1.0 - share) {
            return Contact(vec4(near.xyz, -wall.reach / 16.0), share + max(near.w, 0.0) / closing);
        }
        share += max(near.w / max(length(travel), TINY) - stride / 2.0, stride);
    }
    return Contact(vec4(0.0), FAR);
}

fn margin_towards(wall: Wall, aim: Aim, pace: Pace) -> f32 {
    let slack = length(aim.offset) * (1.0 - calm_of(aim, pace)) / 2.0;
    return min(wall.reach, abs(wall_surface(wall, me.position + aim.offset).w) + slack);
}

// The way across the gap between the nearest wall and the nearest that faces it; its width in w.
fn find_narrows() -> vec4<f32> {
    let members = members_at(me.position);
    let count = (members.y - members.x) * sides();
    var nearest = vec4(0.0, 0.0, 0.0, FAR);
    var width = FAR;
    // Once through the walls for each of the two.
    for (var turn = 0u; turn < 2u * count; turn++) {
        let prop = prop_in_bins(members.x + turn % count / sides());
        let near = near_surface(prop, turn % sides());
        if near.w >= prop.reach || !is_near_wall(prop) || is_ground(near) {
            continue;
        }
        if turn < count {
            nearest = select(nearest, near, near.w < nearest.w);
        } else if dot(near.xyz, nearest.xyz) < -FACING {
            width = min(width, nearest.w + near.w);
        }
    }
    return vec4(nearest.xyz, width);
}

fn wall_push(near: vec4<f32>, margin: f32, velocity: vec3<f32>, pace: Pace) -> vec3<f32> {
    let urgency = min(1.0 - near.w / max(margin, TINY), 1.0);
    let speed = max(length(velocity), pace.cruise);
    let closing = max(-dot(velocity, near.xyz), 0.0);
    let along = sideways(velocity / max(speed, TINY), near.xyz);
    let push = near.xyz * (4.0 * closing + speed * urgency * urgency) + along * 2.0 * closing;
    let swerve = push * urgency * speed / max(max(margin, speed * 4.0 * params.dt), TINY);
    return swerve + near.xyz * 6.0 * pace.force * pow(max(urgency, TINY), 4.0);
}

fn turn_about(way: vec3<f32>, room_ahead: f32, pace: Pace) -> vec3<f32> {
    let speed = length(me.velocity);
    let wanted = speed * max(speed, pace.cruise) / max(0.4 * room_ahead, TINY);
    return sideways(way, my_heading) * min(wanted + 2.0 * pace.force, 0.8 * speed / params.dt);
}

// The first of the walls near the boid that a line runs into.
fn look(begin: vec3<f32>, travel: vec3<f32>) -> Contact {
    let members = members_at(me.position);
    var first = Contact(vec4(0.0), FAR);
    for (var member = members.x; member < members.y; member++) {
        let prop = prop_in_bins(member);
        if is_near_wall(prop) {
            let met = contact_ahead(prop, begin, travel);
            let is_wall = dot(travel, met.surface.xyz) < 0.0 && !is_ground(met.surface);
            if met.share < first.share && is_wall {
                first = met;
            }
        }
    }
    return first;
}

// Zero unless sliding along the wall ahead leads into a dead end.
fn way_out(range: f32, ahead: Contact) -> vec3<f32> {
    let normal = ahead.surface.xyz;
    let met = me.position + my_heading * range * ahead.share;
    let at = met + normal * (skin_at(me.position) - ahead.surface.w);
    var heading = sideways(my_heading, normal);
    // One way and then the other. A loop, so that the search is compiled only once.
    for (var side = 0u; side < 2u; side++) {
        let far = range * (1.0 - ahead.share / 2.0) * f32(side + 1u);
        if !is_dead_end(at, heading, far, normal) {
            return heading * f32(side);
        }
        heading = -heading;
    }
    return heading;
}

fn is_dead_end(begin: vec3<f32>, way: vec3<f32>, whole_range: f32, normal: vec3<f32>) -> bool {
    var at = begin;
    var heading = way;
    var range = whole_range;
    var last_normal = normal;
    for (var slide = 0u; slide < MOST_SLIDES; slide++) {
        let met = look(at, heading * range);
        let near = met.surface;
        let along = rejected(heading, near.xyz);
        let crease = unit(cross(last_normal, near.xyz));
        if met.share == FAR || dot(last_normal, near.xyz) > 0.5 || abs(dot(heading, crease)) > 0.5 {
            return false;
        }
        if length(along) < 0.3 {
            return true;
        }
        at += heading * range * met.share + near.xyz * (skin_at(me.position) - near.w);
        range *= 1.0 - met.share;
        heading = unit(along);
        last_normal = near.xyz;
    }
    return true;
}
