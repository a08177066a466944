//! One flock's buffers.

use bevy::{
    platform::collections::HashMap,
    prelude::*,
    render::render_resource::{
        ShaderType,
        encase::{UniformBuffer, internal::WriteInto},
    },
};
use wgpu::{Buffer, BufferUsages};

use super::{
    GpuUsage,
    device::Gpu,
    params::{Params, ReactionParams, SCAN_BLOCK},
    pipelines::{Binding, Pass},
};
use crate::{
    model::{motion::sane, start::BoidState},
    render::packed_boid::PackedBoid,
};

pub(super) const BOID_BYTES: u64 = size_of::<PackedBoid>() as u64;
pub(super) const CARRIED_BYTES: u64 = 12;
pub(super) const PARTIALS: u32 = 64;
pub(super) const SAMPLE: u32 = 1024;
pub(super) const STRIPES: usize = 16;

/// The device, with a record of what is asked of it.
pub(super) struct Device {
    pub gpu: Gpu,
    pub usage: GpuUsage,
}

impl Device {
    pub fn buffer(&mut self, size: u64, usage: BufferUsages) -> Buffer {
        self.usage.buffers_made += 1;
        let usage = usage | BufferUsages::COPY_DST;
        self.gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("flock"),
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    pub fn storage(&mut self, size: u64) -> Buffer {
        self.buffer(
            size.max(BOID_BYTES),
            BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::VERTEX,
        )
    }

    /// Takes effect at the next submission, before its commands.
    pub fn write(&mut self, buffer: &Buffer, offset: u64, bytes: &[u8]) {
        self.usage.bytes_uploaded += bytes.len() as u64;
        self.gpu.queue.write_buffer(buffer, offset, bytes);
    }

    pub fn write_uniform(&mut self, buffer: &Buffer, value: &(impl ShaderType + WriteInto)) {
        let mut bytes = UniformBuffer::new([0; 512]);
        match bytes.write(value) {
            Ok(()) => self.write(buffer, 0, &bytes.as_ref()[..buffer.size() as usize]),
            Err(error) => error!("a flock's parameters could not be sent to the GPU: {error}"),
        }
    }

    pub fn encoder(&self) -> wgpu::CommandEncoder {
        self.gpu
            .device
            .create_command_encoder(&wgpu::CommandEncoderDescriptor {
                label: Some("flocks"),
            })
    }

    pub fn submit(&self, encoder: wgpu::CommandEncoder) {
        self.gpu.queue.submit([encoder.finish()]);
    }
}

pub(super) struct FlockBuffers {
    /// Tells these buffers from the flock's earlier ones, whose reports may still be on their way.
    pub generation: u64,
    /// Slots in use. Some may be gaps that the next sort closes.
    pub slots: u32,
    /// There are at most this many boids.
    pub bound: u32,
    /// Boids ever added, so that a late count can be brought up to date.
    pub added: u64,
    pub is_mirror: bool,
    params: Buffer,
    pub boids: Buffer,
    pub sorted: Buffer,
    ranks: Buffer,
    pub carried: Buffer,
    sorted_carried: Buffer,
    pub cells: Buffer,
    block_totals: Buffer,
    surroundings: Buffer,
    pub tallies: Buffer,
    pub partials: Buffer,
    pub sample: Buffer,
    reactions: Vec<Buffer>,
    /// By pass and reaction, each with the buffers that it was made for.
    bind_groups: HashMap<(Pass, usize), (wgpu::BindGroup, Vec<Buffer>)>,
}

impl FlockBuffers {
    pub fn new(device: &mut Device) -> Self {
        Self {
            generation: device.usage.buffers_made,
            slots: 0,
            bound: 0,
            added: 0,
            is_mirror: false,
            params: device.buffer(Params::min_size().get(), BufferUsages::UNIFORM),
            boids: device.storage(0),
            sorted: device.storage(0),
            ranks: device.storage(0),
            carried: device.storage(0),
            sorted_carried: device.storage(0),
            cells: device.storage(0),
            block_totals: device.storage(u64::from(SCAN_BLOCK) * 4),
            surroundings: device.storage(0),
            tallies: device.storage(0),
            partials: device.storage(u64::from(PARTIALS) * 48),
            sample: device.storage(u64::from(SAMPLE) * BOID_BYTES),
            reactions: Vec::new(),
            bind_groups: default(),
        }
    }

    pub fn bytes(&self) -> u64 {
        let for_boids = [
            &self.boids,
            &self.sorted,
            &self.ranks,
            &self.carried,
            &self.sorted_carried,
            &self.cells,
        ];
        let small = [
            &self.params,
            &self.block_totals,
            &self.surroundings,
            &self.tallies,
            &self.partials,
            &self.sample,
        ];
        for_boids
            .into_iter()
            .chain(small)
            .chain(&self.reactions)
            .map(Buffer::size)
            .sum()
    }

    fn capacity(&self) -> u64 {
        self.boids.size() / BOID_BYTES
    }

    pub fn carries(&self) -> bool {
        self.carried.size() >= self.capacity() * CARRIED_BYTES
    }

    /// Makes room for this many slots, gives back room that is far beyond that, and keeps the slots in use.
    fn fit(&mut self, device: &mut Device, slots: u32, carries: bool) {
        let (slots, now) = (u64::from(slots), self.capacity());
        let capacity = match slots {
            // A little ahead, so that an emitter does not cause a copy in every step.
            _ if slots > now => slots.max(now + now / 8).min(device.gpu.most_boids().into()),
            _ if slots * 2 + 1024 < now => slots.max(1),
            _ => now,
        };
        let carried = if carries { capacity * CARRIED_BYTES } else { 0 };
        let sizes = [
            (&mut self.boids, capacity * BOID_BYTES),
            (&mut self.sorted, capacity * BOID_BYTES),
            (&mut self.ranks, capacity * 4),
            (&mut self.carried, carried),
            (&mut self.sorted_carried, carried),
        ];
        for (buffer, size) in sizes
            .into_iter()
            .filter(|(buffer, size)| buffer.size() != BOID_BYTES.max(*size))
        {
            let (new, mut encoder) = (device.storage(size), device.encoder());
            encoder.copy_buffer_to_buffer(buffer, 0, &new, 0, buffer.size().min(new.size()));
            device.submit(encoder);
            *buffer = new;
            self.bind_groups.clear();
        }
    }

    pub fn add(&mut self, device: &mut Device, boids: &[BoidState]) {
        let room = (device.gpu.most_boids() - self.slots) as usize;
        if boids.len() > room {
            warn_once!("a flock has filled the GPU's largest buffer, so new boids are dropped");
        }
        let boids = &boids[..boids.len().min(room)];
        let carries = self.carries() && self.slots > 0
            || boids
                .iter()
                .any(|boid| boid.last_acceleration != Vec3::ZERO);
        self.fit(device, self.slots + boids.len() as u32, carries);
        // In parts, so that the copies on their way to the GPU stay small.
        for part in boids.chunks(1 << 16) {
            let pack = |boid: &BoidState| {
                PackedBoid::new(
                    sane(boid.position),
                    sane(boid.velocity),
                    boid.id,
                    boid.neighbors,
                    boid.turn,
                )
            };
            let packed: Vec<_> = part.iter().map(pack).collect();
            for buffer in [&self.boids, &self.sorted] {
                device.write(
                    buffer,
                    u64::from(self.slots) * BOID_BYTES,
                    bytemuck::cast_slice(&packed),
                );
            }
            if carries {
                let carried: Vec<_> = part
                    .iter()
                    .map(|boid| boid.last_acceleration.to_array())
                    .collect();
                device.write(
                    &self.carried,
                    u64::from(self.slots) * CARRIED_BYTES,
                    bytemuck::cast_slice(&carried),
                );
            }
            self.slots += part.len() as u32;
        }
        self.bound += boids.len() as u32;
        self.added += boids.len() as u64;
    }

    pub fn mirror(&mut self, device: &mut Device, boids: &[PackedBoid]) {
        let boids = &boids[..boids.len().min(device.gpu.most_boids() as usize)];
        (self.slots, self.bound, self.is_mirror) = (boids.len() as u32, boids.len() as u32, true);
        self.fit(device, self.slots, false);
        device.write(&self.boids, 0, bytemuck::cast_slice(boids));
    }

    pub fn set_params(&mut self, device: &mut Device, mut params: Params) {
        params.grid.slots = self.slots;
        device.write_uniform(&self.params, &params);
    }

    /// Sizes what a step with this grid and these zones needs.
    pub fn prepare_step(&mut self, device: &mut Device, cells: u32, zones: usize, verlet: bool) {
        self.fit(device, self.slots, verlet);
        let cell_bytes = u64::from((cells + 1).next_multiple_of(SCAN_BLOCK)) * 4;
        for (buffer, size) in [
            (&mut self.cells, cell_bytes),
            (&mut self.tallies, tally_bytes(zones)),
        ] {
            if !(size..=size * 2 + BOID_BYTES).contains(&buffer.size()) {
                *buffer = device.storage(size);
            }
        }
    }

    pub fn set_surroundings(&mut self, device: &mut Device, words: &[u32]) {
        let bytes: &[u8] = bytemuck::cast_slice(words);
        if self.surroundings.size() < bytes.len() as u64 {
            self.surroundings = device.storage(bytes.len().next_power_of_two() as u64);
        }
        device.write(&self.surroundings, 0, bytes);
    }

    pub fn set_reaction(&mut self, device: &mut Device, at: usize, reaction: &ReactionParams) {
        if at == self.reactions.len() {
            self.reactions
                .push(device.buffer(ReactionParams::min_size().get(), BufferUsages::UNIFORM));
        }
        device.write_uniform(&self.reactions[at], reaction);
    }

    /// `other` is a reaction's number, and the sorted boids and cells of the flock that it is to.
    pub fn bind_group(
        &mut self,
        device: &Device,
        pass: Pass,
        layout: &wgpu::BindGroupLayout,
        other: Option<&(usize, [Buffer; 2])>,
    ) -> &wgpu::BindGroup {
        let bindings = pass.shader().1;
        let buffers = bindings.iter().filter_map(|binding| match binding {
            Binding::Params => Some(&self.params),
            Binding::Boids => Some(&self.boids),
            Binding::Sorted | Binding::Scattered => Some(&self.sorted),
            Binding::Starts | Binding::Counts | Binding::Scanned => Some(&self.cells),
            Binding::Carried => Some(&self.carried),
            Binding::SortedCarried => Some(&self.sorted_carried),
            Binding::Ranks => Some(&self.ranks),
            Binding::BlockTotals => Some(&self.block_totals),
            Binding::Surroundings => Some(&self.surroundings),
            Binding::Tallies => Some(&self.tallies),
            Binding::Partials => Some(&self.partials),
            Binding::Sample => Some(&self.sample),
            Binding::Reaction => other.map(|(at, _)| &self.reactions[*at]),
            Binding::TheirBoids => other.map(|(_, theirs)| &theirs[0]),
            Binding::TheirStarts => other.map(|(_, theirs)| &theirs[1]),
        });
        let make = || {
            let entry = |(binding, buffer): (&Binding, _)| wgpu::BindGroupEntry {
                binding: *binding as u32,
                resource: Buffer::as_entire_binding(buffer),
            };
            let entries: Vec<_> = bindings.iter().zip(buffers.clone()).map(entry).collect();
            let group = device
                .gpu
                .device
                .create_bind_group(&wgpu::BindGroupDescriptor {
                    label: Some("flock"),
                    layout,
                    entries: &entries,
                });
            (group, buffers.clone().cloned().collect())
        };
        let made = self
            .bind_groups
            .entry((pass, other.map_or(0, |other| other.0)))
            .or_insert_with(make);
        if !made.1.iter().eq(buffers.clone()) {
            *made = make();
        }
        &made.0
    }
}

pub(super) fn tally_bytes(zones: usize) -> u64 {
    (1 + zones * STRIPES * 2) as u64 * 4
}
