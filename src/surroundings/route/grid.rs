//! The nodes of a route.

use bevy::prelude::*;

use crate::spatial::Extent;

#[derive(Clone, Copy)]
pub(crate) struct Grid {
    /// The first node.
    pub origin: Vec3,
    pub spacing: f32,
    pub counts: UVec3,
}

impl Grid {
    /// Over a box, with at most so many nodes. A flat box gets one layer.
    pub(super) fn over(extent: Extent, finest: f32, most_nodes: u32) -> Self {
        let counts_at = |spacing: f32| (extent.size() / spacing).ceil().max(Vec3::ONE);
        let mut spacing = finest
            .max(extent.size().max_element() / most_nodes as f32)
            .max(1e-9);
        while counts_at(spacing).element_product() > most_nodes as f32 {
            spacing *= 1.05;
        }
        let counts = counts_at(spacing);
        Self {
            origin: extent.centre() - (counts - 1.0) * spacing / 2.0,
            spacing,
            counts: counts.as_uvec3(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.counts.element_product() as usize
    }

    pub(super) fn place(&self, node: IVec3) -> Vec3 {
        self.origin + node.as_vec3() * self.spacing
    }

    pub(super) fn nearest(&self, point: Vec3) -> IVec3 {
        let node = ((point - self.origin) / self.spacing + 0.5).as_uvec3();
        node.min(self.counts - 1).as_ivec3()
    }

    /// Nothing for a node outside it.
    pub(super) fn number(&self, node: IVec3) -> Option<usize> {
        let UVec3 { x, y, z } = node.as_uvec3();
        let is_inside = node.as_uvec3().cmplt(self.counts).all();
        is_inside.then(|| ((z * self.counts.y + y) * self.counts.x + x) as usize)
    }

    pub(super) fn node(&self, number: usize) -> IVec3 {
        let line = number as u32 / self.counts.x;
        UVec3::new(
            number as u32 % self.counts.x,
            line % self.counts.y,
            line / self.counts.y,
        )
        .as_ivec3()
    }
}
