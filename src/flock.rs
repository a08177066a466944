//! The component that describes a flock.

pub(crate) mod motion;
pub(crate) mod state;

use bevy::prelude::*;

use crate::{
    flock::motion::{Integrator, Speed},
    model::{bounds::Bounds, look::Look, start::Start},
    rules::rule::{ClearView, Layers, Reaction, Rule},
    settings::{ANY, FORCE, SHARE, WEIGHT, choice, range, settings},
};

pub(crate) const MOST_BOIDS: u32 = 1 << 25;
pub(crate) const MOST_NEAREST: usize = 64;

const RULE_NAMES: [&str; 4] = ["separation", "alignment", "cohesion", "view"];

choice! {
    /// How neighbours are found. Every engine computes the same model.
    #[type_path = "bevy_murmur::model::flock"]
    pub enum Engine {
        /// The GPU for a big flock, if the GPU plugin is added and the adapter is hardware; else the grid.
        #[default]
        Auto = "auto",
        /// A uniform grid on the CPU: the fastest for most flocks.
        Grid = "grid",
        /// A quadtree or octree on the CPU: for a few tight flocks in a vast world.
        Tree = "tree",
        /// All pairs on the CPU: slow and plain, the reference for the others.
        Brute = "brute",
        /// A grid on the GPU. Boids live in buffers and are not entities.
        Gpu = "gpu",
        /// All pairs on the GPU.
        GpuBrute = "gpu-brute",
    }
}

impl Engine {
    /// Whether this engine keeps its boids on the GPU.
    pub fn is_gpu(self) -> bool {
        matches!(self, Self::Gpu | Self::GpuBrute)
    }
}

settings! {
    /// A flock: its rules, world, look and engine. Spawn it and its boids appear.
    ///
    /// Any field may change at any time. A value that is out of range is logged and shows in
    /// [`FlockState::problem`](crate::FlockState::problem), and the flock keeps its last good settings.
    ///
    /// Boids live in the flock's own space, which its `Transform` places in the game's world.
    /// Time is counted in ticks, of which a step takes [`dt`](field@Self::dt).
    #[derive(Component)]
    #[reflect(Component, Default)]
    #[require(Transform, crate::FlockState)]
    #[cfg_attr(feature = "render", require(Visibility))]
    #[type_path = "bevy_murmur::model::flock"]
    pub struct Flock {
        /// What reactions and filters call this flock. Flocks may share a name.
        name: String as impl Into<String> = "flock".into(), ANY;
        /// How many boids. Changing it adds boids or removes the newest.
        boids: u32 = 1000, range(0.0, MOST_BOIDS as f64).usual(0.0, 1_048_576.0);
        /// The same seed gives the same flight.
        seed: u64 = 1, range(0.0, i64::MAX as f64);
        /// How neighbours are found.
        engine: Engine = Engine::Auto, ANY;
        /// The strongest that a rule of weight 1 can steer.
        max_force: f32 = 0.1, FORCE;
        /// How much the force limit differs between boids, as a share either way.
        force_spread: f32 = 0.0, SHARE;
        /// The width of the random turn that each step adds.
        noise: f32 = 0.0, range(0.0, 1000.0).usual(0.0, 6.3).unit("radians");
        /// How strongly each boid follows a slowly changing whim.
        wander: f32 = 0.0, WEIGHT;
        /// The angle around its heading in which a boid sees.
        field_of_view: f32 = 360.0, range(0.0, 360.0).unit("degrees");
        /// Heed only this many nearest others; 0 heeds all within a radius.
        nearest: u32 = 0, range(0.0, MOST_NEAREST as f64).usual(0.0, 20.0).unit("boids");
        /// In a bigger crowd than this, heed a fair sample of it; 0 is exact.
        crowd_limit: u32 = 0, range(0.0, MOST_BOIDS as f64).usual(0.0, 1000.0).unit("boids");
        /// The share of its velocity that a boid keeps from step to step.
        inertia: f32 = 1.0, SHARE;
        /// How acceleration becomes movement.
        integrator: Integrator = Integrator::SemiImplicit, ANY;
        /// The time that one step takes.
        dt: f32 = 1.0, range(1e-6, 1000.0).usual(0.01, 2.0).unit("ticks");
        /// The box that the flock lives in.
        world: Bounds = Bounds::default(), ANY;
        /// How fast boids fly.
        speed: Speed = Speed::default(), ANY;
        /// Steer away from close neighbours.
        separation: Rule = Rule::new(18.0, 1.6).with_falloff(2), ANY;
        /// Fly the way that neighbours fly.
        alignment: Rule = Rule::new(40.0, 1.0), ANY;
        /// Steer towards neighbours.
        cohesion: Rule = Rule::new(40.0, 0.7), ANY;
        /// Sidestep neighbours that block the view ahead.
        view: ClearView = ClearView::default(), ANY;
        /// Ignore boids in lower layers.
        layers: Layers = Layers::default(), ANY;
        /// Where new boids appear.
        start: Start = Start::default(), ANY;
        /// How boids are drawn.
        look: Look = Look::default(), ANY;
        /// Other flocks to chase, flee or avoid.
        reactions: Vec<Reaction> as impl Into<Vec<Reaction>> = Vec::new(), ANY;
    }
    conflicts: Flock::unlimited_radius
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
    pub fn with_edges(mut self, edges: crate::model::bounds::Edges) -> Self {
        self.world.edges = edges;
        self
    }

    /// Whether the world has depth.
    pub fn is_3d(&self) -> bool {
        self.world.size.z != 0.0
    }

    /// Multiplied by this, a vector lies in the flock's dimensions.
    pub(crate) fn axes(&self) -> Vec3 {
        Vec3::new(1.0, 1.0, f32::from(self.is_3d()))
    }

    /// The axis that boids keep upright and turn about.
    pub(crate) fn up(&self) -> Vec3 {
        if self.is_3d() { Vec3::Y } else { Vec3::Z }
    }

    /// Whether its boids carry anything from step to step.
    pub(crate) fn needs_memory(&self) -> bool {
        self.integrator == Integrator::Verlet || self.look.follows_turns()
    }

    #[inline(always)]
    pub(crate) fn rules(&self) -> [&Rule; 3] {
        [&self.separation, &self.alignment, &self.cohesion]
    }

    /// The radii of separation, alignment, cohesion and view; zero for a rule that is off.
    pub(crate) fn radii(&self) -> [f32; 4] {
        let on = |radius: f32, weight: f32| if weight == 0.0 { 0.0 } else { radius };
        let [separation, alignment, cohesion] =
            self.rules().map(|rule| on(rule.radius, rule.weight));
        [
            separation,
            alignment,
            cohesion,
            on(self.view.radius, self.view.weight),
        ]
    }

    /// How far a neighbour can be. With every rule off, neighbours are still counted.
    pub(crate) fn reach(&self) -> f32 {
        let widest = self.radii().into_iter().fold(0.0, f32::max);
        let declared = self
            .rules()
            .map(|rule| rule.radius)
            .into_iter()
            .filter(|radius| radius.is_finite());
        if widest > 0.0 {
            widest
        } else {
            declared.fold(0.0, f32::max)
        }
    }

    /// A rule that has a weight but no radius.
    pub(crate) fn blind_rule(&self) -> Option<&'static str> {
        let rules = self
            .rules()
            .map(|rule| (rule.radius, rule.weight))
            .into_iter()
            .chain([(self.view.radius, self.view.weight)]);
        rules
            .zip(RULE_NAMES)
            .find(|((radius, weight), _)| *radius == 0.0 && *weight != 0.0)
            .map(|(_, name)| name)
    }

    fn unlimited_radius(&self) -> Option<(String, String)> {
        let rule = self
            .radii()
            .iter()
            .position(|radius| radius.is_infinite())
            .filter(|_| self.nearest == 0)?;
        let key = format!("{}.radius", RULE_NAMES[rule]);
        Some((
            key,
            "is inf, which is allowed only when nearest is 1 or more".into(),
        ))
    }
}
