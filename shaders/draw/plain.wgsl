// Our own shader: unlit shapes, sprites, specks and trails.

#ifdef CAMERA_2D
#import bevy_sprite::mesh2d_view_bindings::view
#ifdef TONEMAP_IN_SHADER
#import bevy_core_pipeline::tonemapping
#endif
#else
#import bevy_pbr::{mesh_view_bindings::view, pbr_functions, pbr_types}
#endif
#import bevy_render::color_operations::{linear_rgb_to_oklab, linear_to_srgb}

@group(#{LOOK_GROUP}) @binding(12) var image: texture_2d<f32>;
@group(#{LOOK_GROUP}) @binding(13) var image_sampler: sampler;

struct Fragment {
    @builtin(position) clip: vec4<f32>,
    @location(0) color: vec4<f32>,
    @location(1) uv: vec2<f32>,
    @location(2) @interpolate(flat, either) kind: u32,
#ifndef CAMERA_2D
    @location(3) world: vec3<f32>,
    @location(4) normal: vec3<f32>,
#endif
}

// The way back along the arc that the boid is flying, `steps` long.
fn behind(velocity: vec3<f32>, up: vec3<f32>, turn: f32, steps: f32) -> vec3<f32> {
    let angle = turn * steps;
    let bend = angle / 2.0 * (1.0 - angle * angle / 12.0);
    return (cross(up, velocity) * bend - velocity * (1.0 - angle * angle / 6.0)) * steps * look.dt;
}

// As much ink as the shape would have had, and never so little that it vanishes. For a bird that
// banks the floor is on its size alone, so that it darkens as it rolls however far away it is.
fn ink_of_speck(boid: Boid, centre: vec3<f32>, pixels: f32) -> f32 {
    let to_camera = (vec4(toward_camera(centre), 0.0) * look.world_from_flock).xyz;
    let area = length((normalize(to_camera) * body_axes(boid, look.blend)) * look.areas);
    let banked = max(area, 0.07) * max(pixels * pixels, 0.5);
#ifdef HAS_MESHES
    let ink = select(max(area * pixels * pixels, 0.3), banked, look.has_bank != 0u);
    return min(ink * (1.0 - share_of_mesh(pixels)), 3.0);
#else
    return select(clamp(0.24 * pixels * pixels, 0.3, 2.0), banked, look.has_bank != 0u);
#endif
}

fn is_drawn(in: Vertex, pixels: f32) -> bool {
    let is_speck = pixels < look.speck_pixels;
    if in.kind == SPECK {
#ifdef HAS_MESHES
        return share_of_mesh(pixels) < 1.0;
#else
        return is_speck;
#endif
    }
    return !is_speck && (in.kind == TRAIL || is_level_for(in, pixels));
}

// In a draw of specks alone, all else is compiled out.
fn known_kind(kind: u32) -> u32 {
#ifdef ONLY_SPECKS
    return SPECK;
#else
    return kind;
#endif
}

@vertex
fn vertex(given: Vertex) -> Fragment {
    var in = given;
    in.kind = known_kind(given.kind);
    let boid = boid_of(in);
    let position = position_at(boid, look.blend);
    let centre = (look.world_from_flock * vec4(position, 1.0)).xyz;
    let size = boid_length();
    let pixel = pixel_at(centre);
    let pixels = size / pixel;

    var out: Fragment;
    out.kind = in.kind;
    out.clip = NOWHERE;
    if boid.later.id == GONE || !is_drawn(in, pixels) {
        return out;
    }
    out.color = boid_color(boid, position);
    var world = centre;
    var normal: vec3<f32>;
    if in.kind >= BODY {
        let pose = placed(in, boid, look.blend, centre, look.world_from_flock);
        world += pose.position;
        normal = pose.normal;
        out.color *= vertex_color(in, pixels);
        out.uv = uv_on_sheet(in, boid);
        if look.shape == DOT || look.shape == BALL || look.shape == GLOW {
            out.uv = (vec4(pose.position, 0.0) * view.world_from_view).xy * 2.0 / size;
        }
    } else {
        let axes = card_axes(boid, look.blend, centre);
        normal = axes[2];
        out.color *= vec4(look.speck_color, 1.0);
        if in.kind == TRAIL {
            let age = in.position.x;
            let width = size * 0.13 * (1.0 - 0.6 * age);
            let sharpest = 1.2 / look.trail;
            let turn = clamp(lean_of(boid) * look.turn_per_lean, -sharpest, sharpest);
            let velocity = velocity_at(boid, look.blend);
            world += to_world(behind(velocity, flock_up(), turn, age * look.trail));
            world += axes[1] * in.position.y * max(width, pixel * 0.6);
            world -= axes[2] * size * 0.05 * f32(look.is_3d);
            out.color.a *= 0.42 * min(width / (pixel * 0.6), 1.0);
            out.uv.x = age;
        }
    }
    out.clip = view.clip_from_world * vec4(world, 1.0);
    if in.kind == SPECK {
        out.clip += vec4(in.position.xy * 2.0 / view.viewport.zw * out.clip.w, 0.0, 0.0);
        out.uv = in.position.xy;
        out.color.a *= ink_of_speck(boid, centre, pixels);
    }
#ifndef CAMERA_2D
    out.world = world;
    out.normal = normal;
#endif
    return out;
}

@fragment
fn fragment(given: Fragment) -> @location(0) vec4<f32> {
    var in = given;
    in.kind = known_kind(given.kind);
    var color = in.color;
    let radius = length(in.uv);
    let edge = fwidth(radius);
#ifdef TEXTURED
    let texel = textureSample(image, image_sampler, in.uv);
    color *= select(vec4(1.0), texel, in.kind >= BODY);
#endif
    if in.kind == SPECK {
        // These weights add up to one wherever the speck lies among the pixels, so it cannot
        // shimmer.
        let weight = saturate(1.0 - abs(in.uv));
        color.a = saturate(color.a * weight.x * weight.y);
    } else if in.kind == TRAIL {
        color.a *= (1.0 - in.uv.x) * (1.0 - in.uv.x);
    } else if look.shape == GLOW {
        // The core is at least a pixel wide, so that it cannot fall between them.
        let core = saturate((0.1 + edge - radius) / edge * 0.75);
        let halo = 0.5 * pow(saturate(1.0 - radius), 3.0);
        color = vec4(mix(color.rgb, vec3(1.0), core * color.a * 0.5), color.a * max(core, halo));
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
    surface.flags = look.mesh_flags;
    surface.material.flags |= pbr_types::STANDARD_MATERIAL_FLAGS_FOG_ENABLED_BIT;
#ifdef LIT
    surface.material.base_color = color;
    surface.material.emissive = vec4(look.speck_emission, 0.0);
    color = vec4(pbr_functions::apply_pbr_lighting(surface).rgb, color.a);
#else
    if in.kind == BODY {
        color = vec4(color.rgb * shade_for(surface.N), color.a);
    }
#endif
    color = pbr_functions::main_pass_post_lighting_processing(surface, color);
#else ifdef TONEMAP_IN_SHADER
    color = tonemapping::tone_mapping(color, view.color_grading);
#endif
#ifdef SRGB_TARGET
    color = vec4(linear_to_srgb(color.rgb), color.a);
#else ifdef OKLAB_TARGET
    color = vec4(linear_rgb_to_oklab(color.rgb), color.a);
#endif
    return color;
}
