//! A flock's settings as the structs of `shaders/common.wgsl` and `shaders/react.wgsl`.

use bevy::{math::DVec3, prelude::*, render::render_resource::ShaderType};

use crate::{
    flock::{
        Flock,
        motion::{Motion, TURN_SMOOTHING},
    },
    model::integrator::Integrator,
    rules::{Reaction, RuleKind, for_each_rule, neighbor_rule::NeighborRule, wander::whim_steps},
    spatial::Sight,
    surroundings::{nearby::Nearby, walls::least_skin},
};

/// Stands for an unlimited length or speed; its square is the shaders' `FAR`.
const UNLIMITED: f32 = 1e18;

/// The scan takes blocks of this many cells, and as many blocks.
pub(super) const SCAN_BLOCK: u32 = 4096;

/// The most pairs in a step, well inside what even a small GPU does before its driver resets it.
const MOST_PAIRS: u64 = 1 << 32;

#[derive(Clone, Copy, Default, ShaderType)]
pub(super) struct Grid {
    size: Vec3,
    sees_across: u32,
    cells_per_unit: Vec3,
    side: f32,
    cells: UVec3,
    pub total: u32,
    bias: UVec3,
    pub slots: u32,
}

/// The cells that a flock of this many may have. With their end they fill whole blocks of the scan.
pub(super) fn most_cells(boids: u32) -> u32 {
    (boids / 4 * 3)
        .clamp(1, SCAN_BLOCK * SCAN_BLOCK)
        .next_multiple_of(SCAN_BLOCK)
        - 1
}

impl Grid {
    /// Cells at least `reach` wide; with none given, as wide as holds a few boids.
    pub fn new(flock: &Flock, boids: u32, reach: Option<f32>) -> Self {
        let (size, dimensions) = (
            flock.world.size.as_dvec3(),
            if flock.is_3d() { 3.0 } else { 2.0 },
        );
        let volume = size.x * size.y * if flock.is_3d() { size.z } else { 1.0 };
        let side = reach.filter(|reach| *reach > 0.0).map_or(
            (volume / f64::from(boids.max(1))).powf(1.0 / dimensions),
            f64::from,
        );
        let mut wanted = (size / side)
            .floor()
            .clamp(DVec3::ONE, DVec3::splat(f64::from(1 << 20)));
        let most = f64::from(most_cells(boids));
        // Thinner cells along x trim the ends of each run.
        wanted.x *= (most.min(boids.into()) / wanted.element_product())
            .floor()
            .clamp(1.0, 4.0);
        let mut tiles = DVec3::ONE;
        while (wanted / tiles).floor().element_product() > most {
            let widest = (wanted / tiles).max_position();
            tiles[widest] = (tiles[widest] * 1.1).ceil();
        }
        let cells = (wanted / tiles).floor().max(DVec3::ONE);
        let cells_per_unit =
            DVec3::select(size.cmpgt(DVec3::ZERO), cells * tiles / size, DVec3::ZERO).as_vec3();
        let cells = cells.as_uvec3();
        Self {
            size: flock.world.size,
            sees_across: flock.world.period().is_some().into(),
            cells_per_unit,
            side: side.min(UNLIMITED.into()) as f32,
            cells,
            total: cells.element_product(),
            bias: (1 << 29) / cells * cells,
            slots: 0,
        }
    }
}

#[derive(Clone, Copy, Default, ShaderType)]
struct Rule {
    radius_squared: f32,
    weight: f32,
    takes_mean: u32,
    response: u32,
    own: Vec4,
}

#[derive(Clone, Default, ShaderType)]
pub(super) struct Params {
    pub grid: Grid,
    rules: [Rule; RuleKind::COUNT],
    pace: Vec4,
    layer_axis: Vec3,
    layer_thickness: f32,
    bin_origin: Vec3,
    bin_starts: u32,
    bins_per_unit: Vec3,
    bin_members: u32,
    bins: UVec3,
    corners: u32,
    spread: Vec2,
    reach: f32,
    least_cosine: f32,
    crowd_limit: u32,
    most_candidates: u32,
    most_looked_at: u32,
    seed: u32,
    step: u32,
    inertia: f32,
    dt: f32,
    moves_by_new: u32,
    noise: f32,
    wander: f32,
    whim_steps: u32,
    nudge: f32,
    bounce_loss: u32,
    margin: f32,
    turn_force: f32,
    skin: f32,
    turn_smoothing: f32,
    first_removed_id: u32,
}

/// Groups of four words.
const PROP_SIZE: usize = 6;

impl Params {
    /// All that the pass which removes boids reads.
    pub fn removing_from(first_removed_id: u32) -> Self {
        Self {
            first_removed_id,
            ..default()
        }
    }

    pub fn new(flock: &Flock, step: u64, boids: u32, grid: Grid, nearby: &Nearby) -> Self {
        let (sight, speed, world) = (Sight::new(flock, step), &flock.speed, &flock.world);
        let motion = Motion::new(flock, step);
        let mut rules = [Rule::default(); RuleKind::COUNT];
        for_each_rule!(sight.rules, |kind, rule| {
            let common = sight.rule(kind);
            rules[kind as usize] = Rule {
                radius_squared: sight.radius_squared(kind).min(UNLIMITED * UNLIMITED),
                weight: common.weight,
                takes_mean: common.takes_mean().into(),
                response: common.response as u32,
                own: rule.shader_settings(),
            };
        });
        let safe_crowd = (MOST_PAIRS / u64::from(boids.max(1))).clamp(1024, 1 << 26) as u32;
        let most_looked_at = sight.most_candidates().try_into().unwrap_or(u32::MAX);
        let (axis, layer_thickness) = sight.layers.unwrap_or((0, 1.0));
        let corners = nearby.props.len() * PROP_SIZE;
        let bin_starts = (corners + nearby.corners.len()) * 4;
        Self {
            grid,
            rules,
            pace: Vec4::new(
                speed.min,
                speed.cruise,
                speed.max.min(UNLIMITED),
                flock.max_force,
            ),
            layer_axis: Vec3::AXES[axis],
            layer_thickness,
            bin_origin: nearby.bins.origin,
            bin_starts: bin_starts as u32,
            bins_per_unit: nearby.bins.per_unit,
            bin_members: (bin_starts + nearby.bins.starts.len()) as u32,
            bins: nearby.bins.counts,
            corners: corners as u32,
            spread: Vec2::new(speed.spread, flock.force_spread),
            reach: sight.reach.min(UNLIMITED),
            least_cosine: sight.least_cosine.unwrap_or(-1.0),

            crowd_limit: if flock.crowd_limit == 0 {
                safe_crowd
            } else {
                flock.crowd_limit.min(safe_crowd)
            },
            most_candidates: (safe_crowd * 4).min(most_looked_at),
            most_looked_at,
            seed: motion.random.seed,
            step: motion.random.step,
            inertia: flock.inertia,
            dt: flock.dt,
            moves_by_new: (flock.integrator == Integrator::SemiImplicit).into(),
            noise: flock.noise,
            wander: flock.wander,
            whim_steps: whim_steps(flock.dt),
            nudge: motion.least_nudge(),
            bounce_loss: world.bounce_loss.into(),
            margin: world.margin,
            turn_force: world.turn_force,
            skin: least_skin(flock),
            turn_smoothing: TURN_SMOOTHING,
            first_removed_id: 0,
        }
    }
}

/// Props, the corners of paths and the bins, as `shaders/surroundings/` reads them.
pub(super) fn pack_surroundings(nearby: &Nearby) -> Vec<u32> {
    let bits = |floats: Vec4| floats.to_array().map(f32::to_bits);
    let props = nearby
        .props
        .iter()
        .flat_map(|prop| -> [[u32; 4]; PROP_SIZE] {
            [
                bits(prop.centre.extend(0.0)),
                bits(prop.rotation.into()),
                bits(prop.form.numbers()),
                bits(prop.direction.extend(prop.strength)),
                bits(Vec4::new(
                    prop.reach.min(UNLIMITED),
                    prop.falloff,
                    prop.inner,
                    0.0,
                )),
                [prop.kind as u32, prop.form.code(), prop.first, prop.corners],
            ]
        });
    let corners = nearby.corners.iter().map(|corner| bits(corner.extend(0.0)));
    let mut words: Vec<u32> = props.chain(corners).flatten().collect();
    words.extend(nearby.bins.starts.iter().chain(&nearby.bins.members));
    words.resize(words.len().next_multiple_of(4), 0);
    words
}

#[derive(Clone, Default, ShaderType)]
pub(super) struct ReactionParams {
    theirs_from_ours: Mat4,
    ours_from_theirs: Mat4,
    their_grid: Grid,
    their_axes: Vec3,
    their_radius: f32,
    radius: f32,
    weight: f32,
    attitude: u32,
    is_first: u32,
}

impl ReactionParams {
    /// False if either flock is scaled to nothing.
    pub fn is_sound(&self) -> bool {
        self.theirs_from_ours.is_finite() && self.ours_from_theirs.is_finite()
    }

    pub fn aimed(&self, their_grid: Grid, is_first: bool) -> Self {
        Self {
            their_grid,
            is_first: is_first.into(),
            ..*self
        }
    }

    pub fn new(reaction: &Reaction, ours: &Nearby, theirs: &Nearby, their_flock: &Flock) -> Self {
        let there = ours.to_space_of(theirs);
        Self {
            theirs_from_ours: there.into(),
            ours_from_theirs: theirs.to_space_of(ours).into(),
            their_axes: their_flock.axes(),
            their_radius: reaction.radius * there.x_axis.length(),
            radius: reaction.radius,
            weight: reaction.weight,
            attitude: reaction.attitude as u32,
            ..default()
        }
    }
}
