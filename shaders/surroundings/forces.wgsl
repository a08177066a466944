// Steers a boid by the props around it.

fn prop_force(prop: Prop, position: vec3<f32>, velocity: vec3<f32>, pace: Pace) -> vec3<f32> {
    if prop.kind <= HOLDING_ZONE {
        return obstacle_force(prop, position, velocity, pace);
    }
    if length(prop.centre - position) >= prop.reach {
        return vec3(0.0);
    }
    if prop.kind == GOAL {
        return goal_force(prop, position, velocity, pace);
    }
    if prop.kind == PATH {
        return path_force(prop, position, velocity, pace);
    }
    return influence_force(prop, position);
}

fn prop_forces(position: vec3<f32>, velocity: vec3<f32>, pace: Pace) -> vec3<f32> {
    let members = members_of(bin_of(position));
    var force = vec3(0.0);
    for (var member = members.x; member < members.y; member++) {
        force += prop_force(prop_in_bins(member), position, velocity, pace);
    }
    return force;
}
