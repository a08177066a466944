// Draws a flock: one instance for each boid, blended between its last two states.

#ifdef CAMERA_2D
#import bevy_sprite::mesh2d_view_bindings::view
#else
#import bevy_pbr::{mesh_types::MESH_FLAGS_SHADOW_RECEIVER_BIT, mesh_view_bindings::view}
#import bevy_pbr::{pbr_functions, pbr_types}
#endif

struct Look {
    world_from_flock: mat4x4<f32>,
    palette: array<vec4<f32>, 6>,
    color: vec4<f32>,
    depth_color: vec4<f32>,
    world_size: vec3<f32>,
    wraps: u32,
    speed_colors: vec2<f32>,
    crowded: f32,
    color_by: u32,
    palette_is_wheel: u32,
    has_tints: u32,
    shape: u32,
    is_3d: u32,
    size: f32,
    trail: f32,
    bank_per_turn: f32,
    steepest_bank: f32,
    dt: f32,
    blend: f32,
    cycle: f32,
    speck_pixels: f32,
    has_earlier_state: u32,
}

@group(#{LOOK_GROUP}) @binding(0) var<uniform> look: Look;
@group(#{LOOK_GROUP}) @binding(1) var image: texture_2d<f32>;
@group(#{LOOK_GROUP}) @binding(2) var image_sampler: sampler;

const TAU = 6.2831853;
const GONE = 0xffffffffu;

const SPECK = 0u;
const TRAIL = 1u;
const BODY = 2u;
const CARD = 3u;

const DOT = 2u;
const BALL = 3u;
const BIRD = 4u;
const FISH = 5u;

const BY_FLOCK = 0u;
const BY_HEADING = 1u;
const BY_SPEED = 2u;

struct Vertex {
    @location(0) corner: vec3<f32>,
    @location(1) part: u32,
    @location(2) normal: vec3<f32>,
    @location(3) uv: vec2<f32>,
    @location(4) color: vec4<f32>,
    @location(5) old_position: vec3<f32>,
    @location(6) tint: u32,
    @location(7) old_velocity: vec3<f32>,
    @location(9) position: vec3<f32>,
    @location(10) id: u32,
    @location(11) velocity: vec3<f32>,
    @location(12) extras: u32,
}

struct Fragment {
    @builtin(position) clip: vec4<f32>,
    @location(0) color: vec4<f32>,
    @location(1) uv: vec2<f32>,
    @location(2) @interpolate(flat, either) part: u32,
#ifndef CAMERA_2D
    @location(3) world: vec3<f32>,
    @location(4) normal: vec3<f32>,
#endif
}

fn unit_or(v: vec3<f32>, otherwise: vec3<f32>) -> vec3<f32> {
    let squared = dot(v, v);
    return select(otherwise, v * inverseSqrt(squared), squared > 1e-24);
}

fn to_world(v: vec3<f32>) -> vec3<f32> {
    return (look.world_from_flock * vec4(v, 0.0)).xyz;
}

// In sRGB, where the palettes are blended.
fn boid_color(in: Vertex, velocity: vec3<f32>) -> vec4<f32> {
    if look.has_tints != 0u && in.tint != 0u {
        return vec4<f32>((vec4(in.tint) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u)) / 255.0;
    }
    var share = f32(in.extras & 0xffffu) / look.crowded;
    if look.color_by == BY_FLOCK {
        return look.color;
    } else if look.color_by == BY_HEADING {
        share = atan2(velocity.y + velocity.z, velocity.x + 1e-20) / TAU + 0.5;
        share = select(1.0 - abs(2.0 * share - 1.0), share, look.palette_is_wheel != 0u);
    } else if look.color_by == BY_SPEED {
        let slowest = look.speed_colors.x;
        let fastest = look.speed_colors.y;
        share = (length(velocity) - slowest) / (fastest - slowest);
    }
    let along = saturate(share) * 5.0;
    let below = min(u32(along), 4u);
    return mix(look.palette[below], look.palette[below + 1u], along - f32(below));
}

fn shaded_by_depth(color: vec3<f32>, position: vec3<f32>) -> vec3<f32> {
    let away = (vec4(-view.world_from_view[2].xyz, 0.0) * look.world_from_flock).xyz;
    let depth = dot(position, away) / max(dot(look.world_size, abs(away)), 1e-12) + 0.5;
    return mix(color, look.depth_color.rgb, look.depth_color.a * saturate(depth));
}

fn to_linear(color: vec3<f32>) -> vec3<f32> {
    return select(pow((color + 0.055) / 1.055, vec3(2.4)), color / 12.92, color <= vec3(0.04045));
}

// Flaps a bird's wings and swings a fish's tail, each boid in its own time.
fn animated(corner: vec3<f32>, id: u32) -> vec3<f32> {
    let own = ((id * 2654435761u) >> 12u) & 1023u;
    let offset = f32(own) / 1024.0;
    // Whole numbers of beats in a cycle, so that nothing jumps when the cycle restarts.
    let beat = TAU * fract(look.cycle * f32(250u + (own & 63u)) + offset);
    var moved = corner;
    if look.shape == BIRD {
        let effort = smoothstep(-0.7, -0.1, sin(TAU * fract(look.cycle * 29.0 + offset * 7.0)));
        let span = max(abs(corner.y) - 0.1, 0.0);
        let lift = mix(0.15, 0.15 + 0.85 * sin(beat - span * 1.4), effort);
        moved.y -= sign(corner.y) * span * (1.0 - cos(lift));
        moved.z += span * sin(lift) * f32(look.is_3d);
    } else if look.shape == FISH {
        let back = 0.5 - corner.x;
        let stroke = TAU * fract(look.cycle * f32(130u + (own & 31u)) + offset);
        moved.y += 0.14 * back * back * sin(stroke - back * 3.0);
    }
    return moved;
}

// The way back along the arc that the boid is flying, `steps` long.
fn behind(velocity: vec3<f32>, up: vec3<f32>, turn: f32, steps: f32) -> vec3<f32> {
    let angle = turn * steps;
    let bend = angle / 2.0 * (1.0 - angle * angle / 12.0);
    return (cross(up, velocity) * bend - velocity * (1.0 - angle * angle / 6.0)) * steps * look.dt;
}

@vertex
fn vertex(in: Vertex) -> Fragment {
    let has_earlier_state = look.has_earlier_state != 0u;
    var travel = select(in.velocity * look.dt, in.position - in.old_position, has_earlier_state);
    if look.wraps != 0u {
        travel -= look.world_size * round(travel / max(look.world_size, vec3(1e-12)));
    }
    let position = in.position - travel * (1.0 - look.blend);
    let velocity = mix(in.old_velocity, in.velocity, look.blend);
    let centre = (look.world_from_flock * vec4(position, 1.0)).xyz;
    let clip_centre = view.clip_from_world * vec4(centre, 1.0);
    let size = look.size * length(look.world_from_flock[0].xyz);
    let pixel = 2.0 * abs(clip_centre.w) / (abs(view.clip_from_view[1][1]) * view.viewport.w);
    let pixels = size / pixel;

    var out: Fragment;
    out.part = in.part;
    out.uv = in.uv;
    // What is not drawn collapses to a point outside the view.
    out.clip = vec4(2.0, 2.0, 2.0, 1.0);
    if in.id == GONE || (pixels < look.speck_pixels) != (in.part == SPECK) {
        return out;
    }
    let color = boid_color(in, velocity);
    out.color = vec4(to_linear(shaded_by_depth(color.rgb, position)), color.a) * in.color;

    let is_3d = look.is_3d != 0u;
    let up = select(vec3(0.0, 0.0, 1.0), vec3(0.0, 1.0, 0.0), is_3d);
    let forward = unit_or(velocity, vec3(1.0, 0.0, 0.0));
    let turn = f32(bitcast<i32>(in.extras) >> 16u) / 32767.0;
    let is_orthographic = view.clip_from_view[3].w == 1.0;
    let to_eye = normalize(view.world_position - centre);
    let to_camera = select(to_eye, view.world_from_view[2].xyz, is_orthographic);
    let facing = select(normalize(to_world(up)), to_camera, is_3d);
    let sideways = unit_or(cross(facing, to_world(forward)), view.world_from_view[1].xyz);
    var world = centre;
    var normal = facing;
    if in.part == TRAIL {
        let age = in.corner.x;
        let width = size * 0.13 * (1.0 - 0.6 * age);
        let bent = clamp(turn, -1.2 / look.trail, 1.2 / look.trail);
        let along = to_world(behind(velocity, up, bent, age * look.trail));
        let across = sideways * in.corner.y * max(width, pixel * 0.6);
        world += along + across;
        world -= facing * size * 0.05 * f32(look.is_3d);
        out.color.a *= 0.42 * min(width / (pixel * 0.6), 1.0);
        out.uv.x = age;
    } else if in.part == CARD {
        world += (cross(sideways, facing) * in.corner.x + sideways * in.corner.y) * size;
        if look.shape == DOT || look.shape == BALL {
            out.uv = (vec4(world - centre, 0.0) * view.world_from_view).xy * 2.0 / size;
        }
    } else if in.part == BODY {
        let level = unit_or(cross(up, forward), vec3(0.0, 0.0, -1.0));
        let bank = clamp(turn * look.bank_per_turn, -look.steepest_bank, look.steepest_bank);
        let roll = bank * f32(look.is_3d);
        let left = level * cos(roll) - cross(forward, level) * sin(roll);
        let frame = mat3x3(forward, left, cross(forward, left));
        world += to_world(frame * animated(in.corner, in.id)) * look.size;
        normal = to_world(frame * in.normal);
    }
    out.clip = view.clip_from_world * vec4(world, 1.0);
    if in.part == SPECK {
        out.clip += vec4(in.corner.xy * 2.0 / view.viewport.zw * out.clip.w, 0.0, 0.0);
        out.uv = in.corner.xy;
        // As much ink as the shape would have had, and never so little that it vanishes.
        out.color.a *= clamp(0.24 * pixels * pixels, 0.3, 2.0);
    }
#ifndef CAMERA_2D
    out.world = world;
    out.normal = normal;
#endif
    return out;
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4<f32> {
    var color = in.color;
    let radius = length(in.uv);
    let edge = fwidth(radius);
#ifdef TEXTURED
    let texel = textureSample(image, image_sampler, in.uv);
    color *= select(vec4(1.0), texel, in.part >= BODY);
#endif
    if in.part == SPECK {
        // These weights add up to one wherever the speck lies among the pixels, so it cannot
        // shimmer.
        let weight = saturate(1.0 - abs(in.uv));
        color.a = saturate(color.a * weight.x * weight.y);
    } else if in.part == TRAIL {
        color.a *= (1.0 - in.uv.x) * (1.0 - in.uv.x);
    } else if look.shape == DOT || look.shape == BALL {
        color.a *= saturate((1.0 - radius) / edge);
        if look.shape == BALL {
            let normal = vec3(in.uv, sqrt(saturate(1.0 - radius * radius)));
            let light = saturate(dot(normal, vec3(-0.42, 0.5, 0.76)));
            let shaded = color.rgb * (0.12 + 0.88 * light * light) + 0.6 * pow(light, 40.0);
            color = vec4(shaded, color.a);
        }
    }
    if color.a < 0.004 {
        discard;
    }
#ifndef CAMERA_2D
    var surface = pbr_types::pbr_input_new();
    surface.frag_coord = in.clip;
    surface.world_position = vec4(in.world, 1.0);
    surface.is_orthographic = view.clip_from_view[3].w == 1.0;
    surface.V = pbr_functions::calculate_view(surface.world_position, surface.is_orthographic);
    // Wings have two sides.
    surface.N = normalize(select(in.normal, -in.normal, dot(in.normal, surface.V) < 0.0));
    surface.world_normal = surface.N;
    surface.flags = MESH_FLAGS_SHADOW_RECEIVER_BIT;
    surface.material.flags |= pbr_types::STANDARD_MATERIAL_FLAGS_FOG_ENABLED_BIT;
#ifdef LIT
    surface.material.base_color = color;
    color = vec4(pbr_functions::apply_pbr_lighting(surface).rgb, color.a);
#else
    if in.part == BODY && look.is_3d != 0u {
        color = vec4(color.rgb * (0.74 + 0.3 * dot(surface.N, vec3(0.3, 0.8, 0.52))), color.a);
    }
#endif
    color = pbr_functions::main_pass_post_lighting_processing(surface, color);
#endif
    return color;
}
