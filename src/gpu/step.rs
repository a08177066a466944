//! One step of all flocks, as compute passes.

use std::mem::discriminant;

use bevy::{ecs::entity::EntityHashSet, prelude::*};

use super::{
    buffers::{PARTIALS, SAMPLE, Target, cell_bytes, tally_bytes},
    context::{Contents, Context, Dispatch, Request},
    jobs::{FlockJob, Role},
    log,
    params::ReactionParams,
    passes::{GROUP, Pass, SCAN_BLOCK, Stage},
    readback::Span,
    timer::Timer,
};

pub(super) fn step(context: &mut Context, timer: Option<&Timer>, mut jobs: Vec<FlockJob>) {
    let flying = jobs.iter().filter_map(|job| context.flocks.get(&job.flock));
    let boids: u64 = flying
        .filter(|buffers| !buffers.is_mirror)
        .map(|buffers| u64::from(buffers.bound))
        .sum();
    // A flock that is between two engines has no job.
    let present: EntityHashSet = jobs.iter().map(|job| job.flock).collect();
    for job in &mut jobs {
        for list in [&mut job.reactions, &mut job.hunters] {
            list.retain(|(other, _)| present.contains(other));
        }
        job.params.limit_work(boids * job.variant.cost_of_pair());
        upload(context, job);
    }
    let rules = jobs
        .iter()
        .filter_map(|job| Some(&*job.rule.as_ref()?.program));
    context
        .pipelines
        .set_rules(&context.device.gpu.device, rules);
    let targets: Vec<_> = jobs
        .iter()
        .map(|job| aim_reactions(context, job, &jobs))
        .collect();
    let mut encoder = context.device.encoder();
    context.device.usage.step_bytes = 0;
    context.device.usage.step_dispatches = 0;
    for (job, targets) in jobs.iter_mut().zip(&targets) {
        job.variant.reacts = !targets.reactions.is_empty();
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
    let (buffers, device) = context.buffers(job.flock, matches!(job.role, Role::Mirror(_)));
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
    job.variant.carried = buffers.carried.layout;
    job.params.log_at = (tally_bytes(job.zones.len()) / 4) as u32;
    job.variant.logs = job.params.log_room > 0;
    buffers.set_params(device, job.params.clone());
}

fn reported_bytes(job: &FlockJob) -> u64 {
    tally_bytes(job.zones.len()) + log::bytes(job.params.log_room)
}

/// What a flock reads of others.
struct Targets {
    reactions: Vec<Target>,
    hunters: Vec<Target>,
}

fn aim_reactions(context: &mut Context, job: &FlockJob, jobs: &[FlockJob]) -> Targets {
    let mut aim = |list: &[(Entity, ReactionParams)], first: usize| {
        let most_work = job.params.most_work / list.len().max(1) as u32;
        let mut targets = Vec::new();
        for (number, (other, params)) in list.iter().enumerate() {
            let Some(other) = jobs.iter().find(|job| job.flock == *other) else {
                continue;
            };
            let reaction = first + number;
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
        targets
    };
    Targets {
        reactions: aim(&job.reactions, 0),
        hunters: aim(&job.hunters, job.reactions.len()),
    }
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
    targets: &Targets,
) {
    let slots = context.flocks[&job.flock].slots;
    let cells = job.params.grid.total;
    let mut run = |pass: Pass, groups, target| {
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
                target,
            },
        );
    };
    match stage {
        Stage::Count => {
            run(Pass::Count, None, None);
            if job.variant.regroups && !matches!(job.role, Role::Mirror(_)) {
                run(Pass::SumPositions, Some(PARTIALS), None);
                run(Pass::FindCentre, Some(1), None);
            }
        }
        Stage::Scan => {
            let blocks = cells / SCAN_BLOCK + 1;
            if blocks > 1 {
                run(Pass::SumBlocks, Some(blocks - 1), None);
            }
            run(Pass::ScanBlocks, Some(blocks), None);
        }
        Stage::Scatter => run(Pass::Scatter, None, None),
        Stage::React => {
            for target in &targets.reactions {
                run(Pass::React, None, Some(target));
            }
            if job.variant.props.perches {
                run(Pass::ChooseStay, None, None);
            }
        }
        Stage::Step => {
            match job.role {
                Role::Grid => run(Pass::StepByGrid, None, None),
                Role::AllPairs => run(Pass::StepAllPairs, None, None),
                Role::Mirror(_) => {}
            }
            for target in &targets.hunters {
                run(Pass::BeCaught, None, Some(target));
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
