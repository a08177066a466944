//! A boid as the shaders read it.

use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};

/// A boid in a GPU buffer. Each 3-vector shares its 16 bytes with the number after it.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[cfg_attr(test, derive(Reflect))]
#[repr(C)]
pub(crate) struct PackedBoid {
    pub position: [f32; 3],
    /// In the earlier state of a CPU flock this is the boid's tint instead.
    pub id: u32,
    pub velocity: [f32; 3],
    /// Neighbours in the low half, and the lean as a signed share in the high half.
    pub extras: u32,
}

impl PackedBoid {
    #[inline]
    pub fn new(position: Vec3, velocity: Vec3, id: u32, neighbors: u32, turn: f32) -> Self {
        Self {
            position: position.into(),
            id,
            velocity: velocity.into(),
            extras: Self::extras(neighbors, turn),
        }
    }

    #[inline]
    pub fn extras(neighbors: u32, turn: f32) -> u32 {
        let turn = (turn * f32::from(i16::MAX)) as i16;
        neighbors.min(0xffff) | (turn as u32) << 16
    }

    #[cfg(feature = "gpu")]
    pub fn neighbors(&self) -> u32 {
        self.extras & 0xffff
    }
}
