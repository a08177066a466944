// Adds up the rules, in the order of their systems on the CPU.

fn steer(slot: u32, pace: Pace) -> vec3<f32> {
    var acceleration = neighbor_rule_forces(pace);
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
