// Steers, moves and confines each boid. It follows src/simulation and src/model.

const DIRECT = 0u;
const STEER = 1u;

const EDGES_WRAP = 0u;
const EDGES_BOUNCE = 1u;
const EDGES_STEER = 2u;

fn respond(rule: u32, m: vec3<f32>, pace: Pace) -> vec3<f32> {
    let settings = params.rules[rule];
    let turn = select(vec3(0.0), unit(m) * pace.cruise - me.velocity, length(m) > TINY);
    let steered = select(unit(turn) * pace.force, limited(turn, pace.force), settings.response == STEER);
    return select(steered, m, settings.response == DIRECT) * settings.weight;
}

fn whim() -> vec3<f32> {
    pick_up_dice(me.id, 0u, FOR_WANDER);
    let time = params.step + roll_bits() % params.whim_steps;
    pick_up_dice(me.id, time / params.whim_steps + 1u, FOR_WANDER);
    let last = roll_direction();
    pick_up_dice(me.id, time / params.whim_steps + 2u, FOR_WANDER);
    return mix(last, roll_direction(), f32(time % params.whim_steps) / f32(params.whim_steps));
}

fn turn_back(pace: Pace) -> vec3<f32> {
    let free = max(params.grid.size / 2.0 - params.margin, vec3(0.0));
    let depth = max(abs(me.position) - free, vec3(0.0)) / params.margin;
    let inward = -sign(me.position);
    return select(vec3(0.0), inward * depth * params.turn_force, me.velocity * inward < vec3(max(pace.cruise, pace.least)));
}

fn steer(slot: u32, pace: Pace) -> vec3<f32> {
    var acceleration = vec3(0.0);
    if SEPARATION != RULE_OFF {
        acceleration += respond(0u, sensed(0u, sums[0]), pace);
    }
    if ALIGNMENT != RULE_OFF {
        acceleration += respond(1u, sensed(1u, sums[1]), pace);
    }
    if COHESION != RULE_OFF {
        acceleration += respond(2u, sensed(2u, sums[2]), pace);
    }
    if VIEW {
        acceleration += respond(3u, clear_heading(), pace);
    }
    if WANDERS {
        acceleration += whim() * pace.force * params.wander;
    }
    if EDGES == EDGES_STEER {
        acceleration += turn_back(pace);
    }
    if PROPS {
        acceleration += prop_forces(me.position, me.velocity, pace);
    }
    if REACTS {
        acceleration += boids[slot].velocity;
    }
    return sane(flattened(acceleration));
}

fn accelerated(acceleration: vec3<f32>, pace: Pace) -> vec3<f32> {
    let wanted = sane(me.velocity * params.inertia + acceleration * params.dt);
    let speed = length(wanted);
    if speed > TINY {
        return wanted * (min(max(speed, pace.least), pace.top) / speed);
    }
    pick_up_dice(me.id, params.step, FOR_HEADING);
    return select(roll_direction(), my_heading, any(my_heading != vec3(0.0))) * pace.least;
}

fn with_noise(velocity: vec3<f32>) -> vec3<f32> {
    pick_up_dice(me.id, params.step, FOR_NOISE);
    let half = params.noise / 2.0;
    if !IS_3D {
        let angle = half * (roll_share() * 2.0 - 1.0);
        // Normalised, as a driver's sine and cosine need not be exact, and the error would add up.
        let turn = normalize(vec2(cos(angle), sin(angle)));
        return velocity * turn.x + vec3(-velocity.y, velocity.x, 0.0) * turn.y;
    }
    let sine = sin(min(half, TAU / 2.0) / 2.0);
    let drop = min(2.0 * sine * sine * roll_share(), 2.0);
    let angle = roll_share() * TAU;
    let around = normalize(vec2(cos(angle), sin(angle))) * sqrt(drop * (2.0 - drop));
    let side = perpendicular(unit(velocity));
    return velocity * (1.0 - drop) + (side * around.x + cross(unit(velocity), side) * around.y) * length(velocity);
}

fn nudge(position: vec3<f32>) -> vec3<f32> {
    pick_up_dice(me.id, params.step, FOR_NUDGE);
    let direction = roll_direction();
    return direction * max(params.nudge, largest(abs(position)) * 1e-6) * (0.5 + 0.5 * roll_share());
}

fn wrapped(position: vec3<f32>) -> vec3<f32> {
    let size = max(params.grid.size, vec3(TINY));
    let half = size / 2.0;
    let inside = position - size * floor((position + half) / size);
    // Rounding can land on the far wall, which belongs to the near one.
    let kept = select(-half, max(inside, -half), inside < half);
    return select(kept, position, (position >= -half) & (position < half));
}

fn bounce(boid: ptr<function, Boid>) {
    let half = params.grid.size / 2.0;
    let position = (*boid).position;
    let outside = abs(position) > half;
    if any(outside) {
        pick_up_dice(me.id, params.step, FOR_BOUNCE);
        let kept = select(vec3(1.0), vec3(roll_share(), roll_share(), roll_share()), params.bounce_loss != 0u);
        (*boid).position = select(position, clamp(2.0 * half * sign(position) - position, -half, half), outside);
        (*boid).velocity = select((*boid).velocity, -abs((*boid).velocity) * sign(position) * kept, outside);
    }
}

fn extras_after(velocity: vec3<f32>) -> u32 {
    let swing = cross(my_heading, unit(velocity));
    let before = f32(bitcast<i32>(me.extras) >> 16u) / 32767.0;
    let turn = mix(before, select(swing.z, swing.y, IS_3D), params.turn_smoothing);
    return min(u32(f32(neighbors) * whole_crowd), 0xffffu) | (bitcast<u32>(i32(turn * 32767.0)) << 16u);
}

fn finish_step(slot: u32) {
    let pace = pace_of(me.id);
    var acceleration = steer(slot, pace);
    var boid = me;
    if VERLET {
        let last = vec3(sorted_carried[slot][0], sorted_carried[slot][1], sorted_carried[slot][2]);
        carried[slot] = array(acceleration.x, acceleration.y, acceleration.z);
        boid.position += last * (params.dt * params.dt / 2.0);
        acceleration = (acceleration + last) / 2.0;
    }
    boid.velocity = accelerated(acceleration, pace);
    if NOISY {
        boid.velocity = with_noise(boid.velocity);
    }
    boid.extras = extras_after(boid.velocity);
    boid.position = sane(boid.position) + select(me.velocity, boid.velocity, params.moves_by_new != 0u) * params.dt;
    if on_my_spot > 1u {
        boid.position += nudge(boid.position);
    }
    if PROPS {
        slide(me.position, &boid);
    }
    if EDGES == EDGES_WRAP {
        boid.position = wrapped(boid.position);
    } else if EDGES == EDGES_BOUNCE {
        bounce(&boid);
    }
    if PROPS {
        eject(me.position, &boid);
        if tally_zones(slot, me.position, boid.position) {
            boid.id = GONE;
        }
    }
    boids[slot] = boid;
}

@compute @workgroup_size(GROUP)
fn step_by_grid(@builtin(global_invocation_id) invocation: vec3<u32>, @builtin(num_workgroups) groups: vec3<u32>) {
    let slot = thread_number(invocation, groups);
    if slot < starts[params.grid.total] {
        start_sensing(sorted[slot]);
        sense_by_grid();
        finish_step(slot);
    } else if slot < params.grid.slots {
        boids[slot].id = GONE;
    }
}

@compute @workgroup_size(GROUP)
fn step_all_pairs(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let slot = group.x * GROUP + thread;
    let has_boid = slot < starts[params.grid.total];
    start_sensing(sorted[select(0u, slot, has_boid)]);
    sense_all_pairs(thread, group.x, has_boid);
    if has_boid {
        finish_step(slot);
    } else if slot < params.grid.slots {
        boids[slot].id = GONE;
    }
}
