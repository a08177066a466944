//! A quadtree or octree, built a level at a time in one reused pool of nodes.
//!
//! A node splits at the centre of the box that just holds its boids, so empty space costs no
//! levels. Flat boids never differ in z, which makes the octree a quadtree.

use std::ops::Range;

use bevy::prelude::*;

use super::{extent::Extent, prefix_sum::exclusive_prefix_sum, sorted::Permuted};
use crate::{
    model::bounds::shortest,
    parallel::{CHUNK, Columns, Threads},
};

/// Big enough that a leaf fills a vector or two.
const LEAF_BOIDS: usize = 48;

/// Ends the splitting of boids that are spaced like a geometric series.
const MOST_LEVELS: usize = 48;

#[derive(Clone, Copy, Default)]
struct Item {
    position: Vec3,
    slot: u32,
}

#[derive(Clone, Default)]
struct Node {
    extent: Extent,
    ranks: Range<u32>,
    /// Empty for a leaf.
    children: Range<u32>,
}

impl Node {
    fn ranks(&self) -> Range<usize> {
        self.ranks.start as usize..self.ranks.end as usize
    }
}

#[derive(Default)]
pub(super) struct Tree {
    nodes: Vec<Node>,
    items: Vec<Item>,
    spare: Vec<Item>,
    /// The nodes that are being split, and their parts.
    splits: Vec<(usize, [Node; 8])>,
    /// The leaves' places in `nodes`, in rank order.
    leaves: Vec<u32>,
}

impl Tree {
    /// `extent` holds every boid.
    pub fn rebuild(
        &mut self,
        permuted: Permuted,
        extent: Extent,
        slots: &mut [u32],
        threads: Threads,
    ) {
        let entries = permuted.entries;
        self.items.resize(entries.len(), default());
        threads.each(
            self.items.as_mut_slice().pieces(entries.len(), CHUNK),
            |(first, items)| {
                for (item, slot) in items
                    .iter_mut()
                    .zip((first as u32..).map_while(|row| permuted.permutation.slot(row)))
                {
                    *item = Item {
                        position: entries[slot].position,
                        slot: slot as u32,
                    };
                }
            },
        );
        self.spare.resize(entries.len(), default());
        self.nodes.clear();
        self.splits.clear();
        self.leaves.clear();
        // Room for all but contrived flocks, so that the pool does not grow as a flock changes shape.
        self.nodes.reserve(entries.len() / 3 + 16);
        self.leaves.reserve(entries.len() / 3 + 16);
        self.splits.reserve(entries.len() / LEAF_BOIDS + 1);
        self.nodes.push(Node {
            extent,
            ranks: 0..entries.len() as u32,
            children: 0..0,
        });
        let mut level = 0..1;
        for _ in 0..MOST_LEVELS {
            self.split_level(level.clone(), threads);
            level = level.end..self.nodes.len();
        }
        self.list_leaves(0);
        threads.each(
            (&mut *slots, &self.items[..]).pieces(entries.len(), CHUNK),
            |(_, (slots, items))| {
                slots
                    .iter_mut()
                    .zip(items)
                    .for_each(|(slot, item)| *slot = item.slot);
            },
        );
        if permuted.ids.is_some() {
            self.leaves.iter().for_each(|&leaf| {
                permuted.order_by_id(&mut slots[self.nodes[leaf as usize].ranks()])
            });
        }
    }

    fn split_level(&mut self, level: Range<usize>, threads: Threads) {
        let nodes = &self.nodes;
        self.splits.clear();
        self.splits.extend(
            level
                .filter(|&at| nodes[at].ranks.len() > LEAF_BOIDS)
                .map(|at| (at, default())),
        );
        let (mut splits, mut rest) = (
            &mut self.splits[..],
            (&mut self.items[..], &mut self.spare[..]),
        );
        let (most_batches, mut taken) = (splits.len(), 0);
        // A job is as many nodes as hold about a chunk of boids.
        let batches = std::iter::from_fn(move || {
            let first = taken;
            let count = splits
                .partition_point(|(at, _)| nodes[*at].ranks().start < first + CHUNK)
                .max(1);
            let batch = splits.take_front(count);
            taken = nodes[batch.last()?.0].ranks().end;
            Some((first, batch, rest.take_front(taken - first)))
        });
        threads.each(
            batches.take(most_batches),
            |(first, batch, (items, spare))| {
                for (at, parts) in batch {
                    let ranks = nodes[*at].ranks();
                    let local = ranks.start - first..ranks.end - first;
                    *parts = split(&nodes[*at], &mut items[local.clone()], &mut spare[local]);
                }
            },
        );
        for (at, parts) in &self.splits {
            let parts = parts.iter().filter(|part| !part.ranks.is_empty());
            // Boids on one spot cannot be parted, and stay one leaf. The root's box is loose, so it always goes on.
            if parts.clone().count() > 1 || *at == 0 {
                let first = self.nodes.len() as u32;
                self.nodes.extend(parts.cloned());
                self.nodes[*at].children = first..self.nodes.len() as u32;
            }
        }
    }

    fn list_leaves(&mut self, at: u32) {
        let children = self.nodes[at as usize].children.clone();
        if children.is_empty() {
            self.leaves.push(at);
        }
        children.for_each(|child| self.list_leaves(child));
    }

    fn leaf(&self, rank: usize) -> &Node {
        let leaf = self
            .leaves
            .partition_point(|&leaf| self.nodes[leaf as usize].ranks().end <= rank);
        &self.nodes[self.leaves[leaf] as usize]
    }

    pub fn leaf_end(&self, rank: usize) -> usize {
        self.leaf(rank).ranks().end
    }

    pub fn leaf_size(&self, rank: usize) -> f32 {
        self.leaf(rank).extent.size().max_element()
    }

    pub fn leaf_boxes(&self) -> impl Iterator<Item = Extent> {
        let leaves = self.leaves.iter().map(|&leaf| &self.nodes[leaf as usize]);
        leaves
            .filter(|leaf| !leaf.ranks.is_empty())
            .map(|leaf| leaf.extent)
    }

    pub fn near(
        &self,
        around: Extent,
        radius: f32,
        period: Option<Vec3>,
        mut visit: impl FnMut(Range<usize>),
    ) {
        let (centre, half) = (around.centre(), Vec3A::from(around.size() / 2.0));
        let within = |node: &Node| {
            // The node's half size is widened by more than the rounding of its centre.
            let halves = half + Vec3A::from(node.extent.size()) * 0.500_001;
            let apart = Vec3A::from(shortest(node.extent.centre() - centre, period)).abs();
            (apart - halves).max(Vec3A::ZERO).length_squared() <= radius * radius
        };
        let mut run = 0..0;
        self.visit_leaves(&self.nodes[0], radius / 2.0, &within, &mut |leaf| {
            if leaf.start == run.end {
                run.end = leaf.end;
            } else {
                visit(std::mem::replace(&mut run, leaf));
            }
        });
        visit(run);
    }

    /// A node no larger than `grain` is taken whole, so that a dense crowd costs no more visits than a thin one.
    fn visit_leaves(
        &self,
        node: &Node,
        grain: f32,
        within: &impl Fn(&Node) -> bool,
        visit: &mut impl FnMut(Range<usize>),
    ) {
        if node.children.is_empty() || node.extent.size().max_element() <= grain {
            return visit(node.ranks());
        }
        for child in &self.nodes[node.children.start as usize..node.children.end as usize] {
            if within(child) {
                self.visit_leaves(child, grain, within, visit);
            }
        }
    }
}

/// Sorts a node's boids by the corner of it that they are in.
fn split(node: &Node, items: &mut [Item], spare: &mut [Item]) -> [Node; 8] {
    let size = node.extent.size();
    // A thin box is not cut across its thin side, which keeps leaves compact.
    let cut = Vec3::select(
        size.cmpge(Vec3::splat(size.max_element() / 2.0)),
        node.extent.centre(),
        Vec3::INFINITY,
    );
    let corner = |item: &Item| Vec3A::from(item.position).cmpgt(cut.into()).bitmask() as usize % 8;
    let mut next = [0; 8];
    items.iter().for_each(|item| next[corner(item)] += 1);
    exclusive_prefix_sum(&mut next);
    let starts = next;
    spare.copy_from_slice(items);
    for item in &*spare {
        items[next[corner(item)]] = *item;
        next[corner(item)] += 1;
    }
    std::array::from_fn(|corner| Node {
        extent: Extent::around(
            items[starts[corner]..next[corner]]
                .iter()
                .map(|item| item.position),
        ),
        ranks: node.ranks.start + starts[corner] as u32..node.ranks.start + next[corner] as u32,
        children: 0..0,
    })
}
