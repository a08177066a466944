//! The component that describes a flock. It gathers the settings of the model and of the rules.

pub(crate) mod boid_state;
mod color;
pub(crate) mod gait;
pub(crate) mod maneuvers;
pub(crate) mod motion;
mod sized;
pub(crate) mod state;
pub(crate) mod timing;

use bevy::prelude::*;

use self::state::FlockState;
use crate::{
    model::{
        boid_model::BoidModel,
        bounds::{Bounds, Edges},
        engine::Engine,
        flight::Flight,
        ground::{Ground, Travel},
        integrator::Integrator,
        landing::Landing,
        layers::Layers,
        look::{BANK_PER_TURN, Look},
        speed::Speed,
        start::Start,
    },
    rules::{neighbor_rule::NeighborRule, *},
    settings::{ANY, FORCE, LENGTH, SHARE, WEIGHT, range, settings},
};

pub(crate) const MOST_BOIDS: u32 = 1 << 25;
pub(crate) const MOST_NEAREST: usize = 64;

/// Declares [`Flock`], with a field for each rule in the list of `rules.rs`.
macro_rules! flock {
    ($($(#[doc = $doc:literal])+ $name:ident: $settings:ty => $rule:ident;)*) => {
        settings! {
            /// A flock: its rules, world, look and engine. Spawn it and its boids appear.
            ///
            /// ```
            /// # use bevy::prelude::*;
            /// # use bevy_murmur::prelude::*;
            /// fn setup(mut commands: Commands) {
            ///     let flock = Flock::new_2d(1280.0, 720.0).with_boids(500);
            ///     commands.spawn(flock.with_edges(Edges::Steer));
            /// }
            /// ```
            ///
            /// Any field may change at any time. A value that is out of range is logged and shows
            /// in [`FlockState::problem`], and the flock keeps its last good settings.
            ///
            /// Boids live in the flock's own space, which its `Transform` places in the game's
            /// world. Time is counted in ticks, of which a step takes [`dt`](field@Self::dt).
            /// With [`seconds`](field@Self::seconds) a tick is a second, and the flock flies alike
            /// at any rate of the [`FlockClock`](crate::FlockClock), which then sets its `dt`.
            #[derive(Component)]
            #[reflect(Component, Default)]
            #[require(Transform, FlockState)]
            #[component(map_entities = map_named_entities)]
            #[cfg_attr(feature = "render", require(Visibility))]
            #[type_path = "bevy_murmur::model::flock"]
            pub struct Flock {
                /// What reactions and filters call this flock. Flocks may share a name.
                name: String as impl Into<String> = "flock".into(), ANY;
                /// How many boids. Changing it adds boids or removes the newest.
                boids: u32 = 1000, range(0.0, MOST_BOIDS as f64).usual(0.0, 1_048_576.0);
                /// Unless 0, a new count restarts the flock, which is scaled from this count.
                sized_for: u32 = 0,
                    range(0.0, MOST_BOIDS as f64).usual(0.0, 100_000.0).unit("boids");
                /// The same seed gives the same flight.
                seed: u64 = 1, range(0.0, i64::MAX as f64);
                /// Fly alike, to the bit, on every processor and system. It is slower, and for the CPU.
                portable: bool = false, ANY;
                /// How neighbours are found.
                engine: Engine = Engine::Auto, ANY;
                /// On the GPU, the most crossings, landings and catches that a step reports.
                gpu_events: u32 = 0, range(0.0, 65_536.0).usual(0.0, 1000.0);
                /// The strongest that a rule of weight 1 can steer.
                max_force: f32 = 0.1, FORCE;
                /// How much the force limit differs between boids, as a share either way.
                force_spread: f32 = 0.0, SHARE;
                /// The fastest that a boid can turn.
                turn_rate: f32 = f32::INFINITY,
                    range(0.0, 1e6).usual(0.0, 90.0).unit("degrees/tick").or_unlimited();
                /// The width of the random turn that a step adds, or with `seconds` a second.
                noise: f32 = 0.0, range(0.0, 1000.0).usual(0.0, 6.3).unit("radians");
                /// How strongly each boid follows a slowly changing whim.
                wander: f32 = 0.0, WEIGHT;
                /// The angle around its heading in which a boid sees.
                field_of_view: f32 = 360.0, range(0.0, 360.0).unit("degrees");
                /// Heed only this many nearest others; 0 heeds all within a radius.
                nearest: u32 = 0,
                    range(0.0, MOST_NEAREST as f64).usual(0.0, 20.0).unit("boids");
                /// Heed each neighbour for one rule only, and let separation overrule the others.
                zonal: bool = false, ANY;
                /// In a bigger crowd than this, heed a fair sample of it; 0 is exact.
                crowd_limit: u32 = 0,
                    range(0.0, MOST_BOIDS as f64).usual(0.0, 1000.0).unit("boids");
                /// The radius of a boid's body, which keeps out of the others' and of walls.
                body: f32 = 0.0, LENGTH.usual(0.0, 30.0);
                /// The share of its velocity that a boid keeps over a step, or with `seconds` a second.
                inertia: f32 = 1.0, SHARE;
                /// How acceleration becomes movement.
                integrator: Integrator = Integrator::SemiImplicit, ANY;
                /// Whether a tick is a second, so that the flight does not depend on the step.
                seconds: bool = false, ANY;
                /// The time that one step takes.
                dt: f32 = 1.0, range(1e-6, 1000.0).usual(0.01, 2.0).unit("ticks");
                /// The box that the flock lives in.
                world: Bounds = Bounds::default(), ANY;
                /// How fast boids fly.
                speed: Speed = Speed::default(), ANY;
                // Separation, alignment, cohesion and the other neighbour rules.
                $(
                    $(#[doc = $doc])+
                    $name: $settings = $rule::default_settings(), ANY;
                )*
                /// Ignore boids in lower layers.
                layers: Layers = Layers::default(), ANY;
                /// Lift, drag, gravity and bank.
                flight: Flight = Flight::default(), ANY;
                /// The height that boids prefer.
                altitude: Altitude = Altitude::default(), ANY;
                /// The place that boids keep turning back to.
                roost: Roost = Roost::default(), ANY;
                /// Draws stragglers back to the flock.
                regroup: Regroup = Regroup::default(), ANY;
                /// A turn that one boid starts and the others copy.
                wheel: Maneuver = Maneuver::default(), ANY;
                /// A roll that a boid starts when it reacts to another flock, and the others copy.
                dodge: Maneuver = Maneuver::default(), ANY;
                /// Chasing in rounds of a climb, a stoop and a rest.
                hunt: Hunt = Hunt::default(), ANY;
                /// Keeps boids on the ground, or near it.
                ground: Ground = Ground::default(), ANY;
                /// How boids use perches.
                landing: Landing = Landing::default(), ANY;
                /// Where new boids appear.
                start: Start = Start::default(), ANY;
                /// How boids are drawn.
                look: Look = Look::default(), ANY;
                /// A model or sprite sheet to draw boids as.
                model: BoidModel as impl Into<BoidModel> = BoidModel::default(), ANY;
                /// Other flocks and creatures to chase, flee or avoid.
                reactions: Vec<Reaction> as impl Into<Vec<Reaction>> = Vec::new(), ANY;
                /// The name of a creature that its world keeps up with; empty for none.
                follows: String as impl Into<String> = String::new(), ANY;
            }
            only_in_code {
                /// In place of a name to follow: anything with a `Transform`.
                followed: Option<Entity> = None;
            }
            conflicts: Flock::unlimited_radius
        }

        impl Flock {
            /// The settings that all neighbour rules have, of one of them.
            pub(crate) fn rule(&self, kind: RuleKind) -> Rule {
                match kind {
                    $(RuleKind::$rule => $rule::common_settings(&self.$name),)*
                }
            }

            pub(crate) fn neighbor_rules(&self) -> NeighborRules {
                NeighborRules { $($name: $rule::new(&self.$name),)* }
            }
        }
    };
}

with_neighbor_rules!(flock);

fn map_named_entities<M: EntityMapper>(flock: &mut Flock, mapper: &mut M) {
    let of_reactions = flock.reactions.iter_mut().map(|it| &mut it.entity);
    for entity in of_reactions.chain([&mut flock.followed]).flatten() {
        *entity = mapper.get_mapped(*entity);
    }
}

impl Flock {
    /// A flat flock in a wrapping world of this size.
    pub fn new_2d(width: f32, height: f32) -> Self {
        Self::new_3d(width, height, 0.0)
    }

    /// A flock in a wrapping box of this size.
    pub fn new_3d(width: f32, height: f32, depth: f32) -> Self {
        Self::default().with_world(Bounds::default().with_size(Vec3::new(width, height, depth)))
    }

    /// Sets what happens at the world's edges.
    #[must_use]
    pub fn with_edges(mut self, edges: Edges) -> Self {
        self.world.edges = edges;
        self
    }

    /// Keeps its world, with its edges, roost and start, round a moving entity such as the player.
    /// The boids stay where they are, and keep up by themselves.
    ///
    /// Its `Transform` is moved for that, in hops of about a fiftieth of the world's shortest side.
    /// Do not make the flock the entity's child, which would drag the boids along.
    #[must_use]
    pub fn following(mut self, entity: Entity) -> Self {
        self.followed = Some(entity);
        self
    }

    /// Whether the world has depth.
    pub fn is_3d(&self) -> bool {
        self.world.is_3d()
    }

    /// Multiplied by this, a vector lies in the flock's dimensions.
    pub(crate) fn axes(&self) -> Vec3 {
        self.world.axes()
    }

    /// The axis that boids keep upright and turn about.
    pub(crate) fn up(&self) -> Vec3 {
        if self.is_3d() { Vec3::Y } else { Vec3::Z }
    }

    /// How far apart its boids perch, and how far above the perch.
    pub(crate) fn perch_spacing_and_height(&self) -> (f32, f32) {
        let least_height = (1.5 * self.body).max(self.speed.cruise * self.usual_dt() * 0.05);
        (
            self.landing.spacing.max(2.2 * self.body),
            self.landing.height.max(least_height),
        )
    }

    /// A 2D herd has none, as it can turn about only by stopping.
    #[inline(always)]
    pub(crate) fn least_speed(&self) -> f32 {
        if self.ground.travel == Travel::Free || self.is_3d() {
            self.speed.min
        } else {
            0.0
        }
    }

    /// Whether its boids lean with the ground. They carry that in place of their turn.
    pub(crate) fn leans(&self) -> bool {
        self.ground.travel == Travel::Walk && self.is_3d()
    }

    /// Whether lift, drag and gravity act on its boids.
    pub(crate) fn flies(&self) -> bool {
        self.flight.is_on() && self.ground.travel != Travel::Walk
    }

    pub(crate) fn regroups(&self) -> bool {
        self.regroup.is_on() && self.world.edges != Edges::Wrap
    }

    /// Whether its boids have a real [`bank`](crate::BoidState::bank), which takes [`Flight`] in 3D.
    pub fn has_bank(&self) -> bool {
        self.flies() && self.is_3d()
    }

    /// Whether its boids keep their smoothed turn, for drawing.
    pub(crate) fn follows_turns(&self) -> bool {
        self.look.follows_turns() && !self.leans() && !self.has_bank()
    }

    /// The roll, in radians, for each unit of a boid's [lean](boid_state::lean).
    pub(crate) fn bank_per_turn(&self) -> f32 {
        let is_real = self.leans() || self.has_bank();
        BANK_PER_TURN * if is_real { 1.0 } else { self.look.banking }
    }

    /// How far a neighbour can be. With every rule off, neighbours are still counted.
    pub(crate) fn reach(&self) -> f32 {
        let reaches = RuleKind::ALL.map(|kind| self.rule(kind).reach());
        let widest = reaches.into_iter().fold(0.0, f32::max);
        if widest > 0.0 {
            return widest;
        }
        let classic = RuleKind::ALL.into_iter().filter(|kind| kind.is_classic());
        let radii = classic.map(|kind| self.rule(kind).radius);
        radii
            .filter(|radius| radius.is_finite())
            .fold(0.0, f32::max)
    }

    /// The first rule that passes a test.
    fn find_rule(&self, test: impl Fn(Rule) -> bool) -> Option<RuleKind> {
        RuleKind::ALL
            .into_iter()
            .find(|kind| test(self.rule(*kind)))
    }

    /// A rule that has a weight but no radius.
    pub(crate) fn blind_rule(&self) -> Option<RuleKind> {
        self.find_rule(|rule| rule.radius == 0.0 && rule.weight != 0.0)
    }

    fn unlimited_radius(&self) -> Option<(String, String)> {
        if self.nearest > 0 {
            return None;
        }
        let kind = self.find_rule(|rule| rule.reach().is_infinite())?;
        let why = "is inf, which is allowed only when nearest is 1 or more";
        Some((format!("{}.radius", kind.name()), why.into()))
    }
}
