// Aims: where a goal, a path or an influence draws a boid, and how it gets there.

struct Aim {
    offset: vec3<f32>,
    remaining: f32,
    arrival: f32,
    velocity: vec3<f32>,
    weight: f32,
    can_rest: bool,
    is_influence: bool,
}

fn keenness(aim: Aim) -> f32 {
    return saturate(4.0 * aim.weight);
}

fn calm_of(aim: Aim, pace: Pace) -> f32 {
    if (pace.least > 0.0) | !aim.can_rest {
        return 0.0;
    }
    let nearness = 3.0 - 2.0 * aim.remaining / max(aim.arrival + crowd_radius(), TINY);
    let stillness = 1.0 - 10.0 * length(aim.velocity) / max(pace.cruise, TINY);
    return saturate(nearness) * max(stillness, 0.0) * keenness(aim);
}

fn aim_force(aim: Aim, pace: Pace, open_side: vec3<f32>) -> vec3<f32> {
    let speed = pace.cruise * min(aim.remaining / max(aim.arrival, TINY), 1.0);
    let straight = unit(aim.offset);
    let calm = calm_of(aim, pace);
    var wanted = aim.velocity + (straight * (1.0 - calm) + through_crowd(straight) * calm) * speed;
    if aim.weight <= 0.0 {
        return limited(wanted - me.velocity, pace.force) * aim.weight;
    }
    if is_inside_turn(aim, pace) {
        wanted = my_heading * pace.least;
    }
    let gain = min(aim.weight, 0.5 / params.dt);
    let change = change_for(pace, wanted, me.velocity, open_side);
    return limited(change * gain, pace.force * aim.weight);
}

fn is_inside_turn(aim: Aim, pace: Pace) -> bool {
    let distance_squared = dot(aim.offset, aim.offset);
    let is_last_stop = aim.remaining * aim.remaining <= distance_squared * 1.001;
    let aside = length(cross(aim.offset, my_heading));
    let turning_circles = select(1.1, 1.6, dot(aim.offset, me.velocity) < 0.0);
    let limit = turning_circles * 2.0 * pace.least * pace.least * aside;
    return is_last_stop
        && length(aim.velocity) < pace.least / 2.0
        && distance_squared * pace.force * aim.weight < limit;
}
