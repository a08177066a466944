//! A coarse grid over props, so that a boid meets only the few near it.

use bevy::prelude::*;

use super::{prop::Prop, shape::ENDLESS};
use crate::spatial::Extent;

#[derive(Clone, Default)]
pub(crate) struct Bins {
    pub origin: Vec3,
    pub per_unit: Vec3,
    pub counts: UVec3,
    /// Where each bin begins in `members`, and then their end.
    pub starts: Vec<u32>,
    pub members: Vec<u32>,
    /// The lowest bin of each prop.
    pub firsts: Vec<UVec3>,
}

impl Bins {
    pub fn rebuild(&mut self, props: &[Prop], is_3d: bool) {
        let whole = props
            .iter()
            .map(finite_extent)
            .reduce(Extent::joined)
            .unwrap_or_default();
        let wanted = props.len() as f32 * 8.0;
        let across = if is_3d {
            libm::cbrtf(wanted).min(24.0)
        } else {
            wanted.sqrt().min(96.0)
        };
        let mut across = across.max(1.0) as u32;
        self.lay_out(whole, across, is_3d);
        // Many props that each reach everywhere would fill memory, and gain nothing from fine bins.
        while across > 1 && self.memberships(props) > 10_000 + 64 * props.len() {
            across /= 2;
            self.lay_out(whole, across, is_3d);
        }
        self.fill(props);
    }

    /// Cuts a box into bins, with a border of empty ones for the boids that are beyond every prop.
    fn lay_out(&mut self, whole: Extent, across: u32, is_3d: bool) {
        let border = whole.size() * 1.01 / across as f32;
        self.counts = UVec3::new(across + 2, across + 2, if is_3d { across + 2 } else { 1 });
        self.origin = whole.low - border;
        self.per_unit =
            self.counts.as_vec3() / (whole.size() + 2.0 * border).max(Vec3::splat(1e-3));
    }

    /// How long `members` would be.
    fn memberships(&self, props: &[Prop]) -> usize {
        let covered =
            |extent: Extent| self.bin(extent.high).saturating_sub(self.bin(extent.low)) + 1;
        props
            .iter()
            .map(|prop| covered(extent_across(prop)).element_product() as usize)
            .sum()
    }

    /// A counting sort. Each start is kept one place late, and moves to its own as its bin fills.
    fn fill(&mut self, props: &[Prop]) {
        let mut starts = std::mem::take(&mut self.starts);
        let mut members = std::mem::take(&mut self.members);
        starts.clear();
        starts.resize(self.counts.element_product() as usize + 2, 0);
        for prop in props {
            self.covering(extent_across(prop))
                .for_each(|bin| starts[bin + 2] += 1);
        }
        for bin in 1..starts.len() {
            starts[bin] += starts[bin - 1];
        }
        members.resize(starts[starts.len() - 1] as usize, 0);
        for (member, prop) in (0..).zip(props) {
            for bin in self.covering(extent_across(prop)) {
                members[starts[bin + 1] as usize] = member;
                starts[bin + 1] += 1;
            }
        }
        starts.pop();
        self.starts = starts;
        self.members = members;
        self.firsts.resize(props.len(), UVec3::ZERO);
        for (at, prop) in props.iter().enumerate() {
            self.firsts[at] = self.bin(extent_across(prop).low);
        }
    }

    /// A point outside the grid belongs to the nearest bin.
    fn bin(&self, point: Vec3) -> UVec3 {
        ((point - self.origin) * self.per_unit)
            .as_uvec3()
            .min(self.counts - 1)
    }

    fn number(&self, bin: UVec3) -> usize {
        ((bin.z * self.counts.y + bin.y) * self.counts.x + bin.x) as usize
    }

    fn covering(&self, extent: Extent) -> impl Iterator<Item = usize> {
        bins_from(self.bin(extent.low), self.bin(extent.high)).map(|bin| self.number(bin))
    }

    fn members_of(&self, bin: usize) -> &[u32] {
        &self.members[self.starts[bin] as usize..self.starts[bin + 1] as usize]
    }

    /// The props that may matter at a point, each once.
    #[inline(always)]
    pub fn at(&self, point: Vec3) -> &[u32] {
        self.members_of(self.number(self.bin(point)))
    }

    /// The props that may matter between two points, each once: in the first of their bins there.
    pub fn between(&self, from: Vec3, to: Vec3) -> impl Iterator<Item = &u32> {
        let low = self.bin(from.min(to));
        bins_from(low, self.bin(from.max(to))).flat_map(move |bin| {
            let members = self.members_of(self.number(bin)).iter();
            members.filter(move |member| self.firsts[**member as usize].max(low) == bin)
        })
    }
}

fn bins_from(low: UVec3, high: UVec3) -> impl Iterator<Item = UVec3> {
    let lines = (low.z..high.z + 1).flat_map(move |z| (low.y..high.y + 1).map(move |y| (y, z)));
    lines.flat_map(move |(y, z)| (low.x..high.x + 1).map(move |x| UVec3::new(x, y, z)))
}

/// A prop's extent, cut down to its centre along each axis where it has no end.
fn finite_extent(prop: &Prop) -> Extent {
    let extent = prop.extent();
    let ends = extent.size().cmplt(Vec3::splat(ENDLESS / 1e3));
    Extent {
        low: Vec3::select(ends, extent.low, prop.pose.centre),
        high: Vec3::select(ends, extent.high, prop.pose.centre),
    }
}

/// A prop's extent, with no end along each axis where it is seen across the world's edges.
fn extent_across(prop: &Prop) -> Extent {
    let extent = prop.extent();
    let repeats = prop.period.cmpgt(Vec3::ZERO);
    Extent {
        low: Vec3::select(repeats, Vec3::splat(-ENDLESS), extent.low),
        high: Vec3::select(repeats, Vec3::splat(ENDLESS), extent.high),
    }
}
