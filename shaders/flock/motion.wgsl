// How one boid moves in one step: its limits, its new velocity, and noise.

fn pace_of(id: u32) -> Pace {
    var pace = params.pace;
    if SPREAD {
        start_stream(id, 0u, FOR_SPREAD);
        let faster = max(1.0 + params.spread.x * (random_share() * 2.0 - 1.0), TINY);
        pace *= vec4(vec3(faster), 1.0 + params.spread.y * (random_share() * 2.0 - 1.0));
    }
    return Pace(pace.x, pace.y, pace.z, pace.w);
}

fn accelerated(acceleration: vec3<f32>, pace: Pace) -> vec3<f32> {
    let wanted = sane(me.velocity * params.inertia + acceleration * params.dt);
    let speed = length(wanted);
    if speed > TINY {
        return wanted * (min(max(speed, pace.least), pace.top) / speed);
    }
    start_stream(me.id, params.step, FOR_HEADING);
    return select(random_direction(), my_heading, any(my_heading != vec3(0.0))) * pace.least;
}

fn with_noise(velocity: vec3<f32>) -> vec3<f32> {
    start_stream(me.id, params.step, FOR_NOISE);
    let half = params.noise / 2.0;
    if !IS_3D {
        let angle = half * (random_share() * 2.0 - 1.0);
        // Normalised, as a driver's sine and cosine need not be exact, and the error would add up.
        let turn = normalize(vec2(cos(angle), sin(angle)));
        return velocity * turn.x + vec3(-velocity.y, velocity.x, 0.0) * turn.y;
    }
    let sine = sin(min(half, TAU / 2.0) / 2.0);
    let drop = min(2.0 * sine * sine * random_share(), 2.0);
    let angle = random_share() * TAU;
    let around = normalize(vec2(cos(angle), sin(angle))) * sqrt(drop * (2.0 - drop));
    let side = perpendicular(unit(velocity));
    let sideways = side * around.x + cross(unit(velocity), side) * around.y;
    return velocity * (1.0 - drop) + sideways * length(velocity);
}

fn within_turn(velocity: vec3<f32>) -> vec3<f32> {
    let widest = params.widest_turn;
    let way = unit(velocity);
    let aside = rejected(way, my_heading);
    let excess = length(aside) * widest.x - dot(way, my_heading) * widest.y;
    let is_reversed = dot(way, my_heading) < min(widest.x, 0.0);
    let side = select(unit(aside), sideways(way, my_heading), is_reversed);
    let turned = (my_heading * widest.x + side * widest.y) * length(velocity);
    return select(velocity, turned, any(my_heading != vec3(0.0)) & ((excess > 0.0) | is_reversed));
}

fn nudge(position: vec3<f32>) -> vec3<f32> {
    start_stream(me.id, params.step, FOR_NUDGE);
    let direction = random_direction();
    let size = max(params.nudge, largest(abs(position)) * 1e-6);
    return direction * size * (0.5 + 0.5 * random_share());
}

fn smoothed_turn(before: f32, velocity: vec3<f32>) -> f32 {
    let swing = cross(my_heading, unit(velocity));
    let turn = select(swing.z, swing.y, IS_3D) / params.usual_steps;
    return mix(before, turn, params.turn_smoothing);
}
