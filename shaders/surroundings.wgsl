// Obstacles, influences, goals, paths and zones. It follows src/surroundings.

// Props, then the corners of paths, then the bins' starts and members.
@group(0) @binding(11) var<storage, read> surroundings: array<vec4<u32>>;
// The number removed; then, for each zone and stripe, the numbers inside and entering.
@group(0) @binding(12) var<storage, read_write> tallies: array<atomic<u32>>;

// A zone's tally is spread over this many counters, so that threads seldom wait for each other.
const STRIPES = 16u;

const SOLID = 0u;
const CONTAINER = 1u;
const COUNTING_ZONE = 2u;
const REMOVING_ZONE = 3u;
const HOLDING_ZONE = 4u;
const ATTRACT = 5u;
const VORTEX = 6u;
const WIND = 7u;
const GOAL = 8u;
const PATH = 9u;

struct Prop {
    centre: vec3<f32>,
    kind: u32,
    rotation: vec4<f32>,
    half: vec3<f32>,
    radius: f32,
    direction: vec3<f32>,
    strength: f32,
    reach: f32,
    falloff: f32,
    inner: f32,
    is_plane: bool,
    first: u32,
    corners: u32,
}

fn word(at: u32) -> u32 {
    return surroundings[at / 4u][at % 4u];
}

fn floats(at: u32) -> vec4<f32> {
    return bitcast<vec4<f32>>(surroundings[at]);
}

fn prop_in_bins(member: u32) -> Prop {
    let at = word(params.bin_members + member) * 6u;
    let form = floats(at + 2u);
    let push = floats(at + 3u);
    let range = floats(at + 4u);
    let codes = surroundings[at + 5u];
    return Prop(
        floats(at).xyz, codes.x, floats(at + 1u), form.xyz, form.w, push.xyz, push.w,
        range.x, range.y, range.z, codes.y != 0u, codes.z, codes.w,
    );
}

fn bin_of(point: vec3<f32>) -> vec3<u32> {
    return vec3<u32>(clamp((point - params.bin_origin) * params.bins_per_unit, vec3(0.0), vec3<f32>(params.bins - 1u)));
}

fn members_of(bin: vec3<u32>) -> vec2<u32> {
    let at = params.bin_starts + (bin.z * params.bins.y + bin.y) * params.bins.x + bin.x;
    return vec2(word(at), word(at + 1u));
}

fn rotated(rotation: vec4<f32>, v: vec3<f32>) -> vec3<f32> {
    return v + 2.0 * cross(rotation.xyz, cross(rotation.xyz, v) + rotation.w * v);
}

// The outward normal, and the signed distance in w.
fn surface(prop: Prop, point: vec3<f32>) -> vec4<f32> {
    let local = rotated(vec4(-prop.rotation.xyz, prop.rotation.w), point - prop.centre);
    let beyond = abs(local) - prop.half;
    let outside = max(beyond, vec3(0.0));
    let signs = select(vec3(1.0), vec3(-1.0), local < vec3(0.0));
    var found = vec4(0.0, 1.0, 0.0, local.y);
    if !prop.is_plane {
        let deepest = largest(beyond);
        let face = select(select(vec3(0.0, 0.0, 1.0), vec3(0.0, 1.0, 0.0), beyond.y == deepest), vec3(1.0, 0.0, 0.0), beyond.x == deepest);
        let size = length(outside);
        found = select(vec4(face * signs, deepest), vec4(outside / max(size, 1e-30) * signs, size), size > 0.0);
        found.w -= prop.radius;
    }
    return vec4(rotated(prop.rotation, found.xyz), found.w);
}

// The way to more room, and the room in w: FAR if the prop is no wall to a boid that began at `began`.
fn wall(prop: Prop, began: vec3<f32>, point: vec3<f32>) -> vec4<f32> {
    if prop.kind == SOLID {
        return surface(prop, point);
    }
    if prop.kind == CONTAINER || (prop.kind == HOLDING_ZONE && surface(prop, began).w < 0.0) {
        return -surface(prop, point);
    }
    return vec4(0.0, 0.0, 0.0, FAR);
}

fn avoid(prop: Prop, near: vec4<f32>, velocity: vec3<f32>, pace: Pace) -> vec3<f32> {
    if near.w >= prop.reach {
        return vec3(0.0);
    }
    let urgency = min(1.0 - near.w / max(prop.reach, TINY), 1.0);
    let speed = max(length(velocity), pace.cruise);
    let closing = max(-dot(velocity, near.xyz), 0.0);
    let along = velocity - near.xyz * dot(velocity, near.xyz);
    let sideways = select(perpendicular(near.xyz), unit(along), length(along) > speed * 1e-3);
    let push = near.xyz * (4.0 * closing + speed * urgency * urgency) + sideways * 2.0 * closing;
    return push * urgency * speed / max(max(prop.reach, speed * 4.0), TINY) + near.xyz * 6.0 * pace.force * pow(max(urgency, TINY), 4.0);
}

fn along_path(prop: Prop, position: vec3<f32>) -> vec3<f32> {
    let first = params.corners + prop.first;
    var best = FAR;
    var heading = vec3(0.0);
    for (var leg = 0u; leg + 1u < prop.corners; leg++) {
        let begin = floats(first + leg).xyz;
        let end = floats(first + leg + 1u).xyz;
        let span = end - begin;
        let share = saturate(dot(position - begin, span) / max(dot(span, span), TINY));
        let back = begin + span * share - position;
        let is_last = leg + 2u == prop.corners && any(floats(first).xyz != end);
        let away = length(back) * select(1.001, 1.0, share < 1.0);
        if away < best {
            best = away;
            heading = unit(select(unit(span), vec3(0.0), is_last && share >= 1.0) + back / max(prop.inner, TINY));
        }
    }
    return heading;
}

fn prop_force(prop: Prop, position: vec3<f32>, velocity: vec3<f32>, pace: Pace) -> vec3<f32> {
    if prop.kind <= HOLDING_ZONE {
        return avoid(prop, wall(prop, position, position), velocity, pace);
    }
    let offset = prop.centre - position;
    let away = length(offset);
    if away >= prop.reach {
        return vec3(0.0);
    }
    if prop.kind == GOAL {
        let wanted = prop.direction + unit(offset) * pace.cruise * min(away / max(prop.inner, TINY), 1.0);
        return limited(wanted - velocity, pace.force) * prop.strength;
    }
    if prop.kind == PATH {
        return limited(along_path(prop, position) * pace.cruise - velocity, pace.force) * prop.strength;
    }
    let roused = select(1.0, saturate(away / max(prop.inner, TINY) - 1.0), prop.inner > 0.0);
    let way = select(select(prop.direction, unit(cross(offset, prop.direction)), prop.kind == VORTEX), unit(offset), prop.kind == ATTRACT);
    return way * prop.strength * roused * pow(max(1.0 - away / prop.reach, 1e-30), prop.falloff);
}

fn prop_forces(position: vec3<f32>, velocity: vec3<f32>, pace: Pace) -> vec3<f32> {
    let members = members_of(bin_of(position));
    var force = vec3(0.0);
    for (var member = members.x; member < members.y; member++) {
        force += prop_force(prop_in_bins(member), position, velocity, pace);
    }
    return force;
}

fn without_approach(motion: vec3<f32>, normal: vec3<f32>) -> vec3<f32> {
    return (motion - normal * min(dot(motion, normal), 0.0)) * axes();
}

fn skin_at(position: vec3<f32>) -> f32 {
    return max(params.skin, largest(abs(position)) * 4e-6);
}

// The normal where a line meets a solid, and how far along that is in w: over 1 if it does not.
fn contact(prop: Prop, begin: vec3<f32>, travel: vec3<f32>, skin: f32) -> vec4<f32> {
    var met = vec4(0.0);
    for (var turn = 0u; turn < 12u && met.w <= 1.0; turn++) {
        let near = surface(prop, begin + travel * met.w);
        let closing = -dot(travel, near.xyz);
        if (near.w < 0.0 && met.w == 0.0) || closing <= skin * 0.01 {
            return vec4(2.0);
        }
        if near.w <= skin * 2.0 {
            return vec4(near.xyz, met.w);
        }
        met = vec4(near.xyz, met.w + (near.w - skin) / closing);
    }
    return met;
}

fn first_contact(begin: vec3<f32>, travel: vec3<f32>, skin: f32) -> vec4<f32> {
    let low = bin_of(min(begin, begin + travel));
    let count = bin_of(max(begin, begin + travel)) - low + 1u;
    var first = vec4(2.0);
    for (var bin = 0u; bin < count.x * count.y * count.z; bin++) {
        let members = members_of(low + vec3(bin % count.x, bin / count.x % count.y, bin / (count.x * count.y)));
        for (var member = members.x; member < members.y; member++) {
            let prop = prop_in_bins(member);
            if prop.kind == SOLID {
                let met = contact(prop, begin, travel, skin);
                first = select(first, met, met.w < first.w);
            }
        }
    }
    return first;
}

fn slide(began: vec3<f32>, boid: ptr<function, Boid>) {
    let skin = skin_at((*boid).position);
    var at = began;
    var rest = (*boid).position - began;
    for (var turn = 0u; turn < 3u; turn++) {
        let met = first_contact(at, rest, skin);
        if met.w > 1.0 {
            at = select(at + rest, (*boid).position, turn == 0u);
            break;
        }
        at += rest * met.w;
        rest = without_approach(rest * (1.0 - met.w), met.xyz);
        (*boid).velocity = without_approach((*boid).velocity, met.xyz);
    }
    (*boid).position = at;
}

// The first wall that a point is in, as `wall` gives it. Holding zones are found where the boid began.
fn breach(began: vec3<f32>, point: vec3<f32>, skin: f32) -> vec4<f32> {
    for (var turn = 0u; turn < 2u; turn++) {
        let members = members_of(bin_of(select(point, began, turn == 0u)));
        for (var member = members.x; member < members.y; member++) {
            let prop = prop_in_bins(member);
            if (prop.kind == HOLDING_ZONE) == (turn == 0u) {
                let near = wall(prop, began, point);
                if near.w < skin / 2.0 {
                    return near;
                }
            }
        }
    }
    return vec4(FAR);
}

fn eject(began: vec3<f32>, boid: ptr<function, Boid>) {
    let skin = skin_at((*boid).position);
    for (var turn = 0u; turn < 8u; turn++) {
        let near = breach(began, (*boid).position, skin);
        if near.w == FAR {
            return;
        }
        (*boid).position += near.xyz * (skin - near.w) * axes();
        (*boid).velocity = without_approach((*boid).velocity, near.xyz);
    }
    for (var attempt = 0u; attempt < 24u * 6u; attempt++) {
        let way = vec3<f32>(vec3(attempt % 3u) == vec3(0u, 1u, 2u)) * select(-1.0, 1.0, attempt % 6u < 3u);
        let place = (*boid).position + way * axes() * skin * f32(1u << (attempt / 6u));
        if breach(began, place, skin).w == FAR {
            (*boid).position = place;
            return;
        }
    }
}

// Returns whether a zone removes the boid.
fn tally_zones(slot: u32, began: vec3<f32>, position: vec3<f32>) -> bool {
    let members = members_of(bin_of(position));
    var removed = false;
    for (var member = members.x; member < members.y; member++) {
        let prop = prop_in_bins(member);
        if prop.kind >= COUNTING_ZONE && prop.kind <= HOLDING_ZONE && surface(prop, position).w < 0.0 {
            let at = 1u + (prop.first * STRIPES + slot / 64u % STRIPES) * 2u;
            let removes = prop.kind == REMOVING_ZONE;
            if !removes {
                atomicAdd(&tallies[at], 1u);
            }
            if removes || surface(prop, began).w >= 0.0 {
                atomicAdd(&tallies[at + 1u], 1u);
            }
            removed = removed || removes;
        }
    }
    if removed {
        atomicAdd(&tallies[0], 1u);
    }
    return removed;
}
