//! Records where each vertex of a model is in each frame of its clips.
//!
//! Skins, morph targets and moving nodes all end as the same table, which the vertex shader reads
//! as a texture. In a texel, x, y and z each hold 20 bits of the position, as a share of the
//! radius, above 12 of the normal. The fourth number holds 10 bits of each part of the tangent.

use std::panic::{AssertUnwindSafe, catch_unwind};

use bevy::prelude::*;

use super::{
    body::{BODY_FROM_BEVY, Body, Vertex, turned_by},
    clips::{Clip, Clips},
    levels::Geometry,
    rig::{Rig, too_large},
};

/// WebGL2 promises no larger texture than this square.
pub(crate) const POSES_ACROSS: usize = 2048;
const MOST_TEXELS: usize = POSES_ACROSS * POSES_ACROSS;

const FRAMES_PER_SECOND: f32 = 30.0;
const MOST_FRAMES: u32 = 240;
/// A large model has fewer frames, down to this many for a clip.
const FEWEST_FRAMES: u32 = 8;

const POSITION_STEPS: f32 = ((1 << 19) - 1) as f32;

/// A model that is ready to bake.
pub(crate) struct Source {
    pub(super) rig: Rig,
    /// For each gait.
    pub clips: [Option<AnimationClip>; 4],
    pub turn: Vec3,
}

pub(crate) struct Baked {
    pub geometry: Geometry,
    pub clips: Clips,
}

impl Source {
    /// For each part of the body.
    pub fn materials(&self) -> &[Option<Handle<StandardMaterial>>] {
        &self.rig.materials
    }

    pub fn bake(&self, is_3d: bool) -> Result<Baked, String> {
        // Bevy's curves trust their file.
        let baked = catch_unwind(AssertUnwindSafe(|| self.bake_clips(is_3d)));
        baked.unwrap_or_else(|_| Err("one of its clips is damaged".into()))
    }

    fn bake_clips(&self, is_3d: bool) -> Result<Baked, String> {
        let body = self.rig.body();
        let vertices = body.vertices.len();
        // Before the slow work too.
        self.lay_out_clips(vertices)?;
        let fit = fit(&body, self.turn)?;
        let mut geometry = Geometry::new(body.transformed(&fit), is_3d);
        let clips = self.lay_out_clips(geometry.vertices.len())?;

        let mut frames = Vec::new();
        for (source, clip) in self.clips.iter().zip(clips) {
            let Some(source) = source else { continue };
            for frame in 0..clip.frames {
                let time = clip.seconds * frame as f32 / clip.frames as f32;
                let pose = self.rig.pose(source, time).into_iter();
                frames.push(Vec::from_iter(
                    pose.map(|it| Posed::of(it.transformed(&fit))),
                ));
            }
        }
        for vertex in frames.iter().flatten() {
            if !vertex.position.length().is_finite() {
                return Err("a clip has a position that is not a number".into());
            }
            geometry.radius = geometry.radius.max(vertex.position.length());
        }
        for frame in frames {
            geometry.poses.extend(geometry.origins.iter().map(|origin| {
                let position = frame[origin.position as usize].position / geometry.radius;
                Posed {
                    position,
                    ..frame[origin.normal as usize]
                }
                .texel()
            }));
        }
        Ok(Baked { geometry, clips })
    }

    fn lay_out_clips(&self, vertices: usize) -> Result<Clips, String> {
        let seconds = self
            .clips
            .each_ref()
            .map(|it| it.as_ref().map(AnimationClip::duration));
        let lay_out = |most: u32| {
            let mut first = 0;
            let clips = seconds.map(|seconds| {
                let Some(seconds) = seconds else {
                    return Clip::default();
                };
                let wanted = (seconds * FRAMES_PER_SECOND).ceil() as u32;
                let frames = wanted.max(FEWEST_FRAMES).min(most);
                first += frames;
                Clip {
                    first: first - frames,
                    frames,
                    seconds,
                }
            });
            (clips, first as usize)
        };
        let mut layouts = (FEWEST_FRAMES..=MOST_FRAMES).rev().map(lay_out);
        match layouts.find(|(_, frames)| frames * vertices <= MOST_TEXELS) {
            Some((clips, _)) => Ok(clips),
            None => Err(too_large(vertices, MOST_TEXELS / lay_out(FEWEST_FRAMES).1)),
        }
    }
}

/// From a model's space to a body's.
fn fit(body: &Body, turn: Vec3) -> Result<Mat4, String> {
    let turn = BODY_FROM_BEVY * turned_by(turn);
    let body = body.clone().transformed(&turn);
    let scale = body.scale_to_unit_length()?;
    // The origin is the boid's place, as between the feet, unless it is well outside the model.
    let extent = body.extent();
    let is_near = extent.distance_to(Vec3::ZERO) * scale < 0.25;
    let origin = if is_near { Vec3::ZERO } else { extent.centre() };
    Ok(Mat4::from_scale(Vec3::splat(scale)) * Mat4::from_translation(-origin) * turn)
}

/// What a clip moves of a vertex.
#[derive(Clone, Copy)]
struct Posed {
    position: Vec3,
    normal: Vec3,
    tangent: Vec3,
}

impl Posed {
    fn of(vertex: Vertex) -> Self {
        Self {
            position: vertex.position,
            normal: vertex.normal,
            tangent: Vec3::from_slice(&vertex.tangent),
        }
    }

    fn texel(self) -> [i32; 4] {
        let whole = |vector: Vec3, steps: f32| (vector * steps).round().as_ivec3();
        let both: IVec3 =
            (whole(self.position, POSITION_STEPS) << 12) | (whole(self.normal, 2047.0) & 0xfff);
        let tangent = (whole(self.tangent, 511.0) & 0x3ff) << IVec3::new(0, 10, 20);
        both.extend(tangent.element_sum()).into()
    }
}

impl Geometry {
    /// Where a vertex is in a baked frame, or where it stands if there is no such frame.
    pub fn position_in_frame(&self, vertex: u32, frame: u32) -> Vec3 {
        let vertex = vertex as usize;
        match self
            .poses
            .get(frame as usize * self.vertices.len() + vertex)
        {
            Some(texel) => {
                (IVec3::from_slice(texel) >> 12_i32).as_vec3() / POSITION_STEPS * self.radius
            }
            None => self.vertices[vertex].position,
        }
    }
}
