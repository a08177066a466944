// One whole step of one boid: it senses, steers, moves and is confined.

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
fn step_by_grid(thread: Thread) {
    let slot = thread_number(thread);
    if slot < starts[params.grid.total] {
        start_sensing(sorted[slot]);
        sense_by_grid();
        finish_step(slot);
    } else if slot < params.grid.slots {
        boids[slot].id = GONE;
    }
}

@compute @workgroup_size(GROUP)
fn step_all_pairs(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(local_invocation_index) thread: u32,
) {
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
