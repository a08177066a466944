// Draws stragglers back to their flock.

struct Regroup {
    stretch: vec3<f32>,
    force: f32,
    radius: f32,
}

@group(0) @binding(18) var<uniform> flock_centre: vec4<f32>;

fn regroup_pull() -> vec3<f32> {
    let regroup = params.regroup;
    let in_ball = (flock_centre.xyz - me.position) / regroup.stretch;
    let share = length(in_ball) / max(regroup.radius, TINY) - 1.0;
    return unit(in_ball / regroup.stretch) * regroup.force * clamp(share, 0.0, 1.0);
}
