// Adds up the rules, in the order of their systems on the CPU.

fn steer(slot: u32, pace: Pace) -> vec3<f32> {
    var acceleration = neighbor_rule_forces(pace);
    if WANDERS {
        acceleration += whim() * pace.force * params.wander;
    }
    let flocking = acceleration;
    if ALTITUDE {
        acceleration += altitude_force();
    }
    if ROOST {
        acceleration += roost_force(pace);
    }
    if REGROUPS {
        acceleration += regroup_pull();
    }
    if EDGES == EDGES_STEER {
        acceleration += turn_back(pace);
    }
    if WALLS || PULLS {
        acceleration += prop_forces(slot, pace, flocking);
    }
    if REACTS {
        acceleration += boids[slot].velocity;
    }
    if DODGE != NOT_CARRIED || WHEEL != NOT_CARRIED {
        acceleration += maneuver(slot, pace);
    }
    acceleration += own_rule_force(slot);
    if TRAVEL != FREE && (PERCH == NOT_CARRIED || load_number(PERCH, slot) <= 0.0) {
        acceleration = steer_by_ground(acceleration);
    }
    return sane(flattened(acceleration));
}
