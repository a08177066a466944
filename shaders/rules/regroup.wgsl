// Draws stragglers back to their flock.

struct Regroup {
    force: f32,
    radius: f32,
}

@group(0) @binding(18) var<uniform> flock_centre: vec4<f32>;

fn regroup_pull() -> vec3<f32> {
    let to_centre = flock_centre.xyz - me.position;
    let share = length(to_centre) / max(params.regroup.radius, TINY) - 1.0;
    return unit(to_centre) * params.regroup.force * clamp(share, 0.0, 1.0);
}
