// The vertex shader that goes before a material's fragment shader, in each of Bevy's passes.

#import bevy_pbr::mesh_view_bindings::view

// The locations are those that Bevy's fragment shaders read.
struct Fragment {
    // The main pass must get the very depths of the prepass.
    @builtin(position) @invariant clip: vec4<f32>,
#ifdef PREPASS_PIPELINE
    @location(0) uv: vec2<f32>,
    @location(1) second_uv: vec2<f32>,
    @location(2) normal: vec3<f32>,
#ifdef VERTEX_TANGENTS
    @location(3) tangent: vec4<f32>,
#endif
    @location(4) world: vec4<f32>,
#ifdef MOTION_VECTOR_PREPASS
    @location(5) previous_world: vec4<f32>,
#endif
#ifdef UNCLIPPED_DEPTH_ORTHO_EMULATION
    @location(6) unclipped_depth: f32,
#endif
    @location(7) @interpolate(flat) mesh: u32,
    @location(8) color: vec4<f32>,
#else
    @location(0) world: vec4<f32>,
    @location(1) normal: vec3<f32>,
    @location(2) uv: vec2<f32>,
    @location(3) second_uv: vec2<f32>,
#ifdef VERTEX_TANGENTS
    @location(4) tangent: vec4<f32>,
#endif
    @location(5) color: vec4<f32>,
    @location(6) @interpolate(flat) mesh: u32,
#endif
}

fn centre_at(boid: Boid, time: f32, flock: mat4x4<f32>) -> vec3<f32> {
    // Flat boids lie at slightly different heights, so that they do not flicker where they cross.
    let lift = f32(own_number(boid)) * 1e-5 * look.size * f32(1u - look.is_3d);
    return (flock * vec4(position_at(boid, time) + vec3(0.0, 0.0, lift), 1.0)).xyz;
}

@vertex
fn vertex(in: Vertex) -> Fragment {
    let boid = boid_of(in);
    let position = position_at(boid, look.blend);
    var pixels = boid_length() / pixel_at((look.world_from_flock * vec4(position, 1.0)).xyz);
    var centre = centre_at(boid, look.blend, look.world_from_flock);
#ifdef SHADOW
    pixels = min(pixels, look.shadow_pixels);
    centre -= toward_camera(centre) * look.shadow_bias * boid_length();
    let scale = 1.0;
#else
    let scale = sqrt(share_of_mesh(pixels));
#endif

    var out: Fragment;
    out.clip = NOWHERE;
    if boid.later.id == GONE || scale == 0.0 || !is_level_for(in, pixels) {
        return out;
    }
    let pose = placed(in, boid, look.blend, centre, look.world_from_flock);
    out.world = vec4(centre + pose.position * scale, 1.0);
    out.clip = view.clip_from_world * out.world;
    out.normal = pose.normal;
    out.uv = uv_on_sheet(in, boid);
    out.second_uv = in.uvs.zw;
    let seen_side = faceForward(pose.normal, -toward_camera(centre), pose.normal);
    let shade = vec4(vec3(shade_for(seen_side)), 1.0);
    out.color = boid_color(boid, position) * vertex_color(in, pixels) * shade;
#ifdef VERTEX_TANGENTS
    out.tangent = vec4(normalize(pose.tangent), in.tangent.w);
#endif

#ifdef PREPASS_PIPELINE
#ifdef MOTION_VECTOR_PREPASS
    let then = look.blend - look.elapsed_steps;
    let centre_then = centre_at(boid, then, look.previous_world_from_flock);
    let pose_then = placed(in, boid, then, centre_then, look.previous_world_from_flock);
    out.previous_world = vec4(centre_then + pose_then.position * scale, 1.0);
#endif
#ifdef UNCLIPPED_DEPTH_ORTHO_EMULATION
    out.unclipped_depth = out.clip.z;
    out.clip.z = min(out.clip.z, 1.0);
#endif
#endif
    return out;
}
