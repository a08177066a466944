// How a flock is drawn. src/render/look_uniform.rs says what the fields mean.

struct Look {
    world_from_flock: mat4x4<f32>,
    previous_world_from_flock: mat4x4<f32>,
    palette: array<vec4<f32>, 6>,
    color: vec4<f32>,
    depth_color: vec4<f32>,
    clips: array<vec4<f32>, 4>,
    levels: array<vec4<f32>, 4>,
    world_size: vec3<f32>,
    wraps: u32,
    areas: vec3<f32>,
    radius: f32,
    speck_color: vec3<f32>,
    tint: f32,
    speck_emission: vec3<f32>,
    shadow_bias: f32,
    speed_colors: vec2<f32>,
    sheet: vec2<u32>,
    gait_columns: vec2<u32>,
    has_gaits: u32,
    posed_vertices: u32,
    cruise: f32,
    fastest_stride: f32,
    cycle_steps: f32,
    crowded: f32,
    hardest_turn: f32,
    color_by: u32,
    palette_is_wheel: u32,
    has_tints: u32,
    shape: u32,
    bend: u32,
    is_3d: u32,
    is_shaded: u32,
    mesh_flags: u32,
    size: f32,
    trail: f32,
    bank_per_turn: f32,
    steepest_bank: f32,
    turn_per_lean: f32,
    effort_per_speed: f32,
    has_bank: u32,
    dt: f32,
    usual_steps: f32,
    blend: f32,
    elapsed_steps: f32,
    cycle: f32,
    speck_pixels: f32,
    speck_fade: f32,
    close_pixels: f32,
    shadow_pixels: f32,
    has_earlier_state: u32,
}

@group(#{LOOK_GROUP}) @binding(10) var<uniform> look: Look;

const TAU = 6.2831853;

// Shapes.
const DOT = 2u;
const BALL = 3u;
const BIRD = 4u;
const FISH = 5u;
const BAT = 6u;
const SHEEP = 7u;
const GLOW = 8u;

fn unit_or(v: vec3<f32>, otherwise: vec3<f32>) -> vec3<f32> {
    let squared = dot(v, v);
    return select(otherwise, v * inverseSqrt(squared), squared > 1e-24);
}

fn to_world(v: vec3<f32>) -> vec3<f32> {
    return (look.world_from_flock * vec4(v, 0.0)).xyz;
}
