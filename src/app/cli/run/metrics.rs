//! A flock's statistics as text: the columns of `--metrics`, and the line that sums up a run.

use std::io::{self, Write};

use bevy_murmur::{BoidState, Flock, Spacing, Statistics};

pub const HEADER: &str = "step,polarization,rotation,mean_speed,mean_neighbors,\
                          nearest_distance,groups,group_polarization";

pub fn write_row(
    out: &mut impl Write,
    step: u64,
    flock: &Flock,
    boids: &[BoidState],
) -> io::Result<()> {
    let statistics = Statistics::of(flock, boids);
    let spacing = Spacing::of(flock, boids);
    writeln!(
        out,
        "{step},{},{},{},{},{},{},{}",
        statistics.polarization,
        statistics.rotation,
        statistics.mean_speed,
        statistics.mean_neighbors,
        spacing.nearest_distance,
        spacing.groups,
        spacing.group_polarization
    )
}

pub fn summary(step: u64, flock: &Flock, boids: &[BoidState]) -> String {
    let statistics = Statistics::of(flock, boids);
    format!(
        "{} boids after {step} steps: polarization {:.3}, mean speed {:.3}, mean neighbours {:.1}",
        statistics.boids, statistics.polarization, statistics.mean_speed, statistics.mean_neighbors
    )
}
