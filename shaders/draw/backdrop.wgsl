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
    // For a branch on the uniform itself, Mesa 22's software driver compiles again in every frame, and leaks.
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

// `way` is the bearing and the sine of the elevation.
fn dusk(way: vec2<f32>, pixel: f32) -> vec3<f32> {
    let rose = (stage.sky + stage.horizon) * vec3(0.56, 0.44, 0.52);
    var color = mix(mix(stage.horizon, rose, smoothstep(0.0, 0.24, way.y)), stage.sky, smoothstep(0.12, 0.62, way.y));
    let from_sun = way - vec2(-0.22, 0.045 - 0.1 * stage.sunset);
    color += stage.horizon * vec3(0.3, 0.36, 0.3) * exp(-length(from_sun * vec2(3.5, 9.0)));
    let clouds = sin(way.y * 70.0 + sin(way.x * 4.0) * 2.0) * sin(way.y * 31.0 - way.x * 3.0) * cos(way.x * 2.0 + way.y * 9.0);
    color = mix(color, stage.horizon, 0.2 * smoothstep(0.1, 0.9, clouds) * (1.0 - smoothstep(0.1, 0.4, way.y)));
    color = mix(color, stage.horizon * 1.2 + stage.horizon.x * 0.22, 1.0 - smoothstep(0.021 - pixel, 0.021 + pixel, length(from_sun)));
    if way.y > 0.05 {
        return color;
    }
    let crowns = abs(sin(way.x * 131.0)) * 0.5 + abs(sin(way.x * 307.0)) * 0.3 + abs(sin(way.x * 53.0)) * 0.7;
    for (var ridge = 0.0; ridge < 2.5; ridge += 1.0) {
        let hills = sin(way.x * (5.0 + ridge * 2.0) + ridge * 2.0 + 2.6) + 0.45 * sin(way.x * (13.0 + ridge * 4.0) + ridge);
        let top = 0.02 - ridge * 0.026 + hills * 0.009 + crowns * 0.0022 * ridge * ridge * smoothstep(-0.6, 0.4, sin(way.x * 11.0 + ridge));
        let land = mix(rose, stage.sky, 0.3 + 0.2 * ridge) * (0.66 - 0.26 * ridge);
        color = mix(color, land, 1.0 - smoothstep(top - pixel, top + pixel, way.y));
    }
    return color;
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4<f32> {
    var color = mix(stage.sky, stage.horizon, in.clip.y / view.viewport.w);
    let scenery = u32(in.scenery + 0.5);
    if scenery != 0u {
        let ray = normalize(in.ray);
        let way = vec2(atan2(ray.x, -ray.z), ray.y);
        if scenery == DUSK {
            color = dusk(way, 2.0 * stage.flat_slope / view.viewport.w);
        } else {
            let shafts = sin(way.x * 23.0 + way.y * 5.0) * sin(way.x * 37.0 + way.y * 9.0 + 1.0);
            color = mix(stage.horizon, stage.sky, smoothstep(-0.55, 0.3, way.y)) * (1.0 + 0.07 * shafts * smoothstep(-0.4, 0.2, way.y));
        }
    }
    // Less than one level of dither, which hides the bands in a slow gradient.
    color = saturate(color + (fract(dot(floor(in.clip.xy), vec2(0.7548777, 0.5698403))) - 0.5) / 260.0);
    return vec4(select(pow((color + 0.055) / 1.055, vec3(2.4)), color / 12.92, color <= vec3(0.04045)), 1.0);
}
