// The numbers that boids carry from step to step: a column for each, laid out by
// src/gpu/carried.rs.
//
// Each thing that src/flock/boid_state.rs declares has a constant of its name in capitals, such as
// TURN. That is its first column, or NOT_CARRIED in a flock that does not need it.

const NOT_CARRIED = 0xffffu;

override CARRIED_COLUMNS: u32 = 0u;
override KEEPSAKE: u32 = NOT_CARRIED;

// By the slots of `boids`, before the step.
@group(0) @binding(4) var<storage, read_write> carried: array<f32>;
// By the slots of `sorted`. The step updates it in place.
@group(0) @binding(5) var<storage, read_write> sorted_carried: array<f32>;

fn scatter_carried(slot: u32, sorted_slot: u32) {
    for (var column = 0u; column < CARRIED_COLUMNS; column++) {
        store_number(column, sorted_slot, carried[column * params.capacity + slot]);
    }
}

fn load_number(column: u32, slot: u32) -> f32 {
    return sorted_carried[column * params.capacity + slot];
}

fn store_number(column: u32, slot: u32, number: f32) {
    sorted_carried[column * params.capacity + slot] = number;
}

fn load_vector(column: u32, slot: u32) -> vec3<f32> {
    let x = load_number(column, slot);
    let y = load_number(column + 1u, slot);
    return vec3(x, y, load_number(column + 2u, slot));
}

fn store_vector(column: u32, slot: u32, v: vec3<f32>) {
    store_number(column, slot, v.x);
    store_number(column + 1u, slot, v.y);
    store_number(column + 2u, slot, v.z);
}
