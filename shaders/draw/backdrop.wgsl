// The program's sky and scenery. src/app/painter/backdrop.rs paints the same into pictures.

#import bevy_pbr::mesh_view_bindings::view

struct Sky {
    sky: vec3<f32>,
    scenery: u32,
    horizon: vec3<f32>,
    flat_pitch: f32,
    flat_slope: f32,
    sunset: f32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> stage: Sky;

const DUSK = 1u;
const SEA = 2u;

struct Fragment {
    @builtin(position) clip: vec4<f32>,
    @location(0) ray: vec3<f32>,
    // For a branch on the uniform itself, Mesa 22's software driver compiles again in every
    // frame, and leaks.
    @location(1) scenery: f32,
}

@vertex
fn vertex(@location(0) corner: vec3<f32>) -> Fragment {
    let seen = view.view_from_clip * vec4(corner.xy, 1.0, 1.0);
    var ray = (view.world_from_view * vec4(seen.xy / -seen.z, -1.0, 0.0)).xyz;
    if view.clip_from_view[3].w == 1.0 {
        let across = corner.xy * vec2(view.viewport.z / view.viewport.w, 1.0) * stage.flat_slope;
        let tilt = vec2(cos(stage.flat_pitch), sin(stage.flat_pitch));
        ray = vec3(across.x, across.y * tilt.x + tilt.y, across.y * tilt.y - tilt.x);
    }
    return Fragment(vec4(corner.xy, 0.0, 1.0), ray, f32(stage.scenery));
}

// 1 below an edge and 0 above it, blurred over a pixel on each side.
fn below(edge: f32, x: f32, pixel_span: f32) -> f32 {
    return 1.0 - smoothstep(edge - pixel_span, edge + pixel_span, x);
}

// Here and below, `height` is the sine of the elevation.
fn sea(bearing: f32, height: f32) -> vec3<f32> {
    let water = mix(stage.horizon, stage.sky, smoothstep(-0.55, 0.3, height));
    let shafts = sin(bearing * 23.0 + height * 5.0) * sin(bearing * 37.0 + height * 9.0 + 1.0);
    return water * (1.0 + 0.07 * shafts * smoothstep(-0.4, 0.2, height));
}

fn dusk(bearing: f32, height: f32, pixel_span: f32) -> vec3<f32> {
    let rose = (stage.sky + stage.horizon) * vec3(0.56, 0.44, 0.52);
    var color = mix(stage.horizon, rose, smoothstep(0.0, 0.24, height));
    color = mix(color, stage.sky, smoothstep(0.12, 0.62, height));

    let from_sun = vec2(bearing, height) - vec2(-0.22, 0.045 - 0.1 * stage.sunset);
    let glow = exp(-length(from_sun * vec2(3.5, 9.0)));
    color += stage.horizon * vec3(0.3, 0.36, 0.3) * glow;
    color = mix(color, stage.horizon, cloud_cover(bearing, height));
    let sun = stage.horizon * 1.2 + stage.horizon.x * 0.22;
    color = mix(color, sun, below(0.021, length(from_sun), pixel_span));
    if height > 0.05 {
        return color;
    }

    let crowns = abs(sin(bearing * 131.0)) * 0.5
        + abs(sin(bearing * 307.0)) * 0.3
        + abs(sin(bearing * 53.0)) * 0.7;
    for (var ridge = 0.0; ridge < 2.5; ridge += 1.0) {
        let land = mix(rose, stage.sky, 0.3 + 0.2 * ridge) * (0.66 - 0.26 * ridge);
        color = mix(color, land, below(ridge_top(ridge, bearing, crowns), height, pixel_span));
    }
    return color;
}

fn cloud_cover(bearing: f32, height: f32) -> f32 {
    let streaks = sin(height * 70.0 + sin(bearing * 4.0) * 2.0)
        * sin(height * 31.0 - bearing * 3.0)
        * cos(bearing * 2.0 + height * 9.0);
    return 0.2 * smoothstep(0.1, 0.9, streaks) * (1.0 - smoothstep(0.1, 0.4, height));
}

// Ridges count from the farthest. The nearer ones have the crowns of trees on them.
fn ridge_top(ridge: f32, bearing: f32, crowns: f32) -> f32 {
    let hills = sin(bearing * (5.0 + ridge * 2.0) + ridge * 2.0 + 2.6)
        + 0.45 * sin(bearing * (13.0 + ridge * 4.0) + ridge);
    let woods = smoothstep(-0.6, 0.4, sin(bearing * 11.0 + ridge));
    return 0.02 - ridge * 0.026 + hills * 0.009 + crowns * 0.0022 * ridge * ridge * woods;
}

fn linear_from_srgb(color: vec3<f32>) -> vec3<f32> {
    let curved = pow((color + 0.055) / 1.055, vec3(2.4));
    return select(curved, color / 12.92, color <= vec3(0.04045));
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4<f32> {
    var color = mix(stage.sky, stage.horizon, in.clip.y / view.viewport.w);
    let scenery = u32(in.scenery + 0.5);
    if scenery != 0u {
        let ray = normalize(in.ray);
        let bearing = atan2(ray.x, -ray.z);
        if scenery == DUSK {
            color = dusk(bearing, ray.y, 2.0 * stage.flat_slope / view.viewport.w);
        } else {
            color = sea(bearing, ray.y);
        }
    }
    // Less than one level of dither, which hides the bands in a slow gradient.
    let noise = fract(dot(floor(in.clip.xy), vec2(0.7548777, 0.5698403)));
    color = saturate(color + (noise - 0.5) / 260.0);
    return vec4(linear_from_srgb(color), 1.0);
}
