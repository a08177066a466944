//! A flock's look, laid out as `Look` is in `shaders/draw/boid.wgsl`.

use bevy::{prelude::*, render::render_resource::ShaderType};

use crate::{
    flock::Flock,
    model::{
        bounds::Edges,
        look::{BANK_PER_TURN, STEEPEST_BANK},
    },
};

/// A boid shorter than this many pixels is drawn as a speck.
pub(super) const SPECK_PIXELS: f32 = 3.0;

/// Animations repeat after this many steps, so that their clock keeps its precision.
const ANIMATION_STEPS: u64 = 4096;

#[derive(Clone, Default, ShaderType)]
#[cfg_attr(test, derive(Reflect))]
pub(super) struct LookUniform {
    world_from_flock: Mat4,
    palette: [Vec4; 6],
    color: Vec4,
    /// Alpha is how much of it the farthest boids take on.
    depth_color: Vec4,
    world_size: Vec3,
    wraps: u32,
    speed_colors: Vec2,
    crowded: f32,
    color_by: u32,
    palette_is_wheel: u32,
    pub has_tints: u32,
    pub shape: u32,
    is_3d: u32,
    size: f32,
    trail: f32,
    bank_per_turn: f32,
    steepest_bank: f32,
    dt: f32,
    blend: f32,
    /// From 0 to 1 over [`ANIMATION_STEPS`].
    cycle: f32,
    speck_pixels: f32,
    pub has_earlier_state: u32,
}

impl LookUniform {
    /// The value of `shape` for a game's own mesh or sprite.
    pub const CUSTOM_SHAPE: u32 = u32::MAX;

    pub fn new(flock: &Flock, transform: &GlobalTransform, step: u64, blend: f32) -> Self {
        let look = &flock.look;
        let depth_shade = if flock.is_3d() { look.depth_shade } else { 0.0 };
        let depth_color = look.depth_color.to_srgba().with_alpha(depth_shade);
        Self {
            world_from_flock: transform.to_matrix(),
            palette: look.palette.stops().map(ColorToComponents::to_vec4),
            color: look.color.to_srgba().to_vec4(),
            depth_color: depth_color.to_vec4(),
            world_size: flock.world.size,
            wraps: (flock.world.edges == Edges::Wrap).into(),
            speed_colors: flock.speed_colors().into(),
            crowded: look.crowded as f32,
            color_by: look.color_by as u32,
            palette_is_wheel: look.palette.is_wheel().into(),
            has_tints: 0,
            shape: look.shape as u32,
            is_3d: flock.is_3d().into(),
            size: look.size,
            trail: look.trail,
            bank_per_turn: look.banking * BANK_PER_TURN,
            steepest_bank: STEEPEST_BANK,
            dt: flock.dt,
            blend,
            cycle: ((step % ANIMATION_STEPS) as f32 + blend) / ANIMATION_STEPS as f32,
            speck_pixels: SPECK_PIXELS,
            has_earlier_state: 1,
        }
    }
}
