// Flight on wings: lift, drag, gravity and bank.

const MOST_LOAD = 4.0;
const STEEPEST_BANK = 1.3;

struct Flight {
    gravity: f32,
    lift_to_drag: f32,
    recovery: f32,
    roll_share: f32,
    most_force: f32,
    effort_per_speed: f32,
}

fn level_left() -> vec3<f32> {
    return unit(cross(UP, my_heading));
}

fn wing_load(pace: Pace) -> f32 {
    let share = min(length(me.velocity) / max(pace.cruise, TINY), MOST_LOAD);
    return min(share * share, MOST_LOAD);
}

fn next_bank(bank: f32, steering: vec3<f32>, extra: f32, pace: Pace) -> f32 {
    let lean = atan2(dot(steering, level_left()), params.wings.gravity) + extra;
    let wanted = lean * min(wing_load(pace) * 4.0, 1.0);
    return clamp(mix(bank, wanted, params.wings.roll_share), -STEEPEST_BANK, STEEPEST_BANK);
}

fn wing_force(bank: f32, pace: Pace) -> vec3<f32> {
    let flight = params.wings;
    let lift = flight.gravity * wing_load(pace);
    let left = level_left();
    let upward = cross(my_heading, left) * cos(bank) + left * sin(bank);
    let haste = flight.recovery * (pace.cruise - length(me.velocity));
    let onward = (flight.gravity - lift) / flight.lift_to_drag + haste;
    return upward * lift + my_heading * onward - UP * flight.gravity;
}
