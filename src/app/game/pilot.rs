//! Players for the tests. They see what the screen shows, five times a second, and act only through the [`Hand`].

use std::{cmp::Reverse, collections::BinaryHeap};

use bevy::prelude::*;
use bevy_murmur::{BoidState, Headless, prelude::*};

use super::{
    level::Level,
    rules::{self, CLAP_COST, Hand, LIGHT_REACH, Round},
};

const REACTION_STEPS: u64 = 12;
/// How far ahead of its birds it holds the light.
const LEAD: f32 = 60.0;
const CELL: f32 = 20.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Pilot {
    Idle,
    /// Fetches birds just as well, but leads them in a straight line and never claps.
    Straight,
    /// Leads them round walls and dangers, keeps upwind, and claps off hawks and strangers.
    Skilled,
}

pub fn play(level: Level, seed: u64, pilot: Pilot) -> Round {
    let on_gpu = level.scene.flock.engine.is_gpu();
    let mut run = Headless::with(
        FlockScene::default().with_flock(Flock::default().with_boids(0).with_name("")),
        None,
        |app| {
            app.add_plugins(rules::plugin);
            if on_gpu {
                app.add_plugins(MurmurGpuPlugin::headless().unwrap());
            }
        },
    );
    rules::begin(run.world_mut(), level.clone(), seed);
    run.advance(60);
    run.world_mut().resource_mut::<Round>().has_begun = true;
    let mut player = Player {
        maps: level
            .plan
            .roosts
            .iter()
            .map(|roost| Map::new(&level, roost.position.0))
            .collect(),
        group: None,
        is_resting: false,
        pilot,
    };
    while !run.world().resource::<Round>().is_over() {
        if pilot != Pilot::Idle {
            let hand = player.act(&mut run);
            run.world_mut().insert_resource(hand);
        }
        run.advance(REACTION_STEPS);
    }
    run.world().resource::<Round>().clone()
}

/// Up to a few hundred birds of the flocks whose names pass a test.
fn look(run: &mut Headless, wanted: impl Fn(&String) -> bool) -> Vec<BoidState> {
    let world = run.world_mut();
    for (_, mut state) in world
        .query::<(&Flock, &mut FlockState)>()
        .iter_mut(world)
        .filter(|(flock, _)| wanted(&flock.name))
    {
        state.request_snapshot();
    }
    run.edit(|_| {});
    let birds: Vec<_> = run
        .world_mut()
        .resource_mut::<Messages<bevy_murmur::Snapshot>>()
        .drain()
        .flat_map(|snapshot| snapshot.boids)
        .collect();
    birds
        .iter()
        .step_by(birds.len() / 300 * 2 + 1)
        .copied()
        .collect()
}

struct Player {
    /// One for each roost.
    maps: Vec<Map>,
    /// The middle of the birds that it is leading.
    group: Option<Vec3>,
    is_resting: bool,
    pilot: Pilot,
}

impl Player {
    fn act(&mut self, run: &mut Headless) -> Hand {
        let round = run.world().resource::<Round>().clone();
        let plan = &round.level.plan;
        // Bold birds go first, as only the others can be clapped away.
        let is_left = |name: &String| {
            round
                .tallies
                .iter()
                .any(|tally| tally.flock == *name && tally.flying * 7 > tally.total)
        };
        let roost = (0..plan.roosts.len())
            .max_by_key(|at| {
                (
                    is_left(&plan.roosts[*at].flock),
                    plan.bold.contains(&plan.roosts[*at].flock),
                )
            })
            .unwrap();
        let (name, home) = (&plan.roosts[roost].flock, plan.roosts[roost].position.0);
        let birds = look(run, |flock| flock == name);
        let around = |centre: Vec3| {
            birds
                .iter()
                .filter(move |bird| bird.position.distance(centre) < LIGHT_REACH)
        };
        let worth = |centre: Vec3| {
            around(centre).count() as f32 / (1.0 + self.maps[roost].cost_at(centre) / 900.0)
        };
        let Some(best) = birds
            .iter()
            .map(|bird| bird.position)
            .max_by(|a, b| worth(*a).total_cmp(&worth(*b)))
        else {
            return default();
        };
        let near = self
            .group
            .filter(|group| worth(*group) > worth(best) * 0.25)
            .unwrap_or(best);
        let count = around(near).count() as f32;
        let (centre, velocity) = around(near).fold((Vec3::ZERO, Vec3::ZERO), |sums, bird| {
            (
                sums.0 + bird.position / count,
                sums.1 + bird.velocity / count,
            )
        });
        self.group = Some(centre);

        let aim = if self.pilot == Pilot::Straight {
            centre.move_towards(home, LEAD)
        } else {
            self.maps[roost].ahead_of(centre, LEAD)
        };
        let blows_here = |wind: &&bevy_murmur::Placed<Influence>| {
            wind.item.push == Push::Wind && wind.place.position.distance(centre) < wind.item.reach
        };
        let upwind: Vec3 = round
            .level
            .scene
            .influences
            .iter()
            .filter(blows_here)
            .map(|wind| -wind.item.direction)
            .sum();
        let aim = if self.pilot == Pilot::Skilled {
            aim + upwind * LEAD / 2.0
        } else {
            aim
        };
        let on_course = velocity.dot((aim - centre).normalize_or_zero())
            > round.level.scene.flock.speed.cruise * 0.7;
        self.is_resting = round.energy < if self.is_resting { 0.1 } else { 0.04 };
        let shines = !self.is_resting
            && round.light.distance(aim) < 70.0
            && (!on_course || round.energy > 0.85);

        let is_skilled = self.pilot == Pilot::Skilled;
        let hawks = look(run, |flock| Some(flock) == plan.hawks.as_ref());
        let threat = hawks.iter().find(|hawk| {
            hawk.position.distance(centre) < 330.0
                && hawk.velocity.dot(centre - hawk.position) > 0.0
        });
        let rested =
            round.energy > CLAP_COST + 0.02 && round.clap.is_none_or(|(_, since)| since > 150);
        // It goes out to meet a hawk, so that the clap does not scatter its own flock.
        if let Some(hawk) = threat.filter(|_| is_skilled && rested) {
            let aim = centre + (hawk.position - centre).normalize_or_zero() * 290.0;
            return Hand {
                aim: Some(aim),
                claps: round.light.distance(aim) < 60.0,
                ..default()
            };
        }
        let strangers = look(run, |flock| plan.bold.contains(name) && flock != name);
        let strangers_follow = !round.are_wary()
            && strangers
                .iter()
                .filter(|bird| bird.position.distance(round.light) < LIGHT_REACH * 1.3)
                .count()
                > 8;
        Hand {
            aim: Some(aim),
            shines,
            claps: is_skilled && rested && strangers_follow && round.light.distance(aim) < 70.0,
            finishes: false,
        }
    }
}

/// The cost of the safest way to a roost from each place.
struct Map {
    low: Vec3,
    cells: IVec3,
    costs: Vec<f32>,
}

impl Map {
    fn new(level: &Level, roost: Vec3) -> Self {
        let (scene, size) = (&level.scene, level.scene.flock.world.size);
        let cells = (size / CELL).as_ivec3().max(IVec3::ONE);
        let mut map = Self {
            low: -size / 2.0 + Vec3::splat(CELL / 2.0).min(size),
            cells,
            costs: vec![f32::INFINITY; cells.element_product() as usize],
        };
        let sweep = |region: Region, place: bevy_murmur::Place| {
            let moments = if place.spin == 0.0 && place.sway == Vec3::ZERO {
                1
            } else {
                60
            };
            (0..moments).map(move |moment| {
                (
                    region,
                    place.transform(moment * 23).compute_affine().inverse(),
                )
            })
        };
        let walls: Vec<_> = scene
            .obstacles
            .iter()
            .flat_map(|it| sweep(it.item.region, it.place))
            .collect();
        let mut dangers: Vec<_> = scene
            .zones
            .iter()
            .flat_map(|it| sweep(it.item.region, it.place))
            .collect();
        let other_roosts = level
            .plan
            .roosts
            .iter()
            .filter(|other| other.position.0 != roost);
        dangers.extend(other_roosts.map(|other| {
            (
                Region::sphere(other.radius),
                bevy::math::Affine3A::from_translation(-other.position.0),
            )
        }));
        let toll = |point: Vec3| {
            let room = |things: &[(Region, bevy::math::Affine3A)]| {
                things
                    .iter()
                    .map(|(region, local)| region.distance(local.transform_point3(point)))
                    .fold(f32::MAX, f32::min)
            };
            let edge = (size / 2.0 - point.abs())
                .to_array()
                .into_iter()
                .take(2 + usize::from(size.z > 0.0))
                .fold(f32::MAX, f32::min);
            let fear = |room: f32, within: f32| (1.0 - room / within).max(0.0).powi(2);
            1.0 + 6.0 * fear(room(&walls).min(edge), 110.0)
                + 40.0 * fear(room(&dangers).max(0.0), 230.0)
                + if room(&walls) < 4.0 { 500.0 } else { 0.0 }
        };
        let tolls: Vec<f32> = (0..cells.element_product())
            .map(|at| {
                toll(map.place(IVec3::new(
                    at % cells.x,
                    at / cells.x % cells.y,
                    at / (cells.x * cells.y),
                )))
            })
            .collect();
        let mut open = BinaryHeap::from([(Reverse(0_f32.to_bits()), map.cell(roost).to_array())]);
        while let Some((Reverse(cost), cell)) = open.pop() {
            let (cost, cell) = (f32::from_bits(cost), IVec3::from(cell));
            let at = map.index(cell);
            if cost < map.costs[at] {
                map.costs[at] = cost;
                let next = map
                    .beside(cell)
                    .filter(|next| map.costs[map.index(*next)].is_infinite());
                open.extend(next.map(|next| {
                    (
                        Reverse(
                            (cost
                                + (next - cell).as_vec3().length() * CELL * tolls[map.index(next)])
                            .to_bits(),
                        ),
                        next.to_array(),
                    )
                }));
            }
        }
        map
    }

    fn cell(&self, point: Vec3) -> IVec3 {
        ((point - self.low) / CELL)
            .round()
            .as_ivec3()
            .clamp(IVec3::ZERO, self.cells - 1)
    }

    fn place(&self, cell: IVec3) -> Vec3 {
        self.low + cell.as_vec3() * CELL
    }

    fn index(&self, cell: IVec3) -> usize {
        ((cell.z * self.cells.y + cell.y) * self.cells.x + cell.x) as usize
    }

    fn beside(&self, cell: IVec3) -> impl Iterator<Item = IVec3> {
        (0..27)
            .map(move |at| cell + IVec3::new(at % 3, at / 3 % 3, at / 9) - 1)
            .filter(|next| next.min_element() >= 0 && next.cmplt(self.cells).all())
    }

    fn cost_at(&self, point: Vec3) -> f32 {
        self.costs[self.index(self.cell(point))].min(6000.0)
    }

    fn ahead_of(&self, point: Vec3, distance: f32) -> Vec3 {
        let downhill = |cell: &IVec3| {
            self.beside(*cell)
                .min_by(|a, b| self.costs[self.index(*a)].total_cmp(&self.costs[self.index(*b)]))
        };
        let way = std::iter::successors(Some(self.cell(point)), downhill)
            .take(12)
            .map(|cell| self.place(cell));
        way.take_while(|place| place.distance(point) < distance + CELL / 2.0)
            .last()
            .unwrap_or(point)
    }
}
