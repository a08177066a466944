// What a boid's clips follow: how far it has strode, and how hard it is working.

const ANIMATION_STEPS = 4096.0;
const FASTEST_STRIDE = 3.0;
const EFFORT_SMOOTHING = 0.08;

fn next_stride(stride: f32, velocity: vec3<f32>) -> f32 {
    let rate = min(share_of_cruise(velocity), FASTEST_STRIDE);
    return fract((stride + rate * params.usual_steps) / ANIMATION_STEPS) * ANIMATION_STEPS;
}

fn next_effort(effort: f32, velocity: vec3<f32>) -> f32 {
    let of_wings = (params.pace.y - length(velocity)) * params.wings.effort_per_speed;
    let now = select(apparent_effort(velocity), of_wings, FLIES);
    return mix(clamp(effort, -1.0, 1.0), clamp(now, -1.0, 1.0), smoothing(EFFORT_SMOOTHING));
}

fn apparent_effort(velocity: vec3<f32>) -> f32 {
    let haste = max(share_of_cruise(velocity) - 1.0, 0.0) * 4.0;
    let climb = select(0.0, unit(velocity).y, IS_3D);
    let gain = length(velocity) - length(me.velocity);
    let thrust = gain / max(params.pace.w * params.dt, TINY);
    return haste + climb * 2.0 + clamp(thrust, -1.0, 1.0);
}

fn share_of_cruise(velocity: vec3<f32>) -> f32 {
    return length(velocity) / max(params.pace.y, TINY);
}
