// In place of calls.wgsl, for a flock with no rule of the game's own.

fn start_own_rule(slot: u32) {}

fn show_to_own_rule(pair: Pair) {}

fn own_rule_force(slot: u32) -> vec3<f32> {
    return vec3(0.0);
}
