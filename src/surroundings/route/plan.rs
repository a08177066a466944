//! Plans a route by fast marching: a front spreads from the goal, more slowly near walls.
//!
//! Two nodes are linked only if the line between them is clear, so a wall of any thinness bars the
//! way. For a herd the grid has one layer, and each node lies on the ground that first reached it.

use std::{cmp::Reverse, collections::BinaryHeap};

use bevy::{math::FloatPow, prelude::*};

use super::{
    flow::{Flow, MOST_TOLL, NO_WAY},
    grid::Grid,
};
use crate::{
    flock::Flock,
    model::{
        bounds::Edges,
        ground::Travel,
        math::{TINY, unit},
    },
    solids::field::Cell,
    spatial::Extent,
    surroundings::{
        collision::{least_skin, skin_at},
        ground::footing::Land,
        nearby::Nearby,
        placement::usual_margin,
        prop::Kind,
    },
};

const MOST_NODES: u32 = 1 << 18;

/// Each of a herd's nodes costs many rays.
const MOST_NODES_ON_GROUND: u32 = 1 << 16;

/// The front begins at the nodes within this many of the goal.
const FIRST_RING: i32 = 3;

const WAYS: [IVec3; 6] = [
    IVec3::X,
    IVec3::NEG_X,
    IVec3::Z,
    IVec3::NEG_Z,
    IVec3::Y,
    IVec3::NEG_Y,
];

/// All that a plan depends on.
pub(in crate::surroundings) struct Brief {
    pub flock: Flock,
    pub walls: Nearby,
    pub goal: Vec3,
}

impl PartialEq for Brief {
    fn eq(&self, other: &Self) -> bool {
        self.goal == other.goal
            && self.flock == other.flock
            && self.walls.props == other.walls.props
    }
}

#[derive(Clone, Copy)]
struct Node {
    /// Absent until the front comes beside it.
    site: Option<Site>,
    cost: f32,
    /// Along each axis, the cost of the cheaper neighbour.
    upwind: Vec3,
    /// Along each axis, the side that that is on.
    sides: Vec3,
    is_settled: bool,
}

#[derive(Clone, Copy)]
struct Site {
    place: Vec3,
    /// About how far the nearest wall is; negative in one.
    room: f32,
    /// No wall is nearer than this.
    clearance: f32,
}

struct March<'a> {
    brief: &'a Brief,
    land: Option<Land<'a>>,
    grid: Grid,
    /// Routes keep this far from walls where they can.
    berth: f32,
    nodes: Vec<Node>,
    /// A cost's bits are in its order, as it is never negative.
    front: BinaryHeap<Reverse<(u32, u32)>>,
}

impl Brief {
    pub(super) fn plan(&self) -> Flow {
        let margin = usual_margin(&self.flock);
        let is_herd = self.flock.ground.travel != Travel::Free;
        let mut extent = self.extent(margin);
        let mut most_nodes = MOST_NODES;
        if is_herd {
            extent.high.y = extent.low.y;
            most_nodes = MOST_NODES_ON_GROUND;
        }
        let grid = Grid::over(extent, margin / 8.0, most_nodes);
        let unreached = Node {
            site: None,
            cost: NO_WAY,
            upwind: Vec3::splat(NO_WAY),
            sides: Vec3::ZERO,
            is_settled: false,
        };
        let mut march = March {
            brief: self,
            land: is_herd.then(|| Land::new(&self.walls, &self.flock)),
            grid,
            berth: (margin * 0.6).max(grid.spacing * 1.5),
            nodes: vec![unreached; grid.len()],
            front: BinaryHeap::new(),
        };
        march.begin();
        march.spread();
        let nodes = march.nodes.iter().map(|node| march.cell(node));
        Flow {
            grid,
            nodes: nodes.collect(),
        }
    }

    /// The world's box. An open one takes in the goal, and walls up to twice its size.
    fn extent(&self, margin: f32) -> Extent {
        let world = &self.flock.world;
        let mut extent = Extent {
            low: world.size / -2.0,
            high: world.size / 2.0,
        };
        if world.edges == Edges::Open {
            for wall in self.walls.props.iter().filter(|it| it.kind == Kind::Solid) {
                let Extent { low, high } = wall.extent();
                let ends = (high - low).cmplt(world.size * 4.0);
                let [low, high] = [low, high].map(|end| end.clamp(-world.size, world.size));
                let [low, high] = [low, high].map(|end| Vec3::select(ends, end, Vec3::ZERO));
                extent = extent.joined(Extent { low, high });
            }
            extent = extent.joined(Extent::point(self.goal).grown(margin));
        }
        Extent {
            low: extent.low * world.axes(),
            high: extent.high * world.axes(),
        }
    }
}

impl March<'_> {
    fn begin(&mut self) {
        let mut goal = self.brief.goal;
        if let Some(land) = &self.land {
            // From well above, as a goal is often put a little under the ground.
            let found = land.ahead(goal + Vec3::Y * self.berth, Vec3::ZERO);
            let found = found.filter(|it| it.place.y < goal.y + self.berth);
            let from_the_sky =
                || land.ahead(goal.with_y(land.flock.world.size.y / 2.0), Vec3::ZERO);
            goal = found.or_else(from_the_sky).map_or(goal, |it| it.place);
        }
        let ring = -FIRST_RING..=FIRST_RING;
        let offsets = ring.clone().flat_map(|z| {
            let ring = ring.clone();
            ring.clone()
                .flat_map(move |y| ring.clone().map(move |x| IVec3::new(x, y, z)))
        });
        let middle = self.grid.nearest(goal);
        let sites = offsets.filter_map(|offset| {
            let number = self.grid.number(middle + offset)?;
            Some((
                number,
                self.site(goal, middle + offset)
                    .filter(|it| it.room > 0.0)?,
            ))
        });
        let mut sites: Vec<_> = sites.collect();
        // If none sees the goal it is in a wall, and boids come as near as they can.
        if sites
            .iter()
            .any(|(_, site)| self.is_clear(goal, site.place))
        {
            sites.retain(|(_, site)| self.is_clear(goal, site.place));
        }
        for (number, site) in sites {
            let node = &mut self.nodes[number];
            node.site = Some(site);
            node.cost = site.place.distance(goal);
            node.sides = (goal - site.place).signum();
            node.upwind = node.cost - (goal - site.place).abs();
            node.is_settled = true;
            self.front
                .push(Reverse((node.cost.to_bits(), number as u32)));
        }
    }

    fn spread(&mut self) {
        while let Some(Reverse((cost, number))) = self.front.pop() {
            let node = &mut self.nodes[number as usize];
            let Some(site) = node.site.filter(|_| cost == node.cost.to_bits()) else {
                continue;
            };
            node.is_settled = true;
            let at = self.grid.node(number as usize);
            for way in WAYS {
                self.reach(&site, f32::from_bits(cost), at + way, way);
            }
        }
    }

    /// Brings the front from a settled site to the next node along a way.
    fn reach(&mut self, from: &Site, cost: f32, to: IVec3, way: IVec3) -> Option<()> {
        let number = self.grid.number(to)?;
        let axis = way.abs().max_position();
        let node = self.nodes[number];
        if node.is_settled || node.upwind[axis] != NO_WAY {
            return None;
        }
        let site = node.site.or_else(|| self.site(from.place, to))?;
        self.nodes[number].site = Some(site);
        let is_in_the_open = from.clearance + site.clearance > self.grid.spacing;
        if site.room <= 0.0 || !(is_in_the_open || self.is_clear(from.place, site.place)) {
            return None;
        }
        let toll = 1.0.lerp(MOST_TOLL, self.narrowness(&site).squared());
        let node = &mut self.nodes[number];
        node.upwind[axis] = cost;
        node.sides[axis] = -way[axis] as f32;
        let cost = arrival(node.upwind, toll * self.grid.spacing);
        if cost < node.cost {
            node.cost = cost;
            self.front.push(Reverse((cost.to_bits(), number as u32)));
        }
        Some(())
    }

    /// Nothing if a herd cannot step there.
    fn site(&self, from: Vec3, node: IVec3) -> Option<Site> {
        let Brief { flock, walls, .. } = self.brief;
        let place = self.grid.place(node);
        if let Some(land) = &self.land {
            let place = land.step(from, (place - from).with_y(0.0)).ok()?.place;
            let is_barred = |way: &IVec3| {
                let next = land.step(place, way.as_vec3() * flock.axes() * self.berth);
                !next.is_ok_and(|next| self.is_clear(place, next.place))
            };
            let is_tight = WAYS[..4].iter().any(is_barred);
            return Some(Site {
                place,
                room: self.berth * if is_tight { 0.3 } else { 1.0 },
                clearance: 0.0,
            });
        }
        let mut site = Site {
            place,
            room: self.berth,
            clearance: self.berth,
        };
        for wall in walls.between(place - self.berth, place + self.berth) {
            site.room = site.room.min(wall.wall(place).room);
            site.clearance = site.clearance.min(wall.clearance(place));
        }
        if flock.world.edges == Edges::Steer {
            site.room = site.room.min(flock.world.room_at(place).max(TINY));
        }
        Some(site)
    }

    fn is_clear(&self, mut from: Vec3, mut to: Vec3) -> bool {
        if let Some(land) = &self.land {
            let rise = land.rise(to - from);
            if (to.y - from.y).abs() > rise {
                return false;
            }
            // Over the bumps between.
            from.y += rise / 4.0;
            to.y += rise / 4.0;
        }
        let skin = skin_at(from, least_skin(&self.brief.flock));
        self.brief
            .walls
            .cast(from, to - from, skin, |_| true)
            .is_none()
    }

    /// From 0 in the open to 1 at a wall.
    fn narrowness(&self, site: &Site) -> f32 {
        (1.0 - site.room / self.berth).clamp(0.0, 1.0)
    }

    fn cell(&self, node: &Node) -> Cell {
        let mut downhill = (node.cost - node.upwind).max(Vec3::ZERO) * node.sides;
        if self.land.is_some() {
            downhill.y = 0.0;
        }
        let narrowness = node.site.map_or(0.0, |site| self.narrowness(&site));
        Cell::new(
            node.cost,
            unit(downhill),
            ((narrowness * 6.0).ceil() as u32).min(3),
        )
    }
}

/// When a front that crosses a cell in `time` arrives, if it passed the neighbours at these times.
fn arrival(upwind: Vec3, time: f32) -> f32 {
    let mut passed = upwind.to_array();
    passed.sort_unstable_by(f32::total_cmp);
    // Counted from the first, so that the squares keep their precision.
    let [second, third] = [passed[1] - passed[0], passed[2] - passed[0]];
    let mut after = time;
    if after > second {
        after = (second + (2.0 * time * time - second * second).sqrt()) / 2.0;
    }
    if after > third {
        let sum = second + third;
        let squares = second * second + third * third - time * time;
        after = (sum + (sum * sum - 3.0 * squares).max(0.0).sqrt()) / 3.0;
    }
    passed[0] + after
}
