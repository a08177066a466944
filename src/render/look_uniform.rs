//! A flock's look, laid out as `Look` is in `shaders/draw/look.wgsl`.

use bevy::{math::DVec3, prelude::*, render::render_resource::ShaderType};

use super::appearance::Appearance;
use crate::{
    flock::{
        Flock,
        gait::{ANIMATION_STEPS, FASTEST_STRIDE},
    },
    geometry::{
        built_in::CLOSE_PIXELS,
        clips::Clip,
        levels::{MOST_LEVELS, SHADOW_PIXELS},
    },
    model::{
        boid_model::Bend,
        bounds::Edges,
        look::{BANK_PER_TURN, STEEPEST_BANK},
        math::TINY,
        silhouette::Silhouette,
    },
};

/// A boid shorter than this many pixels is drawn as a speck.
pub(super) const SPECK_PIXELS: f32 = 3.0;

/// A mesh cannot be blended, so it shrinks as its speck fades in, over this many pixels either way.
pub(super) const SPECK_FADE: f32 = 1.0;

/// When and where a flock is drawn.
#[derive(Clone, Copy, Default)]
pub(super) struct Moment {
    pub transform: GlobalTransform,
    pub hopped: DVec3,
    pub step: u64,
    /// How far through that step, from 0 to 1.
    pub blend: f32,
}

impl Moment {
    /// Its place, for boids that are in the space of a later moment.
    fn transform_for(&self, later: &Self) -> Mat4 {
        self.transform.to_matrix() * Mat4::from_translation((later.hopped - self.hopped).as_vec3())
    }

    /// Zero if the flock has been restarted since.
    fn steps_since(&self, before: &Self) -> f32 {
        let steps = self.step.checked_sub(before.step);
        steps.map_or(0.0, |steps| steps as f32 + self.blend - before.blend)
    }
}

#[derive(Clone, Default, ShaderType)]
#[cfg_attr(test, derive(Reflect))]
pub(super) struct LookUniform {
    world_from_flock: Mat4,
    previous_world_from_flock: Mat4,
    palette: [Vec4; 6],
    color: Vec4,
    /// Alpha is how much of it the farthest boids take on.
    depth_color: Vec4,
    /// For each gait: its first frame, its number of frames, and how often it loops in a cycle.
    clips: [Vec4; 4],
    /// The lengths in pixels that each level of detail is for, in x and y.
    levels: [Vec4; MOST_LEVELS],
    world_size: Vec3,
    wraps: u32,
    areas: Vec3,
    radius: f32,
    speck_color: Vec3,
    tint: f32,
    speck_emission: Vec3,
    shadow_bias: f32,
    speed_colors: Vec2,
    sheet: UVec2,
    /// Where strides and efforts start in their buffer.
    pub gait_columns: UVec2,
    pub has_gaits: u32,
    /// How many texels a baked frame has; 0 if there are none.
    posed_vertices: u32,
    cruise: f32,
    fastest_stride: f32,
    cycle_steps: f32,
    crowded: f32,
    hardest_turn: f32,
    color_by: u32,
    palette_is_wheel: u32,
    pub has_tints: u32,
    shape: u32,
    bend: u32,
    is_3d: u32,
    /// Whether an unlit body gets a little shade all the same.
    is_shaded: u32,
    pub mesh_flags: u32,
    size: f32,
    trail: f32,
    bank_per_turn: f32,
    steepest_bank: f32,
    /// The turn in a step for each unit of a boid's lean.
    turn_per_lean: f32,
    /// Zero without flight.
    effort_per_speed: f32,
    /// Whether a speck is as dark as the area that it shows, even if it is no mesh.
    has_bank: u32,
    dt: f32,
    usual_steps: f32,
    blend: f32,
    /// Since the last frame.
    elapsed_steps: f32,
    /// From 0 to 1 over [`ANIMATION_STEPS`].
    cycle: f32,
    speck_pixels: f32,
    speck_fade: f32,
    close_pixels: f32,
    shadow_pixels: f32,
    pub has_earlier_state: u32,
}

impl LookUniform {
    /// The value of `shape` for a game's own mesh, sprite or model.
    const CUSTOM_SHAPE: u32 = u32::MAX;

    pub fn new(
        flock: &Flock,
        Appearance { figure, surface }: &Appearance,
        [before, now]: [Moment; 2],
        steps_per_second: f32,
        finest_level: usize,
    ) -> Self {
        let Flock { look, model, .. } = flock;
        let geometry = &figure.geometry;
        let depth_shade = if flock.is_3d() { look.depth_shade } else { 0.0 };
        let depth_color = look.depth_color.to_srgba().with_alpha(depth_shade);
        let usual_steps = flock.usual_steps();
        let usual_rate = (steps_per_second * usual_steps).max(1e-3);
        let cycle_seconds = ANIMATION_STEPS / usual_rate * model.rate;
        let played = (now.step as f64 + f64::from(now.blend)) * f64::from(usual_steps);
        let mut levels = [Vec4::ZERO; MOST_LEVELS];
        for (level, pixels) in levels.iter_mut().zip(geometry.lengths(finest_level)) {
            *level = Vec4::new(pixels.start, pixels.end.min(f32::MAX), 0.0, 0.0);
        }
        let bend = match figure.shape {
            Some(Silhouette::Bird | Silhouette::Bat) => Bend::Flap,
            Some(Silhouette::Fish) => Bend::Swim,
            Some(_) => Bend::None,
            None => model.bend,
        };
        let is_sheet = figure.image.is_some() && figure.plays_clips();
        let is_posed = !geometry.poses.is_empty();
        Self {
            world_from_flock: now.transform.to_matrix(),
            previous_world_from_flock: before.transform_for(&now),
            palette: look.palette.stops().map(ColorToComponents::to_vec4),
            color: look.color.to_srgba().to_vec4(),
            depth_color: depth_color.to_vec4(),
            clips: figure.clips.map(|clip| looped(clip, cycle_seconds)),
            levels,
            world_size: flock.world.size,
            wraps: (flock.world.edges == Edges::Wrap).into(),
            areas: geometry.areas,
            radius: geometry.radius,
            speck_color: surface.as_ref().map_or(Vec3::ONE, |it| it.color),
            tint: if figure.is_from_file { model.tint } else { 1.0 },
            speck_emission: surface.as_ref().map_or(Vec3::ZERO, |it| it.emission),
            shadow_bias: geometry.shadow_bias,
            speed_colors: flock.speed_colors().into(),
            sheet: if is_sheet {
                UVec2::new(model.columns, model.rows)
            } else {
                UVec2::ONE
            },
            posed_vertices: if is_posed {
                geometry.vertices.len() as u32
            } else {
                0
            },
            cruise: flock.speed.cruise,
            fastest_stride: FASTEST_STRIDE,
            cycle_steps: ANIMATION_STEPS,
            crowded: look.crowded as f32,
            hardest_turn: flock.hardest_turn(),
            color_by: look.color_by as u32,
            palette_is_wheel: look.palette.is_wheel().into(),
            shape: figure
                .shape
                .map_or(Self::CUSTOM_SHAPE, |shape| shape as u32),
            bend: bend as u32,
            is_3d: flock.is_3d().into(),
            is_shaded: (flock.is_3d()
                && !look.lit
                && surface.as_ref().is_none_or(|it| it.is_plain))
            .into(),
            size: figure.length(look),
            trail: look.trail / flock.step_length(),
            bank_per_turn: flock.bank_per_turn(),
            steepest_bank: STEEPEST_BANK,
            turn_per_lean: turn_per_lean(flock),
            effort_per_speed: if flock.flies() {
                flock.flight.effort_per_speed()
            } else {
                0.0
            },
            has_bank: flock.has_bank().into(),
            dt: flock.dt,
            usual_steps,
            blend: now.blend,
            elapsed_steps: now.steps_since(&before),
            cycle: (played / f64::from(ANIMATION_STEPS)).fract() as f32,
            speck_pixels: SPECK_PIXELS,
            speck_fade: SPECK_FADE,
            close_pixels: CLOSE_PIXELS,
            shadow_pixels: SHADOW_PIXELS,
            has_earlier_state: 1,
            ..default()
        }
    }
}

/// A bird that is banked a little turns by its lift, and as much again by its steering.
fn turn_per_lean(flock: &Flock) -> f32 {
    if !flock.has_bank() {
        return flock.usual_steps();
    }
    2.0 * BANK_PER_TURN * flock.flight.gravity * flock.dt / flock.speed.cruise.max(TINY)
}

/// A clip loops a whole number of times in a cycle, so that nothing jumps when that restarts.
fn looped(clip: Clip, cycle_seconds: f32) -> Vec4 {
    let is_moving = clip.seconds > 0.0 && cycle_seconds > 0.0;
    let loops = if is_moving {
        (cycle_seconds / clip.seconds).round().clamp(1.0, 1e6)
    } else {
        0.0
    };
    Vec4::new(clip.first as f32, clip.frames as f32, loops, 0.0)
}
