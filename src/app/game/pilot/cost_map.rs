//! The cost of the safest way to a roost from each place in a level.
//!
//! The world is cut into cells, which cost more to cross the nearer they are to a wall or a
//! danger. Dijkstra's algorithm spreads out from the roost, and the way home is then downhill.

use std::{cmp::Reverse, collections::BinaryHeap, iter::successors};

use bevy::{math::Affine3A, prelude::*};
use bevy_murmur::{Place, Region};

use crate::app::game::{land::Land, level::Level};

const CELL: f32 = 20.0;

pub struct CostMap {
    /// The middle of the first cell.
    low: Vec3,
    cells: IVec3,
    costs: Vec<f32>,
}

impl CostMap {
    pub fn new(level: &Level, roost: Vec3) -> Self {
        // In a valley the light keeps its height, so one layer of cells does.
        let axes = Vec3::new(1.0, level.valley().is_none().into(), 1.0);
        let size = level.scene.flock.world.size * axes;
        let cells = (size / CELL).as_ivec3().max(IVec3::ONE);
        let mut map = Self {
            low: -size / 2.0 + Vec3::splat(CELL / 2.0).min(size),
            cells,
            costs: vec![f32::INFINITY; cells.element_product() as usize],
        };
        let hazards = Hazards::new(level, roost);
        let weights: Vec<f32> = (0..cells.element_product())
            .map(|index| level.hold_light(map.position(cell_at(index, cells))))
            .map(|point| hazards.weight_at(point))
            .collect();
        map.spread_from(roost, &weights);
        map
    }

    fn spread_from(&mut self, roost: Vec3, weights: &[f32]) {
        // The bits of floats that are not negative sort as the floats do.
        let entry = |cost: f32, cell: IVec3| (Reverse(cost.to_bits()), cell.to_array());
        let mut open = BinaryHeap::from([entry(0.0, self.cell(roost))]);
        while let Some((Reverse(cost), cell)) = open.pop() {
            let cost = f32::from_bits(cost);
            let cell = IVec3::from(cell);
            let index = self.index(cell);
            if cost >= self.costs[index] {
                continue;
            }
            self.costs[index] = cost;
            for next in self.around(cell) {
                if self.cost(next).is_infinite() {
                    let length = (next - cell).as_vec3().length() * CELL;
                    open.push(entry(cost + length * weights[self.index(next)], next));
                }
            }
        }
    }

    pub fn cost_at(&self, point: Vec3) -> f32 {
        self.cost(self.cell(point)).min(6000.0)
    }

    /// The point about this far along the way home.
    pub fn ahead_of(&self, point: Vec3, distance: f32) -> Vec3 {
        let downhill = |cell: &IVec3| {
            self.around(*cell)
                .min_by(|a, b| self.cost(*a).total_cmp(&self.cost(*b)))
        };
        let start = self.cell(point);
        let point = point.with_y(if self.cells.y == 1 { 0.0 } else { point.y });
        successors(Some(start), downhill)
            .take(12)
            .map(|cell| self.position(cell))
            .take_while(|position| position.distance(point) < distance + CELL / 2.0)
            .last()
            .unwrap_or(point)
    }

    fn cost(&self, cell: IVec3) -> f32 {
        self.costs[self.index(cell)]
    }

    fn cell(&self, point: Vec3) -> IVec3 {
        let nearest = ((point - self.low) / CELL).round().as_ivec3();
        nearest.clamp(IVec3::ZERO, self.cells - 1)
    }

    fn position(&self, cell: IVec3) -> Vec3 {
        self.low + cell.as_vec3() * CELL
    }

    fn index(&self, cell: IVec3) -> usize {
        ((cell.z * self.cells.y + cell.y) * self.cells.x + cell.x) as usize
    }

    /// A cell and those that touch it.
    fn around(&self, cell: IVec3) -> impl Iterator<Item = IVec3> {
        (0..27)
            .map(move |index| cell + cell_at(index, IVec3::splat(3)) - 1)
            .filter(|next| next.min_element() >= 0 && next.cmplt(self.cells).all())
    }
}

fn cell_at(index: i32, cells: IVec3) -> IVec3 {
    IVec3::new(
        index % cells.x,
        index / cells.x % cells.y,
        index / (cells.x * cells.y),
    )
}

/// What to keep away from.
struct Hazards<'a> {
    land: Option<&'a Land>,
    world: Vec3,
    walls: Vec<PosedRegion>,
    dangers: Vec<PosedRegion>,
}

struct PosedRegion {
    region: Region,
    local_from_world: Affine3A,
}

impl<'a> Hazards<'a> {
    fn new(level: &'a Level, roost: Vec3) -> Self {
        let scene = &level.scene;
        let mut walls = Vec::new();
        for obstacle in &scene.obstacles {
            walls.extend(sweep(obstacle.item.region, obstacle.place));
        }
        let mut dangers = Vec::new();
        for zone in &scene.zones {
            dangers.extend(sweep(zone.item.region, zone.place));
        }
        for body in level.land().into_iter().flat_map(Land::bodies) {
            let moments = if body.spin == 0.0 { 1 } else { 12 };
            let posed = (0..moments).map(|moment| PosedRegion {
                region: body.region,
                local_from_world: body.transform_at(moment * 17).compute_affine().inverse(),
            });
            if body.is_danger {
                &mut dangers
            } else {
                &mut walls
            }
            .extend(posed);
        }
        for other in &level.plan.roosts {
            if other.position.0 != roost {
                dangers.push(PosedRegion {
                    region: Region::sphere(other.radius),
                    local_from_world: Affine3A::from_translation(-other.position.0),
                });
            }
        }
        Self {
            land: level.land(),
            world: scene.flock.world.size,
            walls,
            dangers,
        }
    }

    /// In a valley only a cliff counts, as the ground is always near.
    fn to_ground(&self, point: Vec3) -> f32 {
        let Some(land) = self.land else {
            return f32::MAX;
        };
        let under = land.height(point.xz());
        let distance = |offset: Vec2| {
            let height = land.height(point.xz() + offset);
            if !land.is_valley() {
                Vec2::new(offset.x, (point.y - height).max(0.0)).length()
            } else if (height - under).abs() > offset.length() {
                offset.length() - CELL
            } else {
                f32::MAX
            }
        };
        let ways: &[Vec2] = if land.is_valley() {
            &Vec2::AXES
        } else {
            &[Vec2::X]
        };
        let offsets =
            (-6..=6).flat_map(|step| ways.iter().map(move |way| *way * step as f32 * CELL));
        offsets.map(distance).fold(f32::MAX, f32::min)
    }

    /// The cost of going a unit of length here.
    fn weight_at(&self, point: Vec3) -> f32 {
        let to_edges = self.world / 2.0 - point.abs();
        let to_edge = if self.world.z > 0.0 {
            to_edges
                .xz()
                .min_element()
                .min(self.world.y / 2.0 - point.y)
        } else {
            to_edges.truncate().min_element()
        };
        let to_wall = clearance(&self.walls, point).min(self.to_ground(point));
        let to_danger = clearance(&self.dangers, point).max(0.0);
        let fear = |distance: f32, within: f32| (1.0 - distance / within).max(0.0).powi(2);
        let blocked = if to_wall < 4.0 { 500.0 } else { 0.0 };
        1.0 + 6.0 * fear(to_wall.min(to_edge), 110.0) + 40.0 * fear(to_danger, 230.0) + blocked
    }
}

/// A region that moves is taken to be everywhere that it goes.
fn sweep(region: Region, place: Place) -> impl Iterator<Item = PosedRegion> {
    let is_still = place.spin == 0.0 && place.sway == Vec3::ZERO;
    let moments = if is_still { 1 } else { 60 };
    (0..moments).map(move |moment| PosedRegion {
        region,
        local_from_world: place.transform(moment * 23).compute_affine().inverse(),
    })
}

fn clearance(regions: &[PosedRegion], point: Vec3) -> f32 {
    let distance = |posed: &PosedRegion| {
        posed
            .region
            .distance(posed.local_from_world.transform_point3(point))
    };
    regions.iter().map(distance).fold(f32::MAX, f32::min)
}
