//! One step of all flocks, as compute passes.

use std::mem::discriminant;

use bevy::{ecs::entity::EntityHashSet, prelude::*};

use super::{
    buffers::{PARTIALS, SAMPLE, Target, cell_bytes, tally_bytes},
    context::{Contents, Context, Dispatch, Request},
    jobs::{FlockJob, Role},
    log,
    passes::{GROUP, Pass, SCAN_BLOCK, Stage},
    readback::Span,
    timer::Timer,
};

/// Completes each job's variant, and asks for its pipelines. Returns whether all are ready.
pub(super) fn get_ready(context: &mut Context, jobs: &mut [FlockJob]) -> bool {
    let rules = jobs
        .iter()
        .filter_map(|job| Some(&*job.rule.as_ref()?.program));
    context.pipelines.set_rules(rules);
    // A flock that is between two engines has no job.
    let present: EntityHashSet = jobs.iter().map(|job| job.flock).collect();
    let mut is_ready = true;
    for job in jobs {
        for list in [&mut job.reactions, &mut job.hunters] {
            list.retain(|(other, _)| present.contains(other));
        }
        let (buffers, device) = context.buffers(job.flock, job.is_mirror());
        let variant = &mut job.variant;
        variant.carried = buffers.carried_in_step(&device.gpu, job.ghosts.len(), variant.carried);
        variant.logs = job.params.log_room > 0;
        variant.reacts = !job.reactions.is_empty();
        for stage in Stage::ALL {
            each_dispatch(stage, job, |pass, _, _| {
                is_ready &= context.pipelines.get(pass, job.variant).is_some();
            });
        }
    }
    is_ready
}

/// For jobs that [`get_ready`] has passed.
pub(super) fn step(context: &mut Context, timer: Option<&Timer>, mut jobs: Vec<FlockJob>) {
    let flying = jobs.iter().filter(|job| !job.is_mirror());
    let boids: u64 = flying
        .map(|job| u64::from(context.flocks[&job.flock].bound))
        .sum();
    for job in &mut jobs {
        job.params.limit_work(boids * job.variant.cost_of_pair());
        upload(context, job);
    }
    let targets: Vec<_> = jobs
        .iter()
        .map(|job| aim_reactions(context, job, &jobs))
        .collect();
    let mut encoder = context.device.encoder();
    context.device.usage.step_bytes = 0;
    context.device.usage.step_dispatches = 0;
    for job in &jobs {
        clear_counters(context, &mut encoder, job);
    }
    // One compute pass holds all stages, unless each is to be timed.
    let stages_per_pass = if timer.is_some() { 1 } else { Stage::ALL.len() };
    for stages in Stage::ALL.chunks(stages_per_pass) {
        let mut commands = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
            label: Some("flocks"),
            timestamp_writes: timer.map(|timer| timer.timestamps(stages[0])),
        });
        for stage in stages {
            for (job, targets) in jobs.iter().zip(&targets) {
                run_stage(context, &mut commands, *stage, job, targets);
            }
        }
    }
    for job in jobs {
        finish(context, &mut encoder, job);
    }
    if let Some(timer) = timer {
        timer.read(context, &mut encoder);
    }
    context.device.submit(encoder);
}

fn upload(context: &mut Context, job: &mut FlockJob) {
    let (buffers, device) = context.buffers(job.flock, job.is_mirror());
    if let Role::Mirror(boids) = &job.role {
        buffers.mirror(device, boids);
    }
    if !job.ghosts.is_empty() {
        let before = buffers.bound;
        buffers.add(device, &job.ghosts);
        job.ghosts.truncate((buffers.bound - before) as usize);
    }
    if let Some(packed) = &job.surroundings {
        buffers.set_surroundings(device, packed);
    }
    if let Some(rule) = &job.rule {
        buffers.set_own_uniform(device, &rule.uniform);
    }
    buffers.prepare_step(
        device,
        job.params.grid.total,
        reported_bytes(job),
        job.variant.carried,
    );
    job.params.log_at = (tally_bytes(job.zones.len()) / 4) as u32;
    buffers.set_params(device, job.params.clone());
}

fn reported_bytes(job: &FlockJob) -> u64 {
    tally_bytes(job.zones.len()) + log::bytes(job.params.log_room)
}

/// What a flock reads of others: for its reactions, and then of its hunters.
fn aim_reactions(context: &mut Context, job: &FlockJob, jobs: &[FlockJob]) -> Vec<Target> {
    let mut targets = Vec::new();
    for list in [&job.reactions, &job.hunters] {
        let most_work = job.params.most_work / list.len().max(1) as u32;
        for (number, (other, params)) in list.iter().enumerate() {
            let Some(other) = jobs.iter().find(|job| job.flock == *other) else {
                continue;
            };
            let reaction = targets.len();
            let (buffers, device) = context.buffers(job.flock, false);
            buffers.set_reaction(
                device,
                reaction,
                &params.aimed(other.params.grid, number, most_work),
            );
            let theirs = &context.flocks[&other.flock];
            targets.push(Target {
                reaction,
                sorted: theirs.sorted.clone(),
                cells: theirs.cells.clone(),
            });
        }
    }
    targets
}

fn clear_counters(context: &mut Context, encoder: &mut wgpu::CommandEncoder, job: &FlockJob) {
    let buffers = &context.flocks[&job.flock];
    let used = cell_bytes(job.params.grid.total);
    encoder.clear_buffer(&buffers.cells, 0, Some(used));
    context.device.usage.step_bytes += used;
    if job.reports() {
        // Up to the log's count. Its records are written over.
        let counters = tally_bytes(job.zones.len()) + log::bytes(0);
        encoder.clear_buffer(&buffers.tallies, 0, Some(counters));
    }
}

fn run_stage(
    context: &mut Context,
    commands: &mut wgpu::ComputePass,
    stage: Stage,
    job: &FlockJob,
    targets: &[Target],
) {
    let slots = context.flocks[&job.flock].slots;
    let cells = job.params.grid.total;
    each_dispatch(stage, job, |pass, groups, target| {
        let usage = &mut context.device.usage;
        usage.step_bytes += pass.bytes_moved(slots, cells, job.variant.carried.bytes_per_boid());
        usage.step_dispatches += 1;
        context.dispatch(
            commands,
            Dispatch {
                flock: job.flock,
                pass,
                variant: job.variant,
                groups,
                target: target.and_then(|number| targets.get(number)),
            },
        );
    });
}

/// Visits the dispatches of a stage: the pass, its workgroups, and the number of its target.
fn each_dispatch(
    stage: Stage,
    job: &FlockJob,
    mut visit: impl FnMut(Pass, Option<u32>, Option<usize>),
) {
    match stage {
        Stage::Count => {
            visit(Pass::Count, None, None);
            if job.variant.regroups && !job.is_mirror() {
                visit(Pass::SumPositions, Some(PARTIALS), None);
                visit(Pass::FindCentre, Some(1), None);
            }
        }
        Stage::Scan => {
            let blocks = job.params.grid.total / SCAN_BLOCK + 1;
            if blocks > 1 {
                visit(Pass::SumBlocks, Some(blocks - 1), None);
            }
            visit(Pass::ScanBlocks, Some(blocks), None);
        }
        Stage::Scatter => visit(Pass::Scatter, None, None),
        Stage::React => {
            for reaction in 0..job.reactions.len() {
                visit(Pass::React, None, Some(reaction));
            }
            if job.variant.props.perches {
                visit(Pass::ChooseStay, None, None);
            }
        }
        Stage::Step => {
            match job.role {
                Role::Grid => visit(Pass::StepByGrid, None, None),
                Role::AllPairs => visit(Pass::StepAllPairs, None, None),
                Role::Mirror(_) => {}
            }
            for hunter in 0..job.hunters.len() {
                visit(Pass::BeCaught, None, Some(job.reactions.len() + hunter));
            }
        }
    }
}

/// Notes where the step has left a flock's boids, and asks for its results.
fn finish(context: &mut Context, encoder: &mut wgpu::CommandEncoder, job: FlockJob) {
    if job.wants_sample {
        read_sample(context, encoder, job.flock, Contents::Sample);
    }
    let Some(buffers) = context.flocks.get_mut(&job.flock) else {
        return;
    };
    // The sort has closed all gaps.
    buffers.slots = buffers.bound;
    buffers.bound -= job.ghosts.len() as u32;
    buffers.carried.swap();
    buffers.whereabouts.step(job.limit);
    if !job.reports() {
        return;
    }
    // After the last cell's start comes the number of boids.
    let end = u64::from(job.params.grid.total) * 4;
    let spans = [
        Span {
            buffer: &buffers.cells,
            bytes: end..end + 4,
        },
        Span::first(&buffers.tallies, reported_bytes(&job)),
    ];
    let contents = Contents::Counts {
        epoch: job.epoch,
        added: buffers.added,
        zones: job.zones,
        hopped: job.hopped,
        hunters: job.hunters.into_iter().map(|(flock, _)| flock).collect(),
    };
    let request = Request::new(job.flock, buffers, contents);
    context
        .readbacks
        .start(&mut context.device, encoder, request, &spans);
}

/// Does nothing while a sample for the same purpose is on its way.
pub(super) fn read_sample(
    context: &mut Context,
    encoder: &mut wgpu::CommandEncoder,
    flock: Entity,
    contents: Contents,
) {
    if context.is_reading(flock, |other| {
        discriminant(other) == discriminant(&contents)
    }) {
        return;
    }
    context.dispatch_alone(
        encoder,
        Dispatch::new(flock, Pass::PickSample, Some(SAMPLE / GROUP)),
    );
    let Some(buffers) = context.flocks.get(&flock) else {
        return;
    };
    let size = if buffers.slots == 0 {
        0
    } else {
        buffers.sample.size()
    };
    let request = Request::new(flock, buffers, contents);
    context.readbacks.start(
        &mut context.device,
        encoder,
        request,
        &[Span::first(&buffers.sample, size)],
    );
}
