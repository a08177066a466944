// Where a shape stands at one moment.
//
// A surface is a vec4: the way to more room, and in w the distance, negative behind it.

struct Pose {
    centre: vec3<f32>,
    form_code: u32,
    rotation: vec4<f32>,
    form_numbers: vec4<f32>,
}

fn rotated(rotation: vec4<f32>, v: vec3<f32>) -> vec3<f32> {
    return v + 2.0 * cross(rotation.xyz, cross(rotation.xyz, v) + rotation.w * v);
}

fn unturned(pose: Pose, v: vec3<f32>) -> vec3<f32> {
    return rotated(vec4(-pose.rotation.xyz, pose.rotation.w), v);
}

fn to_local(pose: Pose, point: vec3<f32>) -> vec3<f32> {
    return unturned(pose, point - pose.centre);
}

fn placed(pose: Pose, local: vec3<f32>) -> vec3<f32> {
    return pose.centre + rotated(pose.rotation, local);
}

// The same form in its own space.
fn at_origin(pose: Pose) -> Pose {
    return Pose(vec3(0.0), pose.form_code, vec4(0.0, 0.0, 0.0, 1.0), pose.form_numbers);
}

// Seen from outside.
fn surface(pose: Pose, point: vec3<f32>) -> vec4<f32> {
    let found = form_surface(pose.form_code, pose.form_numbers, to_local(pose, point));
    return vec4(rotated(pose.rotation, found.xyz), found.w);
}

fn contains(pose: Pose, point: vec3<f32>) -> bool {
    return surface(pose, point).w < 0.0;
}

fn pose_between(earlier: Pose, later: Pose, share: f32) -> Pose {
    let is_near = dot(earlier.rotation, later.rotation) >= 0.0;
    var pose = later;
    pose.centre = mix(earlier.centre, later.centre, share);
    let rotation = select(-later.rotation, later.rotation, is_near);
    pose.rotation = normalize(mix(earlier.rotation, rotation, share));
    return pose;
}

// A shape as something that a line can meet.
struct Wall {
    pose: Pose,
    // Seen from outside, or else from inside.
    is_solid: bool,
    period: vec3<f32>,
    reach: f32,
    table: u32,
}

fn solid_at(pose: Pose) -> Wall {
    return Wall(pose, true, vec3(0.0), 0.0, 0u);
}

fn wall_surface(wall: Wall, point: vec3<f32>) -> vec4<f32> {
    if (MESHES || TERRAINS) && wall.pose.form_code == BAKED {
        return field_surface(wall, point);
    }
    return shape_surface(wall, point);
}

fn field_surface(wall: Wall, point: vec3<f32>) -> vec4<f32> {
    let pose = wall.pose;
    let found = baked_wall(wall.table, to_local(pose, point), pose.form_numbers.xyz);
    return vec4(rotated(pose.rotation, found.xyz), found.w - pose.form_numbers.w);
}

fn shape_surface(wall: Wall, point: vec3<f32>) -> vec4<f32> {
    let found = surface_across(wall.pose, point, wall.period, wall.reach);
    return select(-found, found, wall.is_solid);
}

const NEWTON_STEPS = 12u;

// Where a line meets a surface.
struct Contact {
    surface: vec4<f32>,
    // FAR if it does not.
    share: f32,
}

fn first_contact(wall: Wall, begin: vec3<f32>, travel: vec3<f32>, gap: f32) -> Contact {
    let least_room = select(-gap, -FAR, wall.is_solid);
    var share = select(1.0, 0.0, wall.is_solid);
    for (var turn = 1u; share <= 1.0; turn++) {
        let near = shape_surface(wall, begin + travel * share);
        if (near.w >= least_room && near.w <= gap) || turn == NEWTON_STEPS {
            return Contact(near, share);
        }
        let closing = -dot(travel, near.xyz);
        share = select(FAR, share + (near.w - gap / 2.0) / max(closing, TINY), closing > 0.0);
    }
    return Contact(vec4(0.0), FAR);
}
