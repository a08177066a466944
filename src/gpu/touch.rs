//! Carries out a probe, with `shaders/gpu/touch.wgsl`.

use bevy::prelude::*;

use super::{
    context::{Contents, Context, Dispatch, Request},
    log,
    params::{Params, ProbeParams},
    passes::Pass,
    readback::Span,
};
use crate::simulation::probe::{MOST_LISTED, Probe};

/// In words, after the least distance and room for ids.
const LOG_AT: u32 = 1 + MOST_LISTED;

pub(super) fn touch(context: &mut Context, flock: Entity, epoch: u32, probe: Box<Probe>) {
    let Some(params) = ProbeParams::new(&probe) else {
        return;
    };
    let log = u64::from(LOG_AT) * 4..u64::from(LOG_AT) * 4 + log::bytes(MOST_LISTED);
    let (buffers, device) = context.buffers(flock, false);
    buffers.set_params(device, Params::logging(LOG_AT, MOST_LISTED));
    buffers.whereabouts.speed_up(params.push.length());
    let found = buffers.set_probe(device, &params, log.end).clone();
    let ids = probe.ids.iter().copied().take(MOST_LISTED as usize);
    let header: Vec<u32> = [0].into_iter().chain(ids).collect();
    device.write(&found, 0, bytemuck::cast_slice(&header));
    device.write(&found, log.start, &[0; 4]);

    let mut encoder = device.encoder();
    if probe.is_for_nearest {
        context.dispatch_alone(&mut encoder, Dispatch::new(flock, Pass::FindNearest, None));
    }
    context.dispatch_alone(&mut encoder, Dispatch::new(flock, Pass::Touch, None));
    let request = Request::new(
        flock,
        &context.flocks[&flock],
        Contents::Touched { epoch, probe },
    );
    let spans = [Span {
        buffer: &found,
        bytes: log,
    }];
    context
        .readbacks
        .start(&mut context.device, &mut encoder, request, &spans);
    context.device.submit(encoder);
}
