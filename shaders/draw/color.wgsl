// The colour of a boid. src/flock/color.rs colours boids the same way.

const BY_FLOCK = 0u;
const BY_HEADING = 1u;
const BY_SPEED = 2u;
const BY_TURN = 4u;

// In sRGB, where the palettes are blended.
fn look_color(boid: Boid) -> vec4<f32> {
    let velocity = velocity_at(boid, look.blend);
    var share = f32(boid.later.extras & 0xffffu) / look.crowded;
    if look.color_by == BY_FLOCK {
        return look.color;
    } else if look.color_by == BY_HEADING {
        share = atan2(velocity.y + velocity.z, velocity.x + 1e-20) / TAU + 0.5;
        share = select(1.0 - abs(2.0 * share - 1.0), share, look.palette_is_wheel != 0u);
    } else if look.color_by == BY_SPEED {
        let slowest = look.speed_colors.x;
        let fastest = look.speed_colors.y;
        share = (length(velocity) - slowest) / (fastest - slowest);
    } else if look.color_by == BY_TURN {
        share = abs(lean_of(boid)) / look.hardest_turn;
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

// In linear light. A model takes on all of a boid's tint, and some of the look's colour.
fn boid_color(boid: Boid, position: vec3<f32>) -> vec4<f32> {
    let tint = boid.earlier.id;
    var color: vec4<f32>;
    if look.has_tints != 0u && tint != 0u {
        color = vec4<f32>((vec4(tint) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u)) / 255.0;
    } else {
        color = mix(vec4(1.0), look_color(boid), look.tint);
    }
    return vec4(to_linear(shaded_by_depth(color.rgb, position)), color.a);
}

// The markings of the built-in bird, bat and fish fade out before their distant shapes take over.
fn vertex_color(in: Vertex, pixels: f32) -> vec4<f32> {
    let fades = look.shape == BIRD || look.shape == BAT || look.shape == FISH;
    let closeness = smoothstep(1.0, 2.0, pixels / look.close_pixels);
    return select(in.color, mix(vec4(1.0), in.color, closeness), fades);
}

// What an unlit body has in place of light.
fn shade_for(normal: vec3<f32>) -> f32 {
    return select(1.0, 0.74 + 0.3 * dot(normal, vec3(0.3, 0.8, 0.52)), look.is_shaded != 0u);
}
