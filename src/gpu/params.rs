//! A flock's settings as the shaders' uniforms.

mod flight;
mod probe;

use bevy::{math::Affine3A, prelude::*, render::render_resource::ShaderType};

pub(super) use self::probe::ProbeParams;
use super::{
    grid::{Grid, UNLIMITED},
    props::Offsets,
};
use crate::{
    flock::{
        Flock,
        motion::{Motion, TURN_SMOOTHING},
    },
    model::integrator::Integrator,
    rules::{Reaction, RuleKind, for_each_rule, neighbor_rule::NeighborRule},
    spatial::Sight,
    surroundings::{
        collision::least_skin, nearby::Nearby, perch::stay::look_period, rest::resting_space,
    },
};

/// The most pairs of neighbours in a step of all flocks, well inside what even a small GPU does
/// before its driver resets it.
const MOST_PAIRS: u64 = 1 << 32;

/// How many candidates a search may try for each of those. Turning one down costs little.
const TRIES_PER_PAIR: u32 = 4;

/// As in `shaders/rules/rule.wgsl`.
#[derive(Clone, Copy, Default, ShaderType)]
#[cfg_attr(test, derive(Reflect))]
struct Rule {
    radius_squared: f32,
    weight: f32,
    takes_mean: u32,
    response: u32,
    own: Vec4,
    inner_squared: f32,
    least_cosine: f32,
    fade_start: f32,
    fade_slope: f32,
    weighs_border: u32,
    gives_way: u32,
}

/// As in `shaders/common.wgsl`.
#[derive(Clone, Default, ShaderType)]
#[cfg_attr(test, derive(Reflect))]
pub(super) struct Params {
    pub grid: Grid,
    rules: [Rule; RuleKind::COUNT],
    #[shader(align(16))]
    wings: flight::Flight,
    altitude: flight::Altitude,
    roost: flight::Roost,
    dodge: flight::Drill,
    wheel: flight::Drill,
    hunt: flight::Round,
    regroup: flight::Regroup,
    pace: Vec4,
    layer_axis: Vec3,
    layer_thickness: f32,
    bin_origin: Vec3,
    bin_starts: u32,
    bins_per_unit: Vec3,
    bin_members: u32,
    bins: UVec3,
    corners: u32,
    shift: Vec3,
    spread: Vec2,
    widest_turn: Vec2,
    reach: f32,
    least_cosine: f32,
    crowd_limit: u32,
    most_candidates: u32,
    pub most_work: u32,
    boids: u32,
    seed: u32,
    step: u32,
    inertia: f32,
    dt: f32,
    usual_dt: f32,
    usual_steps: f32,
    moves_by_new: u32,
    noise: f32,
    wander: f32,
    whim_steps: u32,
    nudge: f32,
    bounce_loss: u32,
    margin: f32,
    turn_force: f32,
    skin: f32,
    resting_space: f32,
    body: f32,
    height: f32,
    band: f32,
    grade: f32,
    least_upward: f32,
    flight: f32,
    rest: f32,
    alarm: f32,
    look_period: u32,
    perch_reach: f32,
    perch_spacing: f32,
    perch_height: f32,
    pub first_new_id: u32,
    turn_smoothing: f32,
    first_removed_id: u32,
    pub log_at: u32,
    pub log_room: u32,
    pub capacity: u32,
}

impl Params {
    /// All that the pass which removes boids reads.
    pub fn removing_from(first_removed_id: u32) -> Self {
        Self {
            first_removed_id,
            ..default()
        }
    }

    /// All that the pass which shifts boids reads.
    pub fn shifting(shift: Vec3) -> Self {
        Self { shift, ..default() }
    }

    /// All that a touch reads.
    pub fn logging(log_at: u32, log_room: u32) -> Self {
        Self {
            log_at,
            log_room,
            ..default()
        }
    }

    /// All that the sort reads.
    pub fn sorting(grid: Grid) -> Self {
        Self { grid, ..default() }
    }

    pub fn new(flock: &Flock, step: u64, grid: Grid, nearby: &Nearby) -> Self {
        let Flock { speed, world, .. } = flock;
        let sight = Sight::new(flock, step);
        let motion = Motion::new(flock, step);
        let mut rules = [Rule::default(); RuleKind::COUNT];
        for_each_rule!(sight.rules, |kind, rule| {
            let common = sight.rule(kind);
            let window = sight.window(kind);
            rules[kind as usize] = Rule {
                radius_squared: sight.radius_squared(kind).min(UNLIMITED * UNLIMITED),
                weight: common.weight,
                takes_mean: common.takes_mean().into(),
                response: common.response as u32,
                own: rule.shader_settings(),
                inner_squared: window.inner_squared.min(UNLIMITED * UNLIMITED),
                least_cosine: window.least_cosine,
                fade_start: window.fade_start,
                fade_slope: window.fade_slope,
                weighs_border: common.weighs_border().into(),
                gives_way: sight.gives_way(kind).into(),
            };
        });
        let (axis, layer_thickness) = sight.layers.unwrap_or((0, 1.0));
        let (perch_spacing, perch_height) = flock.perch_spacing_and_height();
        let drills = flock.drills(step);
        let offsets = Offsets::of(nearby);
        Self {
            grid,
            rules,
            wings: flight::Flight::new(flock),
            altitude: flight::Altitude::new(flock, step),
            roost: flight::Roost::new(flock),
            dodge: drills.dodge.into(),
            wheel: drills.wheel.into(),
            hunt: flight::Round::new(flock, step),
            regroup: flight::Regroup::new(flock),
            pace: Vec4::new(
                flock.least_speed(),
                speed.cruise,
                speed.max.min(UNLIMITED),
                flock.max_force,
            ),
            layer_axis: Vec3::AXES[axis],
            layer_thickness,
            bin_origin: nearby.bins.origin,
            bin_starts: offsets.bin_starts,
            bins_per_unit: nearby.bins.per_unit,
            bin_members: offsets.bin_members,
            bins: nearby.bins.counts,
            corners: offsets.corners,
            shift: Vec3::ZERO,
            spread: Vec2::new(speed.spread, flock.force_spread),
            widest_turn: motion.widest_turn().unwrap_or_default(),
            reach: sight.reach.min(UNLIMITED),
            least_cosine: sight.least_cosine.unwrap_or(-1.0),
            crowd_limit: match flock.crowd_limit {
                0 => u32::MAX,
                limit => limit,
            },
            most_candidates: sight.most_candidates().try_into().unwrap_or(u32::MAX),
            most_work: u32::MAX,
            boids: flock.boids.max(1),
            seed: motion.random.seed,
            step: motion.random.step,
            inertia: motion.inertia,
            dt: flock.dt,
            usual_dt: flock.usual_dt(),
            usual_steps: flock.usual_steps(),
            moves_by_new: (flock.integrator == Integrator::SemiImplicit).into(),
            noise: motion.noise,
            wander: flock.wander,
            whim_steps: flock.whim_steps(),
            nudge: motion.least_nudge(),
            bounce_loss: world.bounce_loss.into(),
            margin: world.margin,
            turn_force: world.turn_force,
            skin: least_skin(flock),
            resting_space: resting_space(flock),
            body: flock.body,
            height: flock.ground.height,
            band: flock.ground.band,
            grade: flock.ground.grade(),
            least_upward: flock.ground.least_upward(),
            flight: flock.landing.flight,
            rest: flock.landing.rest.min(UNLIMITED),
            alarm: flock.landing.alarm,
            look_period: look_period(flock),
            perch_reach: flock.landing.reach,
            perch_spacing,
            perch_height,
            first_new_id: 0,
            turn_smoothing: flock.smoothing(TURN_SMOOTHING),
            first_removed_id: 0,
            log_at: 0,
            log_room: 0,
            capacity: 0,
        }
    }

    /// Holds each boid to its share of the work, in a step of this many boids.
    pub fn limit_work(&mut self, boids: u64) {
        let safe_crowd = (MOST_PAIRS / boids.max(1)).clamp(1024, 1 << 26) as u32;
        self.crowd_limit = self.crowd_limit.min(safe_crowd);
        self.most_work = self.most_work.min(safe_crowd * TRIES_PER_PAIR);
        self.most_candidates = self.most_candidates.min(self.most_work);
    }
}

/// As in `shaders/surroundings/other_flocks.wgsl`.
#[derive(Clone, Default, ShaderType)]
#[cfg_attr(test, derive(Reflect))]
pub(super) struct ReactionParams {
    theirs_from_ours: Mat4,
    ours_from_theirs: Mat4,
    their_grid: Grid,
    their_axes: Vec3,
    their_radius: f32,
    radius: f32,
    weight: f32,
    attitude: u32,
    lead: u32,
    number: u32,
    most_work: u32,
}

impl ReactionParams {
    /// False if either flock is scaled to nothing.
    pub fn is_sound(&self) -> bool {
        self.theirs_from_ours.is_finite() && self.ours_from_theirs.is_finite()
    }

    pub fn aimed(&self, their_grid: Grid, number: usize, most_work: u32) -> Self {
        Self {
            their_grid,
            number: number as u32,
            most_work,
            ..*self
        }
    }

    /// Of prey to the hunters that have this reaction. It takes the way to their space.
    pub fn of_prey(reaction: &Reaction, there: Affine3A, hunters: &Flock) -> Self {
        Self {
            theirs_from_ours: there.into(),
            their_axes: hunters.axes(),
            their_radius: reaction.catch,
            ..default()
        }
    }

    /// It takes the way to their space, and the way back.
    pub fn new(reaction: &Reaction, [there, back]: [Affine3A; 2], their_flock: &Flock) -> Self {
        Self {
            theirs_from_ours: there.into(),
            ours_from_theirs: back.into(),
            their_axes: their_flock.axes(),
            their_radius: reaction.radius * there.x_axis.length(),
            radius: reaction.radius,
            weight: reaction.weight,
            attitude: reaction.attitude as u32,
            lead: reaction.lead.into(),
            ..default()
        }
    }
}
