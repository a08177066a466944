// A prop: one placed thing in the flock's space.

// Props, then the corners of paths, then the bins' starts and members.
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

struct Prop {
    centre: vec3<f32>,
    kind: u32,
    rotation: vec4<f32>,
    form_code: u32,
    form_numbers: vec4<f32>,
    direction: vec3<f32>,
    strength: f32,
    reach: f32,
    falloff: f32,
    inner: f32,
    first: u32,
    corners: u32,
}

fn word(at: u32) -> u32 {
    return surroundings[at / 4u][at % 4u];
}

fn floats(at: u32) -> vec4<f32> {
    return bitcast<vec4<f32>>(surroundings[at]);
}

// src/gpu/props.rs packs it.
fn load_prop(number: u32) -> Prop {
    let at = number * 6u;
    let push = floats(at + 3u);
    let range = floats(at + 4u);
    let codes = surroundings[at + 5u];
    var prop: Prop;
    prop.centre = floats(at).xyz;
    prop.rotation = floats(at + 1u);
    prop.form_numbers = floats(at + 2u);
    prop.direction = push.xyz;
    prop.strength = push.w;
    prop.reach = range.x;
    prop.falloff = range.y;
    prop.inner = range.z;
    prop.kind = codes.x;
    prop.form_code = codes.y;
    prop.first = codes.z;
    prop.corners = codes.w;
    return prop;
}

fn rotated(rotation: vec4<f32>, v: vec3<f32>) -> vec3<f32> {
    return v + 2.0 * cross(rotation.xyz, cross(rotation.xyz, v) + rotation.w * v);
}

// The outward normal, and the signed distance in w.
fn surface(prop: Prop, point: vec3<f32>) -> vec4<f32> {
    let local = rotated(vec4(-prop.rotation.xyz, prop.rotation.w), point - prop.centre);
    let found = form_surface(prop.form_code, prop.form_numbers, local);
    return vec4(rotated(prop.rotation, found.xyz), found.w);
}

// The way to more room, and the room in w: FAR if it is no wall to a boid that began at `began`.
fn wall(prop: Prop, began: vec3<f32>, point: vec3<f32>) -> vec4<f32> {
    if prop.kind == SOLID {
        return surface(prop, point);
    }
    if prop.kind == CONTAINER || (prop.kind == HOLDING_ZONE && surface(prop, began).w < 0.0) {
        return -surface(prop, point);
    }
    return vec4(0.0, 0.0, 0.0, FAR);
}
