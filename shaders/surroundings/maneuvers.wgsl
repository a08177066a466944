// Starts manoeuvres: by copying a neighbour, on a timer, or at the sight of another flock.

// The sum of its neighbours' signals: of the dodge in x, and of the wheel in y.
var<private> heard: vec2<f32>;
// How far the boid means to be rolled to the left.
var<private> wanted_roll: f32;

fn listen_to(slot: u32) {
    if DODGE != NOT_CARRIED {
        heard.x += signal_of(params.dodge, load_number(DODGE, slot));
    }
    if WHEEL != NOT_CARRIED {
        heard.y += signal_of(params.wheel, load_number(WHEEL, slot));
    }
}

// Returns the swerve of a boid that has no bank.
fn maneuver(slot: u32, pace: Pace) -> vec3<f32> {
    if DODGE != NOT_CARRIED {
        let is_threatened = REACTS & any(boids[slot].velocity != vec3(0.0));
        let mark = next_mark(params.dodge, load_number(DODGE, slot), heard.x, is_threatened);
        store_number(DODGE, slot, mark);
        wanted_roll += roll_of(params.dodge, mark);
    }
    if WHEEL != NOT_CARRIED {
        let mark = next_mark(params.wheel, load_number(WHEEL, slot), heard.y, false);
        store_number(WHEEL, slot, mark);
        wanted_roll += roll_of(params.wheel, mark);
    }
    return select(my_left() * pace.force * sin(wanted_roll), vec3(0.0), BANK != NOT_CARRIED);
}

fn next_mark(drill: Drill, mark: f32, signals: f32, is_threatened: bool) -> f32 {
    var side = select(0.0, drill.side, is_threatened);
    if me.id % params.boids == drill.starter {
        let home = homing();
        let homeward = select(1.0, -1.0, home.turn < 0.0);
        side = select(drill.side, homeward, ROOST & (home.excess > 0.0));
    }
    side = select(side, signals, signals != 0.0);
    let age = age_of(drill, mark);
    let copies = (age >= drill.lasts) & (signals != 0.0);
    return select(mark, new_mark(drill, side), copies | (age == GONE));
}
