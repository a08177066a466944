// The game's places: sky, ground, things and veils of light. Colours are mixed in sRGB.
// FLAT is a level seen from the side, where a thing is hazier the farther down -z it lies.

#import bevy_pbr::{mesh_functions::get_world_from_local, mesh_view_bindings::view, shadows}

// As in src/app/game/view/evening.rs.
struct Evening {
    zenith: vec3<f32>,
    stars: f32,
    middle: vec3<f32>,
    seconds: f32,
    horizon: vec3<f32>,
    floor: f32,
    sunlight: vec3<f32>,
    clouds: f32,
    ambient: vec3<f32>,
    sun_radius: f32,
    to_sun: vec3<f32>,
    lantern_strength: f32,
    lantern: vec3<f32>,
    lantern_reach: f32,
    sun: vec2<f32>,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> evening: Evening;

// Deeper than any sky, so that pale sparks and black birds both show against it.
const LAMPLIGHT = vec3(1.0, 0.52, 0.14);

// A flat level's sky is as if this far off, with its horizon this far above level ground.
const FLAT_DISTANCE = 2300.0;
const FLAT_HORIZON = 130.0;

struct Vertex {
    @builtin(instance_index) instance: u32,
    @location(0) position: vec3<f32>,
    // How far it flickers, and how deep the water over it is.
    @location(2) extras: vec2<f32>,
    // The last part is how much it glows, or a veil's opacity.
    @location(5) color: vec4<f32>,
}

struct Fragment {
    @builtin(position) clip: vec4<f32>,
    @location(0) position: vec3<f32>,
    @location(1) color: vec4<f32>,
    @location(2) depth: f32,
}

@vertex
fn vertex(in: Vertex) -> Fragment {
#ifdef SKY
    let point = view.world_from_clip * vec4(in.position.xy, 1.0, 1.0);
    return Fragment(vec4(in.position.xy, 0.0, 1.0), point.xyz / point.w, in.color, 0.0);
#else
    var position = (get_world_from_local(in.instance) * vec4(in.position, 1.0)).xyz;
    let phase = position.x * 0.11 + position.z * 0.07 - position.y * 0.05;
    let flicker = sin(evening.seconds * vec2(5.0, 8.3) + phase * vec2(1.0, 2.7));
    position += vec3(flicker * in.extras.x, 0.0);
    return Fragment(view.clip_from_world * vec4(position, 1.0), position, in.color, in.extras.y);
#endif
}

fn hash(cell: vec2<f32>) -> f32 {
    let mixed = fract(cell * vec2(0.1371, 0.2893) + cell.yx * vec2(0.0713, 0.0437));
    return fract((mixed.x + 3.7) * (mixed.y + 5.3) * 43.7);
}

// Where in the sky a point is seen: across and up, as slopes. The camera never turns.
fn bearing_of(position: vec3<f32>) -> vec2<f32> {
#ifdef FLAT
    return (position.xy - vec2(0.0, evening.floor + FLAT_HORIZON)) / FLAT_DISTANCE;
#else
    let ray = position - view.world_position;
    return ray.xy / max(-ray.z, 0.01);
#endif
}

fn air(at: vec2<f32>) -> vec3<f32> {
    var color = mix(evening.horizon, evening.middle, smoothstep(0.0, 0.15, at.y));
    color = mix(color, evening.zenith, smoothstep(0.07, 0.4, at.y));
    let from_sun = (at - evening.sun) * vec2(4.0, 8.0);
    return color + evening.sunlight * 0.24 / (1.0 + 5.0 * dot(from_sun, from_sun));
}

fn sky(at: vec2<f32>) -> vec3<f32> {
    var color = air(at);
    let pixel = fwidth(at.x);
    let cell = floor(at * 60.0);
    let luck = hash(cell);
    let star = (cell + 0.2 + 0.6 * fract(luck * vec2(37.0, 91.0))) / 60.0;
    let twinkle = 1.0 - smoothstep(0.4, 1.4, distance(at, star) / pixel);
    color += twinkle * saturate((evening.stars * 0.3 - luck) * 9.0) * smoothstep(0.04, 0.2, at.y);

    let disc = 1.0 - smoothstep(-pixel, pixel, distance(at, evening.sun) - evening.sun_radius);
    color = mix(color, evening.horizon * 0.5 + vec3(0.6, 0.56, 0.45), disc * step(0.0, at.y));

    let drift = at.x + evening.clouds + evening.seconds * 0.0012;
    let bands = sin(at.y * 83.0 + sin(drift * 5.0) * 1.3 + sin(drift * 23.0) * 0.22);
    let banks = sin(at.y * 29.0 - drift * 4.0 + evening.clouds) * cos(drift * 7.0 + at.y * 13.0);
    let cover = smoothstep(0.42, 0.62, bands * banks) * smoothstep(0.02, 0.1, at.y);
    return mix(color, mix(evening.horizon, evening.middle, 0.4) * 1.04, cover * 0.4);
}

fn lantern_at(position: vec3<f32>) -> f32 {
    var offset = position - evening.lantern;
#ifdef FLAT
    offset.z = 0.0;
#endif
    let fall = 1.0 - smoothstep(0.0, evening.lantern_reach, length(offset));
    return evening.lantern_strength * fall;
}

#ifdef FLAT
fn solid(in: Fragment) -> vec3<f32> {
    var ink = in.color.rgb;
#ifdef GROUND
    // Beds of rock show in whatever rises high.
    let height = in.position.y - evening.floor;
    let fold = sin(in.position.x / 37.0 + height / 50.0) * 0.3 + in.position.x / 310.0;
    let bed = height / 31.0 + fold;
    let joint = floor(in.position.x / 190.0 + hash(vec2(floor(bed), 1.0)) + fract(bed) * 0.2);
    ink *= 1.0 + 0.55 * hash(vec2(joint, floor(bed))) * saturate(in.depth);
#endif
    let distance = saturate(-in.position.z / 1000.0);
    let low = 1.0 - smoothstep(0.0, 260.0, in.position.y - evening.floor);
    let haze = distance * (1.0 + 0.7 * low * (1.0 - distance));
    let shade = mix(evening.middle, evening.zenith, 0.35) * vec3(0.86, 0.72, 0.86);
    let mist = mix(shade, air(vec2(bearing_of(in.position).x, 0.0)), haze * haze);
    let body = mix(ink * (0.3 + evening.ambient * 0.7), mist, haze);
    let lit = lantern_at(in.position) * (0.1 + 0.7 * haze);
    return mix(mix(body, in.color.rgb, in.color.a), LAMPLIGHT, lit);
}
#else
// A patchwork of crops where it is level, and beds of rock where it is steep.
fn ground_color(position: vec3<f32>, normal: vec3<f32>) -> vec3<f32> {
    let turned = mat2x2(0.94, 0.34, -0.34, 0.94) * position.xz / vec2(290.0, 210.0);
    let plot = turned + vec2(hash(vec2(floor(turned.y), 3.0)), sin(turned.x * 1.7) * 0.1);
    let crop = hash(floor(plot));
    var color = mix(vec3(0.62, 0.64, 0.38), vec3(0.88, 0.74, 0.44), crop);
    let heath = smoothstep(40.0, 200.0, position.y - evening.floor);
    color = mix(color, vec3(0.66, 0.6, 0.42), heath);
    let rock = vec3(0.7, 0.54, 0.48) * (0.86 + 0.2 * hash(vec2(floor(position.y / 24.0), 7.0)));
    return mix(rock, color, smoothstep(0.62, 0.8, normal.y));
}

fn solid(in: Fragment) -> vec3<f32> {
    let normal = normalize(cross(dpdy(in.position), dpdx(in.position)));
    var paint = in.color.rgb;
#ifdef GROUND
    paint = ground_color(in.position, normal);
#endif
    var sunny = 1.0;
#ifdef SHADOWS
    let position = vec4(in.position, 1.0);
    let view_z = (view.view_from_world * position).z;
    sunny = shadows::fetch_directional_shadow(0u, position, normal, view_z, in.clip.xy);
#endif
    let facing = saturate(dot(normal, evening.to_sun) * 1.9);
    // Shadows are soft in tone, so that a flock's is not taken for a flock.
    let light = evening.ambient * (0.98 + 0.12 * normal.y + 0.1 * normal.x)
        + evening.sunlight * 0.47 * facing * (0.25 + 0.75 * sunny);
    var color = paint * (light + LAMPLIGHT * lantern_at(in.position) * 0.6);
    let at = bearing_of(in.position);
#ifdef GROUND
    let ripple = sin(in.position.z * 0.13 + sin(in.position.x * 0.021) * 3.0 + evening.seconds);
    let mirrored = air(vec2(at.x, abs(at.y) * 0.42 + ripple * 0.008));
    // A true mirror of a gold sky would pass for sand.
    let water = mix(mirrored, evening.zenith * vec3(0.8, 1.0, 1.1), 0.62 + ripple * 0.03);
    color = mix(color, water * (0.72 + 0.2 * sunny), smoothstep(0.0, 1.5, in.depth));
#endif
    let haze = 1.0 - exp(-max(distance(in.position, view.world_position) - 450.0, 0.0) / 3800.0);
    let shade = mix(evening.middle, evening.zenith, 0.35) * vec3(0.92, 0.8, 0.9);
    let mist = mix(shade, air(vec2(at.x, 0.0)), haze * haze);
    return mix(mix(color, mist, haze), in.color.rgb, in.color.a * (1.0 - haze * 0.5));
}
#endif

fn to_linear(color: vec3<f32>) -> vec3<f32> {
    return select(pow((color + 0.055) / 1.055, vec3(2.4)), color / 12.92, color <= vec3(0.04045));
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4<f32> {
#ifdef VEIL
    return vec4(to_linear(in.color.rgb), in.color.a);
#else
#ifdef SKY
    var color = sky(bearing_of(in.position));
#ifdef FLAT
    color = mix(color, LAMPLIGHT, lantern_at(in.position) * 0.8);
#endif
#else
    let color = solid(in);
#endif
    // Less than one level of dither, which hides the bands in a slow gradient.
    let noise = fract(dot(floor(in.clip.xy), vec2(0.7548777, 0.5698403)));
    return vec4(to_linear(saturate(color + (noise - 0.5) / 260.0)), 1.0);
#endif
}
