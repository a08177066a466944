//! Takes triangles from a body for as long as its surface stays where it was.
//!
//! A point is merged into a neighbour, cheapest first. The cost is its quadric error: the mean
//! squared distance from the planes that it stands for. No new point is made, so every corner
//! that is left still follows a vertex of the body through its clips.

use bevy::{
    math::{DMat4, DVec4},
    platform::collections::HashMap,
    prelude::*,
};

use super::body::{Body, area_vector};

/// A longer edge would cut across a joint.
const LONGEST_EDGE: f32 = 0.4;

/// Each pass merges points that do not touch, which is about one in six.
const MOST_PASSES: usize = 60;

#[derive(Clone, Copy)]
struct Quadric {
    planes: DMat4,
    weight: f64,
}

impl Quadric {
    const ZERO: Self = Self {
        planes: DMat4::ZERO,
        weight: 0.0,
    };

    fn of_plane(point: Vec3, normal: Vec3, weight: f32) -> Self {
        let normal = normal.normalize_or_zero();
        let plane = normal.extend(-normal.dot(point)).as_dvec4();
        let [x, y, z, w] = plane.to_array().map(|part| plane * part);
        Self {
            planes: DMat4::from_cols(x, y, z, w) * f64::from(weight),
            weight: weight.into(),
        }
    }

    fn add(&mut self, other: Self) {
        self.planes += other.planes;
        self.weight += other.weight;
    }

    fn error_at(&self, point: Vec3) -> f32 {
        let point: DVec4 = point.extend(1.0).as_dvec4();
        (point.dot(self.planes * point) / self.weight.max(1e-30)) as f32
    }
}

#[derive(Clone, Copy)]
pub(super) struct Triangle {
    pub part: usize,
    /// The vertices that it had in the body, whose normals, colours and texture it keeps.
    pub vertices: [u32; 3],
    /// The vertices in whose places its corners now are.
    pub points: [u32; 3],
}

pub(super) struct Simplifier<'a> {
    body: &'a Body,
    quadrics: Vec<Quadric>,
    pub triangles: Vec<Triangle>,
}

impl<'a> Simplifier<'a> {
    pub fn new(body: &'a Body) -> Self {
        let welded = body.welded();
        let mut triangles = Vec::new();
        for (part, own) in body.parts.iter().enumerate() {
            triangles.extend(own.triangles.iter().map(|&vertices| Triangle {
                part,
                vertices,
                points: vertices.map(|index| welded[index as usize]),
            }));
        }
        triangles.retain(Triangle::has_three_points);
        Self {
            body,
            quadrics: quadrics(body, &triangles),
            triangles,
        }
    }

    /// Goes on until any further merge would move the surface by more than this.
    pub fn simplify(&mut self, tolerance: f32) {
        for _ in 0..MOST_PASSES {
            if !self.pass(tolerance) {
                return;
            }
        }
    }

    fn place(&self, point: u32) -> Vec3 {
        self.body.vertices[point as usize].position
    }

    /// Returns whether it merged anything.
    fn pass(&mut self, tolerance: f32) -> bool {
        let mut around = vec![Vec::new(); self.quadrics.len()];
        let mut merges = Vec::new();
        for triangle in &self.triangles {
            for [a, b] in triangle.edges() {
                around[a as usize].push(triangle.points);
                for [from, to] in [[a, b], [b, a]] {
                    let error = self.quadrics[from as usize].error_at(self.place(to));
                    if error <= tolerance * tolerance {
                        merges.push((error, from, to));
                    }
                }
            }
        }
        merges.sort_by(|a, b| a.0.total_cmp(&b.0));

        let mut merged_into: Vec<Option<u32>> = vec![None; around.len()];
        let mut is_touched = vec![false; around.len()];
        for (_, from, to) in merges {
            let around = &around[from as usize];
            if is_touched[from as usize]
                || is_touched[to as usize]
                || !self.may_merge(from, to, around)
            {
                continue;
            }
            merged_into[from as usize] = Some(to);
            let quadric = self.quadrics[from as usize];
            self.quadrics[to as usize].add(quadric);
            for &point in around.as_flattened() {
                is_touched[point as usize] = true;
            }
        }

        let before = self.triangles.len();
        for point in self.triangles.iter_mut().flat_map(|it| &mut it.points) {
            *point = merged_into[*point as usize].unwrap_or(*point);
        }
        self.triangles.retain(Triangle::has_three_points);
        self.triangles.len() < before
    }

    /// Whether some triangle is left, and none flips over or grows too long.
    fn may_merge(&self, from: u32, to: u32, around: &[[u32; 3]]) -> bool {
        let longest = |[a, b, c]: [Vec3; 3]| a.distance(b).max(b.distance(c)).max(c.distance(a));
        let mut left = around.iter().filter(|it| !it.contains(&to)).peekable();
        left.peek().is_some()
            && left.all(|points| {
                let old = self.body.corners(*points);
                let new = self
                    .body
                    .corners(points.map(|it| if it == from { to } else { it }));
                area_vector(old).dot(area_vector(new)) >= 0.0
                    && longest(new) <= longest(old).max(LONGEST_EDGE)
            })
    }
}

impl Triangle {
    fn edges(&self) -> [[u32; 2]; 3] {
        let [a, b, c] = self.points;
        [[a, b], [b, c], [c, a]]
    }

    fn has_three_points(&self) -> bool {
        self.edges().iter().all(|[a, b]| a != b)
    }
}

fn quadrics(body: &Body, triangles: &[Triangle]) -> Vec<Quadric> {
    let normal_of = |triangle: &Triangle| area_vector(body.corners(triangle.points));
    let undirected = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
    let mut edge_normals: HashMap<[u32; 2], (u32, Vec3)> = HashMap::new();
    for triangle in triangles {
        for edge in triangle.edges() {
            let (count, sum) = edge_normals.entry(undirected(edge)).or_default();
            *count += 1;
            *sum += normal_of(triangle).normalize_or_zero();
        }
    }
    let mut quadrics = vec![Quadric::ZERO; body.vertices.len()];
    for triangle in triangles {
        let normal = normal_of(triangle);
        for edge in triangle.edges() {
            let [start, end] = edge.map(|point| body.vertices[point as usize].position);
            quadrics[edge[0] as usize].add(Quadric::of_plane(start, normal, normal.length()));
            // The rim of a wing could slide within its plane at no cost, so it gets one across.
            let (count, sum) = edge_normals[&undirected(edge)];
            if count == 1 || sum.length() < 0.5 {
                let along = end - start;
                let across = Quadric::of_plane(start, along.cross(normal), along.length_squared());
                for point in edge {
                    quadrics[point as usize].add(across);
                }
            }
        }
    }
    quadrics
}
