//! Seven measures of a flock that have been taken of wild starlings, as `docs/model.md` gives them.

use std::ops::RangeInclusive;

use bevy::prelude::*;
use bevy_murmur::BoidState;

use crate::support::mean;

pub const RANGES: [(&str, RangeInclusive<f32>); 7] = [
    ("together", 0.9..=1.0),
    ("polarization", 0.93..=0.995),
    ("width", 1.9..=3.6),
    ("length", 4.0..=8.4),
    ("level", 0.8..=1.0),
    ("anisotropy", 0.65..=1.0),
    ("correlation", 0.28..=0.42),
];

/// In the order of [`RANGES`].
pub fn measure(all: &[BoidState]) -> [f32; 7] {
    let birds = largest_group(all);
    let centre = average(birds.iter().map(|bird| bird.position));
    let [thin, middle, long] = principal_axes(birds.iter().map(|bird| bird.position - centre));
    let [emptiest, ..] =
        principal_axes(offsets_to_nearest(&birds).into_iter().map(Vec3::normalize));
    let course = average(birds.iter().map(|bird| bird.velocity));
    [
        birds.len() as f32 / all.len() as f32,
        average(birds.iter().map(|bird| bird.velocity.normalize())).length(),
        middle.length() / thin.length(),
        long.length() / thin.length(),
        thin.normalize().y.abs(),
        emptiest.normalize().dot(course.normalize()).powi(2),
        correlation_reach(&birds, course),
    ]
}

pub fn average(vectors: impl Iterator<Item = Vec3> + Clone) -> Vec3 {
    [0, 1, 2]
        .map(|axis| mean(vectors.clone().map(|vector| vector[axis])))
        .into()
}

/// From the shortest, each as long as the spread along it. Found by power iteration.
fn principal_axes(points: impl Iterator<Item = Vec3> + Clone) -> [Vec3; 3] {
    let [x, y, z] = [0, 1, 2].map(|axis| average(points.clone().map(|point| point * point[axis])));
    let moments = Mat3::from_cols(x, y, z);
    let leading = |matrix: Mat3| {
        (0..500).fold(Vec3::new(0.5, 0.7, 0.3), |axis, _| {
            (matrix * axis).normalize()
        })
    };
    let long = leading(moments);
    let thin = leading(moments.inverse());
    [thin, thin.cross(long), long].map(|axis| axis * axis.dot(moments * axis).sqrt())
}

/// The birds must be in order along x.
fn offsets_to_nearest(birds: &[BoidState]) -> Vec<Vec3> {
    let nearest = |at: usize| {
        let mut best = Vec3::splat(1e9);
        let mut meet = |other: &BoidState| {
            let offset = other.position - birds[at].position;
            if offset.length_squared() < best.length_squared() {
                best = offset;
            }
            offset.x.abs() < best.length()
        };
        birds[at + 1..].iter().all(&mut meet);
        birds[..at].iter().rev().all(&mut meet);
        best
    };
    (0..birds.len()).map(nearest).collect()
}

/// In order along x. Birds are linked within four times the usual distance to a nearest neighbour.
fn largest_group(birds: &[BoidState]) -> Vec<BoidState> {
    let mut birds = birds.to_vec();
    birds.sort_by(|a, b| a.position.x.total_cmp(&b.position.x));
    let mut spacings: Vec<f32> = offsets_to_nearest(&birds)
        .into_iter()
        .map(Vec3::length)
        .collect();
    spacings.sort_by(f32::total_cmp);
    let link = 4.0 * spacings[spacings.len() / 2];

    let mut is_free = vec![true; birds.len()];
    let mut largest = Vec::new();
    while let Some(first) = is_free.iter().position(|it| *it) {
        is_free[first] = false;
        let mut group = vec![first];
        let mut visited = 0;
        while let Some(&member) = group.get(visited) {
            let place = birds[member].position;
            let ends =
                [-link, link].map(|by| birds.partition_point(|it| it.position.x < place.x + by));
            for other in ends[0]..ends[1] {
                if is_free[other] && birds[other].position.distance(place) < link {
                    is_free[other] = false;
                    group.push(other);
                }
            }
            visited += 1;
        }
        if group.len() > largest.len() {
            largest = group;
        }
    }
    largest.sort_unstable();
    largest.into_iter().map(|at| birds[at]).collect()
}

/// The distance at which birds no longer share their swerves, over the flock's length.
fn correlation_reach(birds: &[BoidState], course: Vec3) -> f32 {
    const BINS: usize = 60;
    let sample: Vec<_> = birds.iter().step_by(birds.len().div_ceil(1500)).collect();
    let mut pairs = Vec::new();
    for (at, a) in sample.iter().enumerate() {
        for b in &sample[..at] {
            let product = (a.velocity - course).dot(b.velocity - course);
            pairs.push((a.position.distance(b.position), product));
        }
    }
    let length = pairs.iter().map(|pair| pair.0).fold(0.0, f32::max);
    let mut sums = [0.0; BINS + 1];
    for (distance, product) in pairs {
        sums[(distance / length * BINS as f32) as usize] += product;
    }
    (1..=BINS).find(|bin| sums[*bin] < 0.0).unwrap_or(BINS) as f32 / BINS as f32
}
