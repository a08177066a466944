// The limits on speed and force.

// Those that hold for one boid.
struct Pace {
    least: f32,
    cruise: f32,
    top: f32,
    force: f32,
}

// The change that brings a boid nearer to a wanted velocity.
fn change_for(pace: Pace, wanted: vec3<f32>, velocity: vec3<f32>, open: vec3<f32>) -> vec3<f32> {
    let heading = unit(velocity);
    if (pace.least == 0.0) | all(heading == vec3(0.0)) {
        return wanted - velocity;
    }
    let way = unit(wanted);
    let speed = max(length(wanted), pace.least);
    let ahead = dot(way, heading);
    let aside = select(way - heading * ahead, sideways(way - open * ahead, heading), ahead < 0.0);
    return heading * max(speed * ahead, pace.least) + aside * speed - velocity;
}

// A flock with no top speed sprints at its cruising speed.
fn sprint_of(pace: Pace) -> f32 {
    return select(pace.cruise, pace.top, params.pace.z < 1e17);
}
