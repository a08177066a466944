//! A bounding volume hierarchy of triangles.
//!
//! Its nodes lie depth first, and each says where to go on if it is missed, so that a shader walks
//! it with no stack.

use bevy::prelude::*;

use super::{
    sweep::{Hit, Sweep},
    triangle::{self, Triangle},
};
use crate::spatial::Extent;

const LEAF: usize = 4;

/// A smaller triangle has no normal to trust, and the gap around its neighbours covers it.
const LEAST_AREA: f32 = 1e-8;

#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub extent: Extent,
    /// A leaf's first triangle, or a branch's first node after its own.
    pub link: u32,
    /// Of a leaf's triangles; zero for a branch.
    pub count: u32,
}

impl Node {
    fn triangles(&self) -> std::ops::Range<usize> {
        self.link as usize..(self.link + self.count) as usize
    }
}

#[derive(Default)]
pub(crate) struct Bvh {
    pub nodes: Vec<Node>,
    pub triangles: Vec<Triangle>,
}

/// The nearest triangle so far.
#[derive(Clone, Copy)]
pub(super) struct Nearest {
    pub triangle: usize,
    /// From it to the point.
    pub offset: Vec3,
}

impl Bvh {
    /// Leaves out the triangles that have no area, or are not finite.
    pub(super) fn new(mut triangles: Vec<Triangle>) -> Self {
        triangles.retain(|triangle| (LEAST_AREA..f32::MAX).contains(&triangle::area(triangle)));
        triangles.shrink_to_fit();
        let mut nodes = Vec::with_capacity(triangles.len().div_ceil(LEAF) * 2);
        if !triangles.is_empty() {
            add_nodes(&mut nodes, &mut triangles, 0);
        }
        Self { nodes, triangles }
    }

    pub(super) fn extent(&self) -> Option<Extent> {
        Some(self.nodes.first()?.extent)
    }

    /// The first hit. `scale` takes the triangles to the sweep's units.
    pub(super) fn sweep(&self, scale: Vec3, sweep: &Sweep) -> Option<Hit> {
        let from = Vec3A::from(sweep.from / scale);
        let travel = Vec3A::from(sweep.travel / scale);
        let is_level = travel.abs().cmplt(Vec3A::splat(1e-20));
        let per_unit = Vec3A::select(is_level, Vec3A::splat(1e20), travel.recip());
        let rounding = (from.abs() + travel.abs()).max_element() * 1e-6 + 1e-6;
        let around = Vec3A::from((2.0 * sweep.gap + sweep.body) / scale) + rounding;
        let mut first: Option<Hit> = None;
        let mut at = 0;
        while let Some(node) = self.nodes.get(at) {
            let low = (Vec3A::from(node.extent.low) - around - from) * per_unit;
            let high = (Vec3A::from(node.extent.high) + around - from) * per_unit;
            let enter = low.min(high).max_element().max(0.0);
            let leave = low.max(high).min_element();
            let is_met = enter <= leave.min(first.map_or(1.0, |hit| hit.share.min(1.0)));
            if is_met && node.count > 0 {
                for corners in &self.triangles[node.triangles()] {
                    if let Some(hit) = triangle::hit(&corners.map(|corner| corner * scale), sweep)
                        && first.is_none_or(|first| hit.share < first.share)
                    {
                        first = Some(hit);
                    }
                }
            }
            at = if is_met { at + 1 } else { self.after(at) };
        }
        first
    }

    /// The first node that is not this one, or under it.
    #[inline(always)]
    fn after(&self, at: usize) -> usize {
        let node = &self.nodes[at];
        if node.count > 0 {
            at + 1
        } else {
            node.link as usize
        }
    }

    /// The search is quick if `guess` is a triangle that is nearly the nearest.
    pub(super) fn nearest(&self, point: Vec3, guess: usize) -> Nearest {
        let mut nearest = Nearest {
            triangle: guess,
            offset: triangle::offset_from(&self.triangles[guess], point),
        };
        self.improve(0, point, guess, &mut nearest);
        nearest
    }

    /// Whether a triangle is the only one within a distance of a point.
    pub(super) fn is_alone(&self, triangle: usize, point: Vec3, distance: f32) -> bool {
        let mut nearest = Nearest {
            triangle,
            offset: Vec3::X * distance,
        };
        self.improve(0, point, triangle, &mut nearest);
        nearest.triangle == triangle
    }

    fn improve(&self, at: usize, point: Vec3, left_out: usize, nearest: &mut Nearest) {
        let node = &self.nodes[at];
        if node.count > 0 {
            for triangle in node.triangles().filter(|triangle| *triangle != left_out) {
                let offset = triangle::offset_from(&self.triangles[triangle], point);
                if offset.length_squared() < nearest.offset.length_squared() {
                    *nearest = Nearest { triangle, offset };
                }
            }
            return;
        }
        let mut children = [at + 1, self.after(at + 1)].map(|child| {
            let Extent { low, high } = self.nodes[child].extent;
            let point = Vec3A::from(point);
            let inside = point.max(low.into()).min(high.into());
            (inside.distance_squared(point), child)
        });
        if children[1].0 < children[0].0 {
            children.reverse();
        }
        for (squared, child) in children {
            if squared < nearest.offset.length_squared() {
                self.improve(child, point, left_out, nearest);
            }
        }
    }
}

/// Halves the triangles along the longest side of their centres' box. Returns their own box.
fn add_nodes(nodes: &mut Vec<Node>, triangles: &mut [Triangle], first: usize) -> Extent {
    let at = nodes.len();
    nodes.push(Node {
        extent: Extent::EMPTY,
        link: first as u32,
        count: triangles.len() as u32,
    });
    if triangles.len() <= LEAF {
        nodes[at].extent = Extent::around(triangles.iter().flatten().copied());
        return nodes[at].extent;
    }
    let centres = Extent::around(triangles.iter().map(|[a, b, c]| a + b + c));
    let axis = centres.size().max_position();
    let along = |[a, b, c]: &Triangle| a[axis] + b[axis] + c[axis];
    let half = (triangles.len() / 2).next_multiple_of(LEAF);
    triangles.select_nth_unstable_by(half, |a, b| along(a).total_cmp(&along(b)));
    let (lower, upper) = triangles.split_at_mut(half);
    let extent = add_nodes(nodes, lower, first).joined(add_nodes(nodes, upper, first + half));
    nodes[at] = Node {
        extent,
        link: nodes.len() as u32,
        count: 0,
    };
    extent
}
