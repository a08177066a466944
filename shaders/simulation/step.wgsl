// One whole step of one boid: it senses, steers, moves and is confined.

fn finish_step(slot: u32) {
    if me.id == GHOST {
        boids[slot].id = GONE;
        return;
    }
    let pace = pace_of(me.id);
    var boid = integrate(slot, steer(slot, pace), pace);
    var stay = Stay();
    if PERCH != NOT_CARRIED {
        stay = alight(slot, &boid, pace);
    }
    if BODIES && !is_resting(stay) {
        keep_apart(&boid);
    }
    if TRAVEL != FREE && stay.x <= 0.0 {
        keep_to_ground(slot, &boid, pace);
    }
    if WALLS || ZONES {
        follow_step(slot, &boid, pace);
    } else {
        confine(&boid);
    }
    boids[slot] = boid;
}

@compute @workgroup_size(GROUP)
fn step_by_grid(thread: Thread) {
    let slot = thread_number(thread);
    if slot < starts[params.grid.total] {
        start_sensing(sorted[slot]);
        start_own_rule(slot);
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
    start_own_rule(select(0u, slot, has_boid));
    sense_all_pairs(thread, group.x, has_boid);
    if has_boid {
        finish_step(slot);
    } else if slot < params.grid.slots {
        boids[slot].id = GONE;
    }
}
