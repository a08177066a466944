//! A body at each level of detail, with a trail and a speck, ready for one pair of buffers.
//!
//! The indices run: trail, speck, and the levels from the coarsest to the finest. So one range
//! holds all that a distant flock needs.

use std::{cmp::Ordering, ops::Range};

use bevy::{platform::collections::HashMap, prelude::*};

use super::{
    body::{Body, Kind, Part, Vertex, area_vector},
    coverage,
    simplify::Simplifier,
};

const TRAIL_SEGMENTS: u32 = 5;

pub(crate) const TRAIL: Range<u32> = 0..TRAIL_SEGMENTS * 6;
pub(crate) const SPECK: Range<u32> = TRAIL.end..TRAIL.end + 3;

/// A simpler level takes over below each of these lengths in pixels, if it is much simpler.
const SIMPLER_BELOW: [f32; 3] = [128.0, 32.0, 8.0];
pub(crate) const MOST_LEVELS: usize = SIMPLER_BELOW.len() + 1;

/// How far the surface moves when a level takes over, in pixels.
const TOLERANCE: f32 = 0.25;

/// Fewer triangles than this are not worth a draw of their own.
const FEW_TRIANGLES: usize = 80;

/// A shadow has the level of a boid this many pixels long, or a coarser one.
pub(crate) const SHADOW_PIXELS: f32 = 31.0;

pub(crate) struct Level {
    /// The lengths in pixels of the boids that it is for.
    pub pixels: Range<f32>,
    /// The indices of each part.
    pub parts: Vec<Range<u32>>,
}

impl Level {
    pub fn indices(&self) -> Range<u32> {
        let parts = self.parts.iter();
        let start = parts.clone().map(|part| part.start).min();
        start.unwrap_or(0)..parts.map(|part| part.end).max().unwrap_or(0)
    }
}

/// The vertices of the body that a vertex of some level follows.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Origin {
    pub position: u32,
    pub normal: u32,
}

/// One level, before it is joined to the others.
pub(super) struct Draft {
    body: Body,
    origins: Vec<Origin>,
    /// It is for boids shorter than this many pixels.
    below: f32,
}

impl Draft {
    pub fn new(body: Body, below: f32) -> Self {
        let own = |index| Origin {
            position: index,
            normal: index,
        };
        Self {
            origins: (0..body.vertices.len() as u32).map(own).collect(),
            body,
            below,
        }
    }

    fn simplified(body: &Body, simplifier: &Simplifier, below: f32) -> Self {
        let emptied = |part: &Part| Part {
            triangles: Vec::new(),
            ..*part
        };
        let mut parts: Vec<Part> = body.parts.iter().map(emptied).collect();
        let mut origins = Vec::new();
        let mut indices = HashMap::new();
        let vertex = |index: u32| body.vertices[index as usize];
        for triangle in &simplifier.triangles {
            let corners = std::array::from_fn(|corner| {
                let own = triangle.vertices[corner];
                let point = triangle.points[corner];
                // Two vertices in one place can part in a clip.
                let has_moved = vertex(own).position != vertex(point).position;
                let origin = Origin {
                    position: if has_moved { point } else { own },
                    normal: own,
                };
                *indices.entry(origin).or_insert_with(|| {
                    origins.push(origin);
                    origins.len() as u32 - 1
                })
            });
            parts[triangle.part].triangles.push(corners);
        }
        let vertices = origins.iter().map(|origin| Vertex {
            position: vertex(origin.position).position,
            ..vertex(origin.normal)
        });
        let vertices = vertices.collect();
        Self {
            body: Body { vertices, parts },
            origins,
            below,
        }
    }
}

pub(crate) struct Geometry {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    /// From the finest to the coarsest.
    pub levels: Vec<Level>,
    /// For each part.
    pub has_tangents: Vec<bool>,
    /// For each vertex.
    pub(super) origins: Vec<Origin>,
    /// Each frame of each clip in turn, with a texel for each vertex. `bake.rs` has their form.
    pub poses: Vec<[i32; 4]>,
    /// No vertex is ever farther than this from the origin.
    pub radius: f32,
    /// Of its outlines, seen along each axis.
    pub areas: Vec3,
    /// The mean over its surface.
    pub paint: LinearRgba,
    /// How far a shadow's shape keeps back from the light, lest it darken the finer one.
    pub shadow_bias: f32,
}

impl Geometry {
    /// With as many simpler levels as are worth having.
    pub fn new(body: Body, is_3d: bool) -> Self {
        let mut drafts = Vec::new();
        let mut triangles = body.triangles().count();
        if triangles > FEW_TRIANGLES {
            let mut simplifier = Simplifier::new(&body);
            for below in SIMPLER_BELOW {
                simplifier.simplify(TOLERANCE / below);
                if (1..=triangles * 2 / 3).contains(&simplifier.triangles.len()) {
                    triangles = simplifier.triangles.len();
                    drafts.push(Draft::simplified(&body, &simplifier, below));
                }
                if triangles <= FEW_TRIANGLES {
                    break;
                }
            }
        }
        drafts.insert(0, Draft::new(body, f32::INFINITY));
        let mut geometry = Self::join(drafts, is_3d);
        let shadow = geometry.level_for(SHADOW_PIXELS).pixels.end;
        // The tolerance is a mean, and the worst place is about three times as far out.
        geometry.shadow_bias = 3.0 * TOLERANCE / shadow;
        geometry
    }

    pub fn unsimplified(body: Body, is_3d: bool) -> Self {
        Self::join(vec![Draft::new(body, f32::INFINITY)], is_3d)
    }

    /// The finest comes first.
    pub(super) fn join(drafts: Vec<Draft>, is_3d: bool) -> Self {
        let finest = &drafts[0].body;
        let distances = finest.vertices.iter().map(|it| it.position.length());
        let mut geometry = Self {
            vertices: Vec::new(),
            indices: Vec::new(),
            levels: Vec::new(),
            has_tangents: finest.parts.iter().map(|part| part.has_tangents).collect(),
            origins: Vec::new(),
            poses: Vec::new(),
            radius: distances.fold(0.0, f32::max),
            areas: coverage::areas(finest),
            paint: mean_paint(finest),
            shadow_bias: 0.0,
        };
        for body in [trail(), speck()] {
            geometry.add(&body, 0, true);
        }
        geometry.origins.resize(geometry.vertices.len(), default());
        let mut least = 0.0;
        for (level, draft) in drafts.iter().enumerate().rev() {
            let parts = geometry.add(&draft.body, level, is_3d);
            geometry.origins.extend(&draft.origins);
            let pixels = least..draft.below;
            geometry.levels.insert(0, Level { pixels, parts });
            least = draft.below;
        }
        geometry
    }

    /// Returns the indices of each part.
    fn add(&mut self, body: &Body, level: usize, is_3d: bool) -> Vec<Range<u32>> {
        let first = self.vertices.len() as u32;
        let level = level as u32;
        let vertices = body.vertices.iter().map(|it| Vertex { level, ..*it });
        self.vertices.extend(vertices);
        let mut parts: Vec<_> = body
            .parts
            .iter()
            .map(|it| it.triangles.clone())
            .enumerate()
            .collect();
        if !is_3d {
            // In 2D there is no depth test, so the highest triangles must come last.
            let height = |triangle: &[u32; 3]| body.corners(*triangle).iter().sum::<Vec3>().z;
            for (_, triangles) in &mut parts {
                triangles.sort_by(|a, b| height(a).total_cmp(&height(b)));
            }
            let top = |triangles: &[[u32; 3]]| triangles.last().map_or(0.0, height);
            parts.sort_by(|a, b| top(&a.1).total_cmp(&top(&b.1)));
        }
        let mut ranges = vec![0..0; parts.len()];
        for (part, triangles) in parts {
            let start = self.indices.len() as u32;
            let indices = triangles.as_flattened().iter();
            self.indices.extend(indices.map(|index| first + index));
            ranges[part] = start..self.indices.len() as u32;
        }
        ranges
    }

    /// The lengths in pixels that each level is for, if those before `finest` are not used.
    pub fn lengths(&self, finest: usize) -> impl Iterator<Item = Range<f32>> {
        let lengths = move |(at, level): (usize, &Level)| match at.cmp(&finest) {
            Ordering::Less => 0.0..0.0,
            Ordering::Equal => level.pixels.start..f32::INFINITY,
            Ordering::Greater => level.pixels.clone(),
        };
        self.levels.iter().enumerate().map(lengths)
    }

    pub fn is_card(&self) -> bool {
        self.vertices
            .last()
            .is_some_and(|it| it.kind == Kind::Card as u32)
    }

    pub fn level_for(&self, pixels: f32) -> &Level {
        let mut levels = self.levels.iter();
        let level = levels.find(|level| pixels >= level.pixels.start);
        level.unwrap_or(&self.levels[0])
    }
}

/// A ribbon that the shader bends: x is the age from 0 to 1, and y the side.
fn trail() -> Body {
    let joint = |joint| {
        let age = joint as f32 / TRAIL_SEGMENTS as f32;
        Vec::from([-1.0, 1.0].map(|side| Vertex::new(Kind::Trail, Vec3::new(age, side, 0.0))))
    };
    Body::from_rows(&Vec::from_iter((0..=TRAIL_SEGMENTS).map(joint)))
}

/// In pixels. It covers the square that a speck's light is spread over.
fn speck() -> Body {
    let corners = [[-1.4, -1.4], [4.0, -1.4], [-1.4, 4.0]];
    let vertices = corners.map(|[x, y]| Vertex::new(Kind::Speck, Vec3::new(x, y, 0.0)));
    Body::new(vertices.into(), vec![[0, 1, 2]])
}

fn mean_paint(body: &Body) -> LinearRgba {
    let mut sum = Vec4::ZERO;
    for triangle in body.triangles() {
        let area = area_vector(body.corners(triangle)).length();
        for index in triangle {
            let paint = Vec4::from(body.vertices[index as usize].paint);
            sum += paint.with_w(1.0) * paint.w * area;
        }
    }
    LinearRgba::from_vec4(if sum.w > 0.0 { sum / sum.w } else { Vec4::ONE })
}
