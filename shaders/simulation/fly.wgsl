// A bird banks into its steering, and its wings add their forces.

fn fly(slot: u32, all_steering: vec3<f32>, pace: Pace) -> vec3<f32> {
    let steering = limited(all_steering, params.wings.most_force);
    var bank = 0.0;
    if BANK != NOT_CARRIED {
        bank = next_bank(load_number(BANK, slot), steering, wanted_roll, pace);
        store_number(BANK, slot, bank);
    }
    return flattened(steering + wing_force(bank, pace));
}
