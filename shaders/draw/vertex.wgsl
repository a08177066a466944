// A vertex of the shared geometry, and where it goes on one boid.

// Kinds of vertex.
const SPECK = 0u;
const TRAIL = 1u;
const BODY = 2u;
const CARD = 3u;

// What is not drawn collapses to this point outside the view.
const NOWHERE = vec4(2.0, 2.0, 2.0, 1.0);

struct Vertex {
    @location(0) position: vec3<f32>,
    @location(1) kind: u32,
    @location(2) normal: vec3<f32>,
    @location(3) level: u32,
    // The first set and the second.
    @location(4) uvs: vec4<f32>,
    @location(5) color: vec4<f32>,
#ifdef VERTEX_TANGENTS
    @location(6) tangent: vec4<f32>,
#endif
#ifdef LISTED
    @location(7) slot: u32,
#else
    @location(7) earlier_head: vec4<u32>,
    @location(8) earlier_tail: vec4<u32>,
    @location(9) later_head: vec4<u32>,
    @location(10) later_tail: vec4<u32>,
#ifdef CLIPS
    @location(11) stride: f32,
    @location(12) effort: f32,
#endif
#endif
#ifdef CLIPS
    @builtin(vertex_index) number: u32,
#endif
}

fn unpacked(head: vec4<u32>, tail: vec4<u32>) -> PackedBoid {
    return PackedBoid(bitcast<vec3<f32>>(head.xyz), head.w, bitcast<vec3<f32>>(tail.xyz), tail.w);
}

fn boid_of(in: Vertex) -> Boid {
#ifdef LISTED
    return boid_in(in.slot);
#else
    let earlier = unpacked(in.earlier_head, in.earlier_tail);
    var boid = Boid(earlier, unpacked(in.later_head, in.later_tail), 0.0, 0.0);
#ifdef CLIPS
    boid.stride = in.stride;
    boid.effort = in.effort;
#endif
    return boid;
#endif
}

// A boid's length, in the game's units.
fn boid_length() -> f32 {
    return look.size * length(look.world_from_flock[0].xyz);
}

// The width of a pixel at a point, in the game's units.
fn pixel_at(point: vec3<f32>) -> f32 {
    let depth = (view.clip_from_world * vec4(point, 1.0)).w;
    return 2.0 * max(depth, 1e-20) / (abs(view.clip_from_view[1][1]) * view.viewport.w);
}

fn is_level_for(in: Vertex, pixels: f32) -> bool {
    let lengths = look.levels[in.level];
    return pixels >= lengths.x && pixels < lengths.y;
}

// How much of a boid its mesh shows. Its speck shows the rest.
fn share_of_mesh(pixels: f32) -> f32 {
    return smoothstep(-look.speck_fade, look.speck_fade, pixels - look.speck_pixels);
}

fn toward_camera(point: vec3<f32>) -> vec3<f32> {
    let is_orthographic = view.clip_from_view[3].w == 1.0;
    let to_eye = normalize(view.world_position - point);
    return select(to_eye, view.world_from_view[2].xyz, is_orthographic);
}

fn flock_up() -> vec3<f32> {
    return select(vec3(0.0, 0.0, 1.0), vec3(0.0, 1.0, 0.0), look.is_3d != 0u);
}

fn heading_at(boid: Boid, time: f32) -> vec3<f32> {
    return unit_or(velocity_at(boid, time), vec3(1.0, 0.0, 0.0));
}

// A body's forward, left and up in its flock's space. It leans into its turn.
fn body_axes(boid: Boid, time: f32) -> mat3x3<f32> {
    let forward = heading_at(boid, time);
    let level = unit_or(cross(flock_up(), forward), vec3(0.0, 0.0, -1.0));
    let bank = clamp(lean_of(boid) * look.bank_per_turn, -look.steepest_bank, look.steepest_bank);
    let roll = bank * f32(look.is_3d);
    let left = level * cos(roll) - cross(forward, level) * sin(roll);
    return mat3x3(forward, left, cross(forward, left));
}

// A card's axes in the game's world. In 3D it faces the camera.
fn card_axes(boid: Boid, time: f32, centre: vec3<f32>) -> mat3x3<f32> {
    let facing = select(normalize(to_world(flock_up())), toward_camera(centre), look.is_3d != 0u);
    let forward = to_world(heading_at(boid, time));
    let sideways = unit_or(cross(facing, forward), view.world_from_view[1].xyz);
    return mat3x3(cross(sideways, facing), sideways, facing);
}

// A vertex of a body or a card in the game's world, with its position from the boid's centre.
fn placed(in: Vertex, boid: Boid, time: f32, centre: vec3<f32>, flock: mat4x4<f32>) -> Pose {
    var axes: mat3x3<f32>;
    if in.kind == CARD {
        axes = card_axes(boid, time, centre) * length(flock[0].xyz);
    } else {
        axes = mat3x3(flock[0].xyz, flock[1].xyz, flock[2].xyz) * body_axes(boid, time);
    }
    let pose = animated(in, boid, time);
    let x = axes[0];
    let y = axes[1];
    let z = axes[2];
    let normal = mat3x3(cross(y, z), cross(z, x), cross(x, y)) * pose.normal;
    let unit_normal = unit_or(normal / dot(x, x), vec3(0.0));
    return Pose(axes * pose.position * look.size, unit_normal, axes * pose.tangent);
}
