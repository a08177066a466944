// A prop: one placed thing in the flock's space.

// A header, tables, props, the corners of paths, then the bins' starts and members.
@group(0) @binding(11) var<storage, read> surroundings: array<vec4<u32>>;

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
const PERCH_KIND = 10u;

// What a prop has done since the last step.
const APPEARED = 0u;
const MOVED = 2u;

// In groups of four words.
const PROP_SIZE = 12u;

struct Prop {
    kind: u32,
    pose: Pose,
    before: Pose,
    change: u32,
    period: vec3<f32>,
    bound: f32,
    direction: vec3<f32>,
    strength: f32,
    reach: f32,
    falloff: f32,
    inner: f32,
    is_resting_place: bool,
    corner_radius: f32,
    zone: u32,
    // Of each, the first and how many.
    corners: vec2<u32>,
    kept_corners: vec2<u32>,
    // Where its table begins, or 0.
    table: u32,
    first_bin: vec3<u32>,
    blocks_sight: bool,
    spots_before: u32,
}

fn word(at: u32) -> u32 {
    return surroundings[at / 4u][at % 4u];
}

fn floats(at: u32) -> vec4<f32> {
    return bitcast<vec4<f32>>(surroundings[at]);
}

// How many parts a step is cut into. It bounds a loop, so it cannot be in `params`.
fn step_parts() -> u32 {
    return word(0u);
}

fn load_pose(at: u32) -> Pose {
    return Pose(floats(at).xyz, surroundings[at].w, floats(at + 1u), floats(at + 2u));
}

// src/gpu/props.rs packs it.
fn load_prop(number: u32) -> Prop {
    let at = word(1u) + number * PROP_SIZE;
    let push = floats(at + 6u);
    let range = floats(at + 7u);
    let codes = surroundings[at + 9u];
    let corners = surroundings[at + 10u];
    let more = surroundings[at + 11u];
    var prop: Prop;
    prop.pose = load_pose(at);
    prop.before = load_pose(at + 3u);
    prop.direction = push.xyz;
    prop.strength = push.w;
    prop.reach = range.x;
    prop.falloff = range.y;
    prop.inner = range.z;
    prop.corner_radius = range.w;
    prop.period = floats(at + 8u).xyz;
    prop.bound = floats(at + 8u).w;
    prop.kind = codes.x;
    prop.change = codes.y;
    prop.zone = codes.z;
    prop.is_resting_place = codes.w != 0u;
    prop.corners = corners.xy;
    prop.kept_corners = corners.zw;
    prop.table = more.x;
    prop.blocks_sight = more.z != 0u;
    prop.first_bin = (vec3(more.y) >> vec3(0u, 10u, 20u)) & vec3(1023u);
    prop.spots_before = more.w;
    return prop;
}

fn is_obstacle(prop: Prop) -> bool {
    return prop.kind <= CONTAINER;
}

fn is_baked(prop: Prop) -> bool {
    return (MESHES || TERRAINS) && prop.pose.form_code == BAKED && prop.kind == SOLID;
}

fn is_zone(prop: Prop) -> bool {
    return prop.kind >= COUNTING_ZONE && prop.kind <= HOLDING_ZONE;
}

fn start_of(prop: Prop) -> Pose {
    if prop.change == MOVED {
        return prop.before;
    }
    return prop.pose;
}

fn pose_at(prop: Prop, share: f32) -> Pose {
    if prop.change != MOVED || share >= 1.0 {
        return prop.pose;
    }
    if share <= 0.0 {
        return prop.before;
    }
    return pose_between(prop.before, prop.pose, share);
}

fn travel_at(prop: Prop, point: vec3<f32>) -> vec3<f32> {
    if prop.change != MOVED {
        return vec3(0.0);
    }
    return placed(prop.pose, to_local(prop.before, point)) - point;
}

fn may_come_within(prop: Prop, radius: f32, point: vec3<f32>) -> bool {
    return length(offset_across(point, prop.pose.centre, prop.period)) <= prop.bound + radius;
}

fn is_wall_to(prop: Prop, position: vec3<f32>) -> bool {
    return is_obstacle(prop) || (prop.kind == HOLDING_ZONE && contains(start_of(prop), position));
}

// As boids see it when the step begins.
fn wall_of(prop: Prop) -> Wall {
    return Wall(start_of(prop), prop.kind == SOLID, prop.period, prop.reach, prop.table);
}
