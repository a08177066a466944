//! One step of all flocks, as compute passes.

use bevy::prelude::*;

use super::{
    buffers::{Device, SAMPLE, tally_bytes},
    executor::{Dispatch, Executor},
    jobs::{FlockJob, Role},
    params::{ReactionParams, SCAN_BLOCK},
    passes::{GROUP, Pass},
    readback::Purpose,
};

/// Each runs for every flock before the next begins, as flocks read each other's sorted boids.
pub(super) const STAGES: [&str; 5] = ["count", "scan", "scatter", "react", "step"];

pub(super) struct Timer {
    queries: wgpu::QuerySet,
    resolved: wgpu::Buffer,
}

const TIMESTAMPS: u32 = STAGES.len() as u32 * 2;

impl Timer {
    pub fn new(device: &mut Device) -> Self {
        let descriptor = wgpu::QuerySetDescriptor {
            label: Some("flock"),
            ty: wgpu::QueryType::Timestamp,
            count: TIMESTAMPS,
        };
        let resolved = device.buffer(
            u64::from(TIMESTAMPS) * 8,
            wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC,
        );
        Self {
            queries: device.gpu.device.create_query_set(&descriptor),
            resolved,
        }
    }
}

/// A reaction's number, and the sorted boids and cells of the flock that it is to.
type Target = (usize, [wgpu::Buffer; 2]);

impl Executor {
    pub(super) fn step(&mut self, mut jobs: Vec<FlockJob>) {
        jobs.iter().for_each(|job| self.upload(job));
        let targets: Vec<_> = jobs
            .iter()
            .map(|job| self.aim_reactions(job, &jobs))
            .collect();
        let mut encoder = self.device.encoder();
        (
            self.device.usage.step_bytes,
            self.device.usage.step_dispatches,
        ) = (0, 0);
        for (job, targets) in jobs.iter_mut().zip(&targets) {
            job.variant.reacts = !targets.is_empty();
            let used = u64::from((job.params.grid.total + 1).next_multiple_of(SCAN_BLOCK)) * 4;
            encoder.clear_buffer(&self.flocks[&job.flock].cells, 0, Some(used));
            self.device.usage.step_bytes += used;
            if !job.zones.is_empty() {
                encoder.clear_buffer(&self.flocks[&job.flock].tallies, 0, None);
            }
        }
        // One compute pass holds them all, unless each is to be timed.
        for (at, stages) in (0..).zip(STAGES.chunks(if self.timer.is_some() {
            1
        } else {
            STAGES.len()
        })) {
            let timestamp_writes =
                self.timer
                    .as_ref()
                    .map(|timer| wgpu::ComputePassTimestampWrites {
                        query_set: &timer.queries,
                        beginning_of_pass_write_index: Some(at * 2),
                        end_of_pass_write_index: Some(at * 2 + 1),
                    });
            let mut commands = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
                label: Some("flocks"),
                timestamp_writes,
            });
            for stage in stages {
                jobs.iter()
                    .zip(&targets)
                    .for_each(|(job, targets)| self.run_stage(&mut commands, stage, job, targets));
            }
        }
        jobs.into_iter()
            .for_each(|job| self.ask_for_results(&mut encoder, job));
        if let Some(Timer { queries, resolved }) = &self.timer {
            encoder.resolve_query_set(queries, 0..TIMESTAMPS, resolved, 0);
            self.readbacks.start(
                &mut self.device,
                &mut encoder,
                (Entity::PLACEHOLDER, 0),
                Purpose::Timestamps,
                &[(resolved, 0, resolved.size())],
            );
        }
        self.device.submit(encoder);
    }

    fn upload(&mut self, job: &FlockJob) {
        let (buffers, device) = self.buffers(job.flock, matches!(job.role, Role::Mirror(_)));
        if let Role::Mirror(boids) = &job.role {
            buffers.mirror(device, boids);
        }
        if let Some(words) = &job.surroundings {
            buffers.set_surroundings(device, words);
        }
        buffers.prepare_step(
            device,
            job.params.grid.total,
            job.zones.len(),
            job.variant.verlet,
        );
        buffers.set_params(device, job.params.clone());
    }

    fn aim_reactions(&mut self, job: &FlockJob, jobs: &[FlockJob]) -> Vec<Target> {
        let present = job.reactions.iter().filter_map(|(other, reaction)| {
            Some((jobs.iter().find(|job| job.flock == *other)?, reaction))
        });
        let aim = |(at, (other, reaction)): (usize, (&FlockJob, &ReactionParams))| {
            let (buffers, device) = self.buffers(job.flock, false);
            buffers.set_reaction(device, at, &reaction.aimed(other.params.grid, at == 0));
            (
                at,
                [
                    self.flocks[&other.flock].sorted.clone(),
                    self.flocks[&other.flock].cells.clone(),
                ],
            )
        };
        present.enumerate().map(aim).collect()
    }

    fn run_stage(
        &mut self,
        commands: &mut wgpu::ComputePass,
        stage: &str,
        job: &FlockJob,
        targets: &[Target],
    ) {
        let mut run = |pass: Pass, groups, other| {
            let ((per_boid, per_cell), usage) =
                (pass.bytes_moved(job.variant.verlet), &mut self.device.usage);
            usage.step_bytes += per_boid * u64::from(self.flocks[&job.flock].slots)
                + per_cell * u64::from(job.params.grid.total);
            usage.step_dispatches += 1;
            self.dispatch(
                commands,
                Dispatch {
                    variant: job.variant,
                    other,
                    ..Dispatch::new(job.flock, pass, groups)
                },
            )
        };
        let blocks = job.params.grid.total / SCAN_BLOCK + 1;
        match (stage, &job.role) {
            ("count", _) => run(Pass::Count, None, None),
            ("scan", _) => {
                if blocks > 1 {
                    run(Pass::SumBlocks, Some(blocks - 1), None);
                }
                run(Pass::ScanBlocks, Some(blocks), None);
            }
            ("scatter", _) => run(Pass::Scatter, None, None),
            ("react", _) => targets
                .iter()
                .for_each(|target| run(Pass::React, None, Some(target))),
            (_, Role::Grid) => run(Pass::StepByGrid, None, None),
            (_, Role::AllPairs) => run(Pass::StepAllPairs, None, None),
            (_, Role::Mirror(_)) => {}
        }
    }

    fn ask_for_results(&mut self, encoder: &mut wgpu::CommandEncoder, job: FlockJob) {
        let flock = job.flock;
        let samples = job.wants_sample
            && !self
                .readbacks
                .is_pending(flock, |purpose| *purpose == Purpose::Sample);
        if samples {
            self.dispatch(
                &mut encoder.begin_compute_pass(&default()),
                Dispatch::new(flock, Pass::PickSample, Some(SAMPLE / GROUP)),
            );
        }
        let Some(buffers) = self.flocks.get_mut(&flock) else {
            return;
        };
        let owner = (flock, buffers.generation);
        if samples {
            let size = if buffers.slots == 0 {
                0
            } else {
                buffers.sample.size()
            };
            self.readbacks.start(
                &mut self.device,
                encoder,
                owner,
                Purpose::Sample,
                &[(&buffers.sample, 0, size)],
            );
        }
        // The sort has closed all gaps.
        buffers.slots = buffers.bound;
        if !job.zones.is_empty() {
            let parts = [
                (&buffers.cells, u64::from(job.params.grid.total) * 4, 4),
                (&buffers.tallies, 0, tally_bytes(job.zones.len())),
            ];
            self.readbacks.start(
                &mut self.device,
                encoder,
                owner,
                Purpose::Counts {
                    epoch: job.epoch,
                    added: buffers.added,
                    zones: job.zones,
                },
                &parts,
            );
        }
    }
}
