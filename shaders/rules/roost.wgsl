// A roost: beyond its rim, a boid that is not heading back turns towards it.

const LEFT_BIAS = 0.3;

struct Roost {
    position: vec3<f32>,
    radius: f32,
    pull: f32,
}

struct Homing {
    excess: f32,
    turn: f32,
}

fn flock_up() -> vec3<f32> {
    return select(vec3(0.0, 0.0, 1.0), UP, IS_3D);
}

fn my_left() -> vec3<f32> {
    return unit(cross(flock_up(), me.velocity));
}

fn homing() -> Homing {
    let home = rejected(params.roost.position - me.position, flock_up());
    let way = unit(home);
    let ahead = dot(way, cross(my_left(), flock_up()));
    let turn = (dot(way, my_left()) - LEFT_BIAS * min(ahead, 0.0)) * (1.0 - ahead);
    return Homing(max(length(home) - params.roost.radius, 0.0), turn);
}

fn roost_force(pace: Pace) -> vec3<f32> {
    let home = homing();
    let turn = clamp(params.roost.pull * home.excess * home.turn, -pace.force, pace.force);
    return my_left() * turn;
}
