// For the `shooter` example. With Bevy's `file_watcher` feature, an edit shows at once.

// Its centre, and in z its strength.
var<uniform> blast: vec3f;

fn steer(boid: Boid, sensed: Sensed) -> vec3f {
    let away = boid.position.xy - blast.xy;
    let push = normalize(away) * blast.z * 30.0 * max(1.0 - length(away) / 2000.0, 0.0);
    return vec3(push, 0.0);
}
