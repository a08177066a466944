// Moves a vertex: by baked clips, by the frames of a sprite sheet, and by bending.

// Ways to bend.
const FLAP = 1u;
const SWIM = 2u;

// Gaits.
const CRUISE = 0u;
const HURRY = 1u;

struct Pose {
    position: vec3<f32>,
    normal: vec3<f32>,
    tangent: vec3<f32>,
}

fn animated(in: Vertex, boid: Boid, time: f32) -> Pose {
    var pose = Pose(in.position, in.normal, vec3(1.0, 0.0, 0.0));
#ifdef VERTEX_TANGENTS
    pose.tangent = in.tangent.xyz;
#endif
#ifdef CLIPS
    if look.posed_vertices != 0u {
        pose = blend_of_clips(in.number, boid, time);
    }
#endif
    if look.shape == SHEEP {
        pose.position = trotting(pose.position, boid, time);
    }
    return bent(pose, own_number(boid), cycle_at(time), stillness(boid, time), toil(boid, time));
}

// With flight: from -1 for a bird that needs no thrust, to 1 for one that needs twice the usual.
fn toil(boid: Boid, time: f32) -> f32 {
    let lack = look.cruise - length(velocity_at(boid, time));
    return clamp(lack * look.effort_per_speed, -1.0, 1.0);
}

// From 0 in flight to 1 on a perch. A boid that is put somewhere with no speed at all is in flight.
fn stillness(boid: Boid, time: f32) -> f32 {
    let speed = length(velocity_at(boid, time));
    return select(0.0, 1.0 - smoothstep(0.02, 0.2, speed / max(look.cruise, 1e-20)), speed > 0.0);
}

fn cycle_at(time: f32) -> f32 {
    return look.cycle + (time - look.blend) * look.usual_steps / look.cycle_steps;
}

// Swings a sheep's legs in opposite pairs, and lowers its head while it is slow.
fn trotting(corner: vec3<f32>, boid: Boid, time: f32) -> vec3<f32> {
    let own = own_number(boid);
    let phase = vec3(f32(70u + (own & 15u)), f32(190u + (own & 31u)), 7.0) * cycle_at(time);
    let waves = sin(TAU * fract(phase + f32(own) / 1024.0));
    // In its own lengths a second.
    let speed = length(velocity_at(boid, time)) * look.dt * 60.0 / (look.usual_steps * look.size);
    let haste = smoothstep(0.6, 1.6, speed);
    let swing = mix(waves.x * min(speed * 2.5, 0.5), waves.y * 0.8, haste);
    let down_leg = max(-0.19 - corner.z, 0.0);
    let grazes = (1.0 - smoothstep(0.4, 0.8, speed)) * smoothstep(-0.9, -0.7, waves.z);
    let bow = smoothstep(0.275, 0.305, corner.x) * grazes * 1.3;
    let from_neck = corner.xz - vec2(0.19, -0.03);
    let nod = from_neck * (cos(bow) - 1.0) + vec2(from_neck.y, -from_neck.x) * sin(bow);
    let along = down_leg * swing * sign((corner.x + 0.1) * corner.y);
    return corner + vec3(along + nod.x, 0.0, abs(waves.y) * haste * 0.04 + nod.y);
}

// Flaps a bird's wings and swings a fish's tail, each boid in its own time. There are whole
// numbers of beats in a cycle, so that nothing jumps when the cycle restarts.
fn bent(straight: Pose, own: u32, cycle: f32, folded: f32, toil: f32) -> Pose {
    let offset = f32(own) / 1024.0;
    let corner = straight.position;
    var pose = straight;
    if look.bend == FLAP {
        let is_bat = look.shape == BAT;
        let beat = TAU * fract(cycle * f32(select(250u, 600u, is_bat) + (own & 63u)) + offset);
        let bout = sin(TAU * fract(cycle * 29.0 + offset * 7.0));
        let effort = max(smoothstep(-0.7, -0.1, bout + 2.0 * toil), f32(is_bat));
        let span = max(abs(corner.y) - 0.1, 0.0);
        let lift = mix(0.15, 0.15 + 0.85 * sin(beat - span * 1.4), effort * (1.0 - folded));
        let turn = vec2(cos(lift), sin(lift));
        let spread = 1.0 - 0.93 * folded;
        pose.position.x -= span * 0.5 * folded;
        pose.position.y -= sign(corner.y) * span * (1.0 - turn.x * spread);
        pose.position.z += span * turn.y * spread * f32(look.is_3d);
        // In real flight a wing meets the air at an angle, so a bird is never wholly edge on.
        pose.position.z += (corner.x - 0.05) * 0.35 * saturate(span * 4.0) * f32(look.has_bank);
        let across = vec2(-straight.normal.z, straight.normal.y) * sign(corner.y);
        let lifted = vec3(straight.normal.x, straight.normal.yz * turn.x + across * turn.y);
        pose.normal = mix(straight.normal, lifted, saturate(span * 10.0) * f32(look.is_3d));
    } else if look.bend == SWIM {
        let back = 0.5 - corner.x;
        let wave = TAU * fract(cycle * f32(130u + (own & 31u)) + offset) - back * 3.0;
        pose.position.y += 0.14 * back * back * sin(wave);
        let slope = 0.14 * back * (3.0 * back * cos(wave) - 2.0 * sin(wave));
        pose.normal.x -= slope * straight.normal.y;
    }
    return pose;
}

#ifdef CLIPS
@group(#{LOOK_GROUP}) @binding(11) var poses: texture_2d<i32>;

// How much each gait shows: cruise, hurry, glide and rest. One with no clip leaves it to cruise.
fn gait_weights(boid: Boid, time: f32) -> vec4<f32> {
    let frames = vec3(look.clips[1].y, look.clips[2].y, look.clips[3].y);
    let has_clip = min(frames, vec3(1.0));
    let effort = select(0.0, boid.effort, look.has_gaits != 0u);
    let rest = (1.0 - smoothstep(0.05, 0.2, share_of_cruise(boid, time))) * has_clip.z;
    let hurry = smoothstep(0.4, 0.6, effort) * has_clip.x;
    let glide = smoothstep(0.4, 0.6, -effort) * has_clip.y;
    return vec4(vec3(1.0 - hurry - glide, hurry, glide) * (1.0 - rest), rest);
}

fn share_of_cruise(boid: Boid, time: f32) -> f32 {
    return length(velocity_at(boid, time)) / max(look.cruise, 1e-12);
}

// How far into a gait's clip a boid is, in frames. Gliding and resting keep the flock's time.
fn frame_of(gait: u32, boid: Boid, time: f32) -> f32 {
    let rate = min(share_of_cruise(boid, 1.0), look.fastest_stride);
    let to_come = rate * (1.0 - time) * look.usual_steps;
    let stride = select(0.0, boid.stride - to_come, look.has_gaits != 0u);
    let cycle = select(cycle_at(time), stride / look.cycle_steps, gait <= HURRY);
    let clip = look.clips[gait];
    return fract(cycle * clip.z + f32(own_number(boid)) / 1024.0) * clip.y;
}

fn blend_of_clips(number: u32, boid: Boid, time: f32) -> Pose {
    let weights = gait_weights(boid, time);
    var sum = mat3x3<f32>();
    for (var gait = CRUISE; gait < 4u; gait++) {
        if weights[gait] > 0.0 {
            let frame = frame_of(gait, boid, time);
            let later = fract(frame);
            sum += baked(number, gait, u32(frame)) * (weights[gait] * (1.0 - later));
            sum += baked(number, gait, u32(frame) + 1u) * (weights[gait] * later);
        }
    }
    return Pose(sum[0], sum[1], sum[2]);
}

// A position, a normal and a tangent, as src/geometry/bake.rs packs them.
fn baked(number: u32, gait: u32, frame: u32) -> mat3x3<f32> {
    let clip = vec2<u32>(look.clips[gait].xy);
    let at = (clip.x + frame % clip.y) * look.posed_vertices + number;
    let width = textureDimensions(poses).x;
    let texel = textureLoad(poses, vec2(at % width, at / width), 0);
    let position = vec3<f32>(texel.xyz >> vec3(12u)) * (look.radius / 524287.0);
    let normal = vec3<f32>((texel.xyz << vec3(20u)) >> vec3(20u)) / 2047.0;
    let tangent = vec3<f32>((vec3(texel.w) << vec3(22u, 12u, 2u)) >> vec3(22u)) / 511.0;
    return mat3x3(position, normal, tangent);
}
#endif

// A sheet cannot blend its frames, so it shows the gait that weighs most.
fn uv_on_sheet(in: Vertex, boid: Boid) -> vec2<f32> {
#ifdef CLIPS
    if look.posed_vertices == 0u {
        let weights = gait_weights(boid, look.blend);
        var gait = CRUISE;
        for (var other = HURRY; other < 4u; other++) {
            gait = select(gait, other, weights[other] > weights[gait]);
        }
        let clip = vec2<u32>(look.clips[gait].xy);
        let frame = clip.x + u32(frame_of(gait, boid, look.blend)) % clip.y;
        let cell = vec2(frame % look.sheet.x, frame / look.sheet.x);
        return (vec2<f32>(cell) + in.uvs.xy) / vec2<f32>(look.sheet);
    }
#endif
    return in.uvs.xy;
}
