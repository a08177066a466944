//! Value noise, which makes the land rough.

use bevy::prelude::*;

/// From -1 to 1, and smooth over a distance of about 1.
pub fn noise(at: Vec2, seed: u32) -> f32 {
    let cell = at.floor();
    let within = at - cell;
    let eased = within * within * (3.0 - 2.0 * within);
    let corner = |x, y| hash(cell.as_ivec2().wrapping_add(IVec2::new(x, y)), seed);
    let near = corner(0, 0).lerp(corner(1, 0), eased.x);
    let far = corner(0, 1).lerp(corner(1, 1), eased.x);
    near.lerp(far, eased.y)
}

fn hash(cell: IVec2, seed: u32) -> f32 {
    let mut bits = seed.wrapping_mul(0x9e37_79b9);
    for part in [cell.x, cell.y, 0] {
        bits = (bits ^ part as u32).wrapping_mul(0x85eb_ca6b);
        bits ^= bits >> 15;
    }
    (bits >> 8) as f32 / (1 << 23) as f32 - 1.0
}
