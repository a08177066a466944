// Turns acceleration into movement, and updates what a boid carries.

fn integrate(slot: u32, steering: vec3<f32>, pace: Pace) -> Boid {
    var boid = me;
    var acceleration = steering;
    if FLIES {
        acceleration = fly(slot, steering, pace);
    }
    // Velocity Verlet.
    if LAST_ACCELERATION != NOT_CARRIED {
        let last = load_vector(LAST_ACCELERATION, slot);
        store_vector(LAST_ACCELERATION, slot, acceleration);
        boid.position += last * (params.dt * params.dt / 2.0);
        acceleration = (acceleration + last) / 2.0;
    }
    boid.velocity = accelerated(acceleration, pace);
    if NOISY {
        boid.velocity = with_noise(boid.velocity);
    }
    if TURN_LIMIT {
        boid.velocity = within_turn(boid.velocity);
    }
    boid.extras = min(u32(f32(neighbors) * whole_crowd), 0xffffu);
    if TURN != NOT_CARRIED && !(TRAVEL == WALK && IS_3D) {
        store_turn(slot, &boid, smoothed_turn(load_number(TURN, slot), boid.velocity));
    }
    if BANK != NOT_CARRIED {
        show_lean(&boid, load_number(BANK, slot) / BANK_PER_TURN);
    }
    if STRIDE != NOT_CARRIED {
        store_number(STRIDE, slot, next_stride(load_number(STRIDE, slot), boid.velocity));
        store_number(EFFORT, slot, next_effort(load_number(EFFORT, slot), boid.velocity));
    }
    let moves_by = select(me.velocity, boid.velocity, params.moves_by_new != 0u);
    boid.position = sane(boid.position) + moves_by * params.dt;
    if on_my_spot > 1u {
        boid.position += nudge(boid.position);
    }
    return boid;
}

fn store_turn(slot: u32, boid: ptr<function, Boid>, turn: f32) {
    store_number(TURN, slot, turn);
    show_lean(boid, turn);
}

// Drawing reads no storage buffer, so it gets a copy in the boid.
fn show_lean(boid: ptr<function, Boid>, lean: f32) {
    (*boid).extras = ((*boid).extras & 0xffffu) | (bitcast<u32>(i32(lean * 32767.0)) << 16u);
}
