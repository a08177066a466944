// Manoeuvres: a roll and back that one boid starts, and that its neighbours copy a moment later.

const MARK_STEPS = 1048576u;

struct Drill {
    bank: f32,
    roll: f32,
    back: f32,
    delay: u32,
    lasts: u32,
    step: u32,
    // GONE if there is none.
    starter: u32,
    side: f32,
}

// GONE if the boid has rested since.
fn age_of(drill: Drill, mark: f32) -> u32 {
    let count = u32(abs(mark));
    let age = (drill.step - (count - 1u)) % MARK_STEPS;
    return select(GONE, age, (count > 0u) & (age < drill.lasts + drill.lasts / 2u));
}

fn signal_of(drill: Drill, mark: f32) -> f32 {
    return select(0.0, sign(mark), age_of(drill, mark) == drill.delay);
}

fn new_mark(drill: Drill, side: f32) -> f32 {
    return f32(drill.step + 1u) * sign(side);
}

fn roll_of(drill: Drill, mark: f32) -> f32 {
    let age = age_of(drill, mark);
    let time = f32(age) + 1.0;
    let share = min(time / drill.roll, 1.0 - (time - drill.roll) / drill.back);
    return select(drill.bank * max(share, 0.0) * sign(mark), 0.0, age == GONE);
}
