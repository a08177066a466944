//! A batch of vectors, with a column for each axis.
//!
//! A loop over `Vec3`s spends most of its vector instructions on parting and joining their axes.
//! Several loops over a batch pay for that once.

use bevy::prelude::*;

pub(crate) struct Batch<const SIZE: usize>(pub [[f32; SIZE]; 3]);

impl<const SIZE: usize> Batch<SIZE> {
    pub const ZERO: Self = Self([[0.0; SIZE]; 3]);

    #[inline(always)]
    pub fn get(&self, at: usize) -> Vec3 {
        let [x, y, z] = &self.0;
        Vec3::new(x[at], y[at], z[at])
    }

    #[inline(always)]
    pub fn set(&mut self, at: usize, vector: Vec3) {
        let [x, y, z] = &mut self.0;
        x[at] = vector.x;
        y[at] = vector.y;
        z[at] = vector.z;
    }
}
