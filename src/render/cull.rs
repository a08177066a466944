//! Lists the boids that each view sees at each level of detail, on the GPU.

use bevy::{
    prelude::*,
    render::render_resource::{binding_types::*, *},
};

use super::{
    drawn::{DrawnFlocks, SMALL_FLOCK},
    inputs::{Inputs, Layouts, binding},
    plan::{Boids, Cull, Plan},
    prepare::{Device, bytes_of},
    upload_buffers::empty_buffer,
};
use crate::geometry::levels::MOST_LEVELS;

/// One for each level, and one for specks.
const MOST_LISTS: usize = MOST_LEVELS + 1;

const GROUP: u32 = 256;
const MOST_GROUPS: u32 = 65_535;

pub(super) const DRAW_BYTES: u64 = size_of::<DrawIndexedIndirectArgs>() as u64;

/// As in `shaders/draw/cull.wgsl`.
#[derive(Default, ShaderType)]
#[cfg_attr(test, derive(Reflect))]
pub(super) struct SightUniform {
    planes: [Vec4; 5],
    depth: Vec4,
    /// The lengths in pixels that go into each, in x and y.
    lists: [Vec4; MOST_LISTS],
    list_count: u32,
    boids: u32,
    pixels: f32,
    most_pixels: f32,
    radius: f32,
}

#[derive(Resource)]
pub(super) struct Lists {
    layout: BindGroupLayoutDescriptor,
    pipeline: CachedComputePipelineId,
    /// Every slot of a small flock, in order.
    pub all: Option<Buffer>,
    /// For each of the plan's culls.
    pub culled: Vec<CullBuffers>,
}

pub(super) struct CullBuffers {
    sight: Buffer,
    counts: Buffer,
    /// The lists, each with room for the whole flock.
    pub slots: Buffer,
    /// The arguments of each draw.
    pub draws: Buffer,
}

impl Lists {
    pub fn new(shader: Handle<Shader>, layouts: &Layouts, cache: &PipelineCache) -> Self {
        let entries = (
            uniform_buffer::<SightUniform>(false),
            storage_buffer_sized(false, None),
            storage_buffer_sized(false, None),
        );
        let entries = BindGroupLayoutEntries::sequential(ShaderStages::COMPUTE, entries);
        let layout = BindGroupLayoutDescriptor::new("boid lists", &entries);
        let inputs = Inputs {
            is_listed: true,
            has_clips: false,
        };
        let pipeline = cache.queue_compute_pipeline(ComputePipelineDescriptor {
            label: Some("boid lists".into()),
            layout: vec![layout.clone(), layouts.cull.clone()],
            shader,
            shader_defs: inputs.shader_defs(1),
            ..default()
        });
        Self {
            layout,
            pipeline,
            all: None,
            culled: Vec::new(),
        }
    }
}

pub(super) fn run(mut lists: ResMut<Lists>, plan: Res<Plan>, drawn: Res<DrawnFlocks>, gpu: Device) {
    if lists.all.is_none() && plan.draws.iter().any(|draw| draw.boids == Boids::All) {
        let size = u64::from(SMALL_FLOCK) * 4;
        let all = empty_buffer("all boids", size, BufferUsages::VERTEX, &gpu.device);
        gpu.queue.write_buffer(
            &all,
            0,
            bytemuck::cast_slice(&Vec::from_iter(0..SMALL_FLOCK)),
        );
        lists.all = Some(all);
    }
    let mut spare = std::mem::take(&mut lists.culled);
    let pipeline = gpu.cache.get_compute_pipeline(lists.pipeline);
    let Some(pipeline) = pipeline.filter(|_| !plan.culls.is_empty()) else {
        return;
    };
    let mut encoder = gpu.device.create_command_encoder(&default());
    let mut pass = encoder.begin_compute_pass(&default());
    pass.set_pipeline(pipeline);
    for cull in &plan.culls {
        let Some(flock) = drawn.0.get(&cull.flock) else {
            break;
        };
        let Some(look) = &flock.prepared.look else {
            break;
        };
        let count = flock.count();
        let buffers = CullBuffers::for_cull(cull, count, &mut spare, &gpu);
        let own =
            [&buffers.sight, &buffers.counts, &buffers.slots].map(|it| it.as_entire_binding());
        pass.set_bind_group(
            0,
            &*gpu.bind(&lists.layout, &Vec::from_iter((0..).zip(own)), None),
            &[],
        );
        let look = [(binding::LOOK, look.as_entire_binding())];
        pass.set_bind_group(
            1,
            &*gpu.bind(&gpu.layouts.cull, &look, flock.instances()),
            &[],
        );
        let groups = count.div_ceil(GROUP);
        pass.dispatch_workgroups(groups.min(MOST_GROUPS), groups.div_ceil(MOST_GROUPS), 1);
        lists.culled.push(buffers);
    }
    drop(pass);
    for (cull, buffers) in plan.culls.iter().zip(&lists.culled) {
        for (draw, (list, _)) in (0..).zip(&cull.draws) {
            let instance_count = draw * DRAW_BYTES + 4;
            encoder.copy_buffer_to_buffer(
                &buffers.counts,
                *list as u64 * 4,
                &buffers.draws,
                instance_count,
                4,
            );
        }
    }
    gpu.queue.submit([encoder.finish()]);
}

impl CullBuffers {
    /// Filled in for this cull. They are taken from the last frame's if any of those suit.
    fn for_cull(cull: &Cull, boids: u32, spare: &mut Vec<Self>, gpu: &Device) -> Self {
        let draw = |(_, indices): &(usize, std::ops::Range<u32>)| DrawIndexedIndirectArgs {
            index_count: indices.end - indices.start,
            first_index: indices.start,
            ..default()
        };
        let draws: Vec<_> = cull.draws.iter().map(draw).collect();
        let draws: &[u8] = bytemuck::cast_slice(&draws);
        let sight = bytes_of(&SightUniform::new(cull, boids));
        let counts = [0; MOST_LISTS * 4];
        let slot_bytes = u64::from(boids) * cull.lists.len() as u64 * 4;

        let suits = |old: &Self| {
            (slot_bytes..=slot_bytes * 4).contains(&old.slots.size())
                && old.draws.size() >= draws.len() as u64
        };
        let buffer = |size, usage| empty_buffer("boid lists", size, usage, &gpu.device);
        let buffers = match spare.iter().position(suits) {
            Some(at) => spare.remove(at),
            None => Self {
                sight: buffer(sight.len() as u64, BufferUsages::UNIFORM),
                counts: buffer(
                    counts.len() as u64,
                    BufferUsages::STORAGE | BufferUsages::COPY_SRC,
                ),
                // With room for a flock that grows.
                slots: buffer(
                    slot_bytes + slot_bytes / 16 * 4,
                    BufferUsages::STORAGE | BufferUsages::VERTEX,
                ),
                draws: buffer(draws.len() as u64, BufferUsages::INDIRECT),
            },
        };
        gpu.queue.write_buffer(&buffers.sight, 0, &sight);
        gpu.queue.write_buffer(&buffers.counts, 0, &counts);
        gpu.queue.write_buffer(&buffers.draws, 0, draws);
        buffers
    }
}

impl SightUniform {
    fn new(Cull { sight, lists, .. }: &Cull, boids: u32) -> Self {
        let list = |at: usize| {
            let pixels = lists.get(at).cloned().unwrap_or_default();
            Vec4::new(pixels.start, pixels.end.min(f32::MAX), 0.0, 0.0)
        };
        Self {
            planes: sight.planes,
            depth: sight.depth,
            lists: std::array::from_fn(list),
            list_count: lists.len() as u32,
            boids,
            pixels: sight.pixels,
            most_pixels: sight.most_pixels,
            radius: sight.radius,
        }
    }
}
