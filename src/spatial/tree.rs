//! A quadtree or octree, built a level at a time in one reused pool of nodes.
//!
//! A node splits at the centre of the box that just holds its boids, so empty space costs no
//! levels. Flat boids never differ in z, which makes the octree a quadtree.
//!
//! A split is a counting sort of the node's boids by octant, within the node's own ranks. So every
//! node is one run of ranks, and the nodes of a level can be split on different threads.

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

/// A boid while it is being sorted.
#[derive(Clone, Copy, Default)]
struct Item {
    position: Vec3,
    slot: u32,
}

#[derive(Clone, Default)]
struct Node {
    extent: Extent,
    ranks: Range<u32>,
    /// Places in [`Tree::nodes`]. Empty for a leaf.
    children: Range<u32>,
}

impl Node {
    fn ranks(&self) -> Range<usize> {
        self.ranks.start as usize..self.ranks.end as usize
    }
}

/// A node that is being split.
struct Split {
    /// Its place in [`Tree::nodes`].
    parent: usize,
    octants: [Node; 8],
}

#[derive(Default)]
pub(super) struct Tree {
    /// Level by level, from the root.
    nodes: Vec<Node>,
    /// By rank, once the tree is built.
    items: Vec<Item>,
    /// Holds a node's items while they are sorted.
    scratch: Vec<Item>,
    /// Those of the level that is being built, in rank order.
    splits: Vec<Split>,
    /// The leaves' places in `nodes`, in rank order.
    leaves: Vec<u32>,
}

impl Tree {
    /// Fills `slots` in order of leaf. `extent` holds every boid.
    pub fn rebuild(
        &mut self,
        permuted: Permuted,
        extent: Extent,
        slots: &mut [u32],
        threads: Threads,
    ) {
        self.load_items(permuted, threads);
        self.reset_to_root(extent);
        let mut level = 0..1;
        for _ in 0..MOST_LEVELS {
            self.split_level(level.clone(), threads);
            level = level.end..self.nodes.len();
        }
        self.list_leaves(0);
        self.store_slots(slots, threads);
        if permuted.ids.is_some() {
            for leaf in self.leaves() {
                permuted.order_by_id(&mut slots[leaf.ranks()]);
            }
        }
    }

    /// Lists the boids in order of row.
    fn load_items(&mut self, permuted: Permuted, threads: Threads) {
        let entries = permuted.entries;
        self.items.resize(entries.len(), default());
        self.scratch.resize(entries.len(), default());
        let pieces = self.items.as_mut_slice().pieces(entries.len(), CHUNK);
        threads.each(pieces, |(first_row, items)| {
            let slots = (first_row as u32..).map_while(|row| permuted.permutation.slot(row));
            for (item, slot) in items.iter_mut().zip(slots) {
                *item = Item {
                    position: entries[slot].position,
                    slot: slot as u32,
                };
            }
        });
    }

    fn reset_to_root(&mut self, extent: Extent) {
        let count = self.items.len();
        self.nodes.clear();
        self.splits.clear();
        self.leaves.clear();
        // Room for all but contrived flocks, so that the pool does not grow as a flock changes
        // shape.
        self.nodes.reserve(count / 3 + 16);
        self.leaves.reserve(count / 3 + 16);
        self.splits.reserve(count / LEAF_BOIDS + 1);
        self.nodes.push(Node {
            extent,
            ranks: 0..count as u32,
            children: 0..0,
        });
    }

    /// Splits the nodes of a level that are too full, and appends the next level.
    fn split_level(&mut self, level: Range<usize>, threads: Threads) {
        let nodes = &self.nodes;
        let too_full = level.filter(|&at| nodes[at].ranks.len() > LEAF_BOIDS);
        self.splits.clear();
        self.splits.extend(too_full.map(|parent| Split {
            parent,
            octants: default(),
        }));
        let batches = batches(nodes, &mut self.splits, &mut self.items, &mut self.scratch);
        threads.each(batches, |batch| batch.split(nodes));
        for split in &self.splits {
            let children = split.octants.iter().filter(|node| !node.ranks.is_empty());
            // Boids on one spot cannot be parted, and stay one leaf. The root's box is loose, so it
            // always goes on.
            if children.clone().count() > 1 || split.parent == 0 {
                let first = self.nodes.len() as u32;
                self.nodes.extend(children.cloned());
                self.nodes[split.parent].children = first..self.nodes.len() as u32;
            }
        }
    }

    fn list_leaves(&mut self, at: u32) {
        let children = self.nodes[at as usize].children.clone();
        if children.is_empty() {
            self.leaves.push(at);
        }
        for child in children {
            self.list_leaves(child);
        }
    }

    fn store_slots(&self, slots: &mut [u32], threads: Threads) {
        let pieces = (slots, &self.items[..]).pieces(self.items.len(), CHUNK);
        threads.each(pieces, |(_, (slots, items))| {
            for (slot, item) in slots.iter_mut().zip(items) {
                *slot = item.slot;
            }
        });
    }

    fn leaves(&self) -> impl Iterator<Item = &Node> {
        self.leaves.iter().map(|&leaf| &self.nodes[leaf as usize])
    }

    /// The leaf that holds `rank`.
    fn leaf(&self, rank: usize) -> &Node {
        let is_before = |&leaf: &u32| self.nodes[leaf as usize].ranks().end <= rank;
        let leaf = self.leaves[self.leaves.partition_point(is_before)];
        &self.nodes[leaf as usize]
    }

    pub fn leaf_end(&self, rank: usize) -> usize {
        self.leaf(rank).ranks().end
    }

    pub fn leaf_size(&self, rank: usize) -> f32 {
        self.leaf(rank).extent.size().max_element()
    }

    pub fn leaf_boxes(&self) -> impl Iterator<Item = Extent> {
        self.leaves()
            .filter(|leaf| !leaf.ranks.is_empty())
            .map(|leaf| leaf.extent)
    }

    /// Visits runs of ranks that hold every boid within `radius` of a box.
    pub fn near(
        &self,
        around: Extent,
        radius: f32,
        period: Option<Vec3>,
        mut visit: impl FnMut(Range<usize>),
    ) {
        let centre = around.centre();
        let half = Vec3A::from(around.size() / 2.0);
        let is_near = |node: &Node| {
            // The node's half size is widened by more than the rounding of its centre.
            let halves = half + Vec3A::from(node.extent.size()) * 0.500_001;
            let apart = Vec3A::from(shortest(node.extent.centre() - centre, period)).abs();
            (apart - halves).max(Vec3A::ZERO).length_squared() <= radius * radius
        };
        // Leaves that follow one another are joined into one run.
        let mut run = 0..0;
        self.visit_leaves(&self.nodes[0], radius / 2.0, &is_near, &mut |leaf| {
            if leaf.start == run.end {
                run.end = leaf.end;
            } else {
                visit(std::mem::replace(&mut run, leaf));
            }
        });
        visit(run);
    }

    /// Visits the ranks of the leaves under `node` that are near, in order.
    ///
    /// A node no larger than `grain` is taken whole, so that a dense crowd costs no more visits
    /// than a thin one.
    fn visit_leaves(
        &self,
        node: &Node,
        grain: f32,
        is_near: &impl Fn(&Node) -> bool,
        visit: &mut impl FnMut(Range<usize>),
    ) {
        if node.children.is_empty() || node.extent.size().max_element() <= grain {
            visit(node.ranks());
            return;
        }
        for child in &self.nodes[node.children.start as usize..node.children.end as usize] {
            if is_near(child) {
                self.visit_leaves(child, grain, is_near, visit);
            }
        }
    }
}

/// One job: some splits of a level, and the items from `first_rank` to the end of the last one.
struct Batch<'a> {
    splits: &'a mut [Split],
    first_rank: usize,
    items: &'a mut [Item],
    scratch: &'a mut [Item],
}

impl Batch<'_> {
    fn split(self, nodes: &[Node]) {
        for split in self.splits {
            let node = &nodes[split.parent];
            let ranks = node.ranks();
            let in_batch = ranks.start - self.first_rank..ranks.end - self.first_rank;
            let items = &mut self.items[in_batch.clone()];
            split.octants = sort_by_octant(node, items, &mut self.scratch[in_batch]);
        }
    }
}

/// Cuts a level into jobs, each of as many nodes as hold about a chunk of boids.
fn batches<'a>(
    nodes: &'a [Node],
    mut splits: &'a mut [Split],
    mut items: &'a mut [Item],
    mut scratch: &'a mut [Item],
) -> impl Iterator<Item = Batch<'a>> {
    let most_batches = splits.len();
    let mut next_rank = 0;
    let batches = std::iter::from_fn(move || {
        let first_rank = next_rank;
        let is_in_batch = |split: &Split| nodes[split.parent].ranks().start < first_rank + CHUNK;
        let count = splits.partition_point(is_in_batch).max(1);
        let taken = splits.take_front(count);
        next_rank = nodes[taken.last()?.parent].ranks().end;
        Some(Batch {
            splits: taken,
            first_rank,
            items: items.take_front(next_rank - first_rank),
            scratch: scratch.take_front(next_rank - first_rank),
        })
    });
    // The bound lets `Threads::each` see that a level of one split, or none, needs no other thread.
    batches.take(most_batches)
}

/// A stable counting sort of a node's boids. Returns a node for each octant, empty or not.
fn sort_by_octant(node: &Node, items: &mut [Item], scratch: &mut [Item]) -> [Node; 8] {
    let size = node.extent.size();
    // A thin box is not cut across its thin side, which keeps leaves compact.
    let is_long = size.cmpge(Vec3::splat(size.max_element() / 2.0));
    let cut = Vec3::select(is_long, node.extent.centre(), Vec3::INFINITY);
    // The remainder changes nothing, but spares a bounds check.
    let octant = |item: &Item| Vec3A::from(item.position).cmpgt(cut.into()).bitmask() as usize % 8;
    let mut starts = [0; 8];
    for item in &*items {
        starts[octant(item)] += 1;
    }
    exclusive_prefix_sum(&mut starts);
    let mut ends = starts;
    scratch.copy_from_slice(items);
    for item in &*scratch {
        items[ends[octant(item)]] = *item;
        ends[octant(item)] += 1;
    }
    std::array::from_fn(|octant| {
        let start = starts[octant];
        let end = ends[octant];
        Node {
            extent: Extent::around(items[start..end].iter().map(|item| item.position)),
            ranks: node.ranks.start + start as u32..node.ranks.start + end as u32,
            children: 0..0,
        }
    })
}
