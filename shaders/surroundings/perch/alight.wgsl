// Moves the boids that are landing, resting or taking off. It takes the place of their step.

const FINAL_STEPS = 30.0;
const FLARE_STEPS = 10.0;

// Returns the boid's stay in this step.
fn alight(slot: u32, boid: ptr<function, Boid>, pace: Pace) -> Stay {
    let last = load_stay(slot);
    let stay = boids[slot].position.xy;
    store_number(PERCH, slot, stay.x);
    store_number(WAIT, slot, stay.y);
    if stay.x <= 0.0 && !is_resting(last) {
        return stay;
    }
    let heading = bearing(me.velocity);
    let leaving = select(max(pace.least, pace.cruise * 0.6), sprint_of(pace), stay.x < 0.0);
    var velocity = (heading * 0.8 + UP * 0.6) * leaving;
    var spot = Spot();
    if stay.x > 0.0 {
        spot = find_spot(stay.x);
        velocity = approach(spot, (*boid).velocity, pace);
    }
    (*boid).position = select(me.position + velocity * params.dt, spot.end, is_resting(stay));
    (*boid).velocity = select(velocity, heading * pace.cruise * CREEP, is_resting(stay));
    if LOGS && is_resting(stay) != is_resting(last) {
        let kind = select(TOOK_OFF, LANDED, is_resting(stay));
        log_boid(*boid, kind, u32(max(stay.x, last.x)), 0u);
    }
    if TURN != NOT_CARRIED {
        store_turn(slot, boid, load_number(TURN, slot) * 0.5);
    }
    return stay;
}

fn approach(spot: Spot, flown: vec3<f32>, pace: Pace) -> vec3<f32> {
    let offset = spot.start - me.position;
    let real_steps = length(offset) / max(pace.cruise * params.dt, TINY);
    let steps = real_steps * params.usual_steps;
    let speed = pace.cruise * min(min(steps / FLARE_STEPS + 0.1, real_steps), 1.0);
    let from_above = unit(offset + UP * length(offset.xz) * 0.3);
    let wanted = from_above * speed + (spot.end - spot.start) / params.dt;
    let velocity = select(me.velocity, flown, steps > FINAL_STEPS);
    let most = max(3.0 * pace.force * params.dt, pace.cruise / FLARE_STEPS * params.usual_steps);
    return limited(velocity + limited(wanted - velocity, most), pace.top);
}
