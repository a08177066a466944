//! One flock's buffers, and their bind groups.

use bevy::{platform::collections::HashMap, prelude::*};
use bytemuck::{Pod, Zeroable};
use wgpu::{Buffer, BufferUsages};

use super::{
    carried::{CarriedBuffers, Layout},
    device::{Device, Gpu, Uniform},
    params::{Params, ProbeParams, ReactionParams},
    passes::{BOID_BYTES, Binding, Pass, SCAN_BLOCK},
    props::Packed,
    tables,
    whereabouts::Whereabouts,
};
use crate::{
    flock::boid_state::{BoidState, lean},
    model::math::sane,
    render::packed_boid::PackedBoid,
    surroundings::table::Table,
};

/// The workgroups that each sum a part of the flock for its statistics or its box.
pub(super) const PARTIALS: u32 = 64;

/// What one of them has summed, as in `shaders/simulation/statistics.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[cfg_attr(test, derive(Reflect))]
#[repr(C)]
pub(super) struct Partial {
    pub position: [f32; 4],
    pub heading: [f32; 4],
    pub swirl: [f32; 4],
    pub low: [f32; 4],
    pub high: [f32; 4],
}

/// The boids that are read back to check a flight, or for a flock on the CPU to react to.
pub(super) const SAMPLE: u32 = 1024;

/// The counters that a zone's tally is spread over.
pub(super) const STRIPES: usize = 16;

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
    pub whereabouts: Whereabouts,
    params: Uniform,
    pub boids: Buffer,
    pub sorted: Buffer,
    ranks: Buffer,
    pub carried: CarriedBuffers,
    pub cells: Buffer,
    block_totals: Buffer,
    surroundings: Buffer,
    /// Those that it holds, and where.
    tables: Vec<(u32, Table)>,
    pub tallies: Buffer,
    pub partials: Buffer,
    pub sample: Buffer,
    centre: Buffer,
    /// That of the game's rule.
    own_uniform: Option<Buffer>,
    reactions: Vec<Uniform>,
    /// With what its passes have in place of the tallies. There is none until the first touch.
    probe: Option<(Uniform, Buffer)>,
    bind_groups: HashMap<BindGroupKey, CachedBindGroup>,
}

#[derive(PartialEq, Eq, Hash)]
struct BindGroupKey {
    pass: Pass,
    reaction: usize,
    is_swapped: bool,
}

struct CachedBindGroup {
    group: wgpu::BindGroup,
    /// The buffers that it was made for.
    buffers: Vec<Buffer>,
}

/// What one reaction of a flock reads of the flock that it is to.
pub(super) struct Target {
    /// The reaction's number.
    pub reaction: usize,
    pub sorted: Buffer,
    pub cells: Buffer,
}

impl FlockBuffers {
    pub fn new(device: &mut Device) -> Self {
        Self {
            generation: device.usage.buffers_made,
            slots: 0,
            bound: 0,
            added: 0,
            is_mirror: false,
            whereabouts: Whereabouts::NO_BOIDS,
            params: device.uniform::<Params>(),
            boids: device.storage(0),
            sorted: device.storage(0),
            ranks: device.storage(0),
            carried: CarriedBuffers::new(device, default(), 0),
            cells: device.storage(0),
            block_totals: device.storage(u64::from(SCAN_BLOCK) * 4),
            surroundings: device.storage(0),
            tables: Vec::new(),
            tallies: device.storage(0),
            partials: device.storage(u64::from(PARTIALS) * size_of::<Partial>() as u64),
            sample: device.storage(u64::from(SAMPLE) * BOID_BYTES),
            centre: device.buffer(16, BufferUsages::STORAGE | BufferUsages::UNIFORM),
            own_uniform: None,
            reactions: Vec::new(),
            probe: None,
            bind_groups: default(),
        }
    }

    pub fn bytes(&self) -> u64 {
        let for_boids = [
            &self.boids,
            &self.sorted,
            &self.ranks,
            &self.carried.current,
            &self.carried.sorted,
            &self.cells,
        ];
        let small = [
            &self.params.buffer,
            &self.block_totals,
            &self.surroundings,
            &self.tallies,
            &self.partials,
            &self.sample,
            &self.centre,
        ];
        for_boids
            .into_iter()
            .chain(small)
            .chain(self.reactions.iter().map(|reaction| &reaction.buffer))
            .chain(self.probe.iter().map(|(_, found)| found))
            .chain(&self.own_uniform)
            .map(Buffer::size)
            .sum()
    }

    fn capacity(&self) -> u64 {
        self.boids.size() / BOID_BYTES
    }

    /// The capacity for this many slots, and as much of `carried` as then fits.
    fn plan(&self, gpu: &Gpu, slots: u32, carried: Layout) -> (u64, Layout) {
        let slots = u64::from(slots);
        let mut capacity = self.capacity();
        if slots > capacity {
            // A little ahead, so that an emitter does not cause a copy in every step.
            capacity = slots
                .max(capacity + capacity / 8)
                .min(gpu.most_boids().into());
        } else if slots * 2 + 1024 < capacity {
            capacity = slots.max(1);
        }
        // A snapshot reads both into one buffer, if it can.
        let room = (gpu.largest_buffer() / capacity).saturating_sub(BOID_BYTES);
        (capacity, carried.fitted(room.max(BOID_BYTES)))
    }

    /// What boids will carry in a step that wants this, once it has added its ghosts.
    pub fn carried_in_step(&self, gpu: &Gpu, ghosts: usize, mut wanted: Layout) -> Layout {
        // They are the game's, so they stay also while no rule uses them.
        wanted.has_keepsakes |= self.carried.layout.has_keepsakes;
        self.plan(gpu, self.slots + ghosts as u32, wanted).1
    }

    /// Makes room for this many slots, or gives back room far beyond that. Keeps the slots in use.
    fn fit(&mut self, device: &mut Device, slots: u32, carried: Layout) {
        let (capacity, carried) = self.plan(&device.gpu, slots, carried);
        if capacity != self.capacity() || carried != self.carried.layout {
            // They would keep the old buffers alive.
            self.bind_groups.clear();
        }
        resize(device, &mut self.boids, capacity * BOID_BYTES);
        resize(device, &mut self.sorted, capacity * BOID_BYTES);
        resize(device, &mut self.ranks, capacity * 4);
        self.carried.fit(device, carried, capacity);
    }

    pub fn add(&mut self, device: &mut Device, boids: &[BoidState]) {
        let room = (device.gpu.most_boids() - self.slots) as usize;
        if boids.len() > room {
            warn_once!("a flock has filled the GPU's largest buffer, so new boids are dropped");
        }
        let boids = &boids[..boids.len().min(room)];
        self.fit(
            device,
            self.slots + boids.len() as u32,
            self.carried.layout.including(boids),
        );
        // In parts, so that the copies on their way to the GPU stay small.
        for part in boids.chunks(1 << 16) {
            let pack = |boid: &BoidState| {
                PackedBoid::new(
                    sane(boid.position),
                    sane(boid.velocity),
                    boid.id,
                    boid.neighbors,
                    lean(boid.turn, boid.bank),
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
            self.carried.write(device, self.slots, part);
            self.slots += part.len() as u32;
        }
        self.whereabouts.add(boids);
        self.bound += boids.len() as u32;
        self.added += boids.len() as u64;
    }

    /// Takes a copy of a flock on the CPU.
    pub fn mirror(&mut self, device: &mut Device, boids: &[PackedBoid]) {
        let boids = &boids[..boids.len().min(device.gpu.most_boids() as usize)];
        self.is_mirror = true;
        self.slots = boids.len() as u32;
        self.bound = self.slots;
        self.fit(device, self.slots, default());
        device.write(&self.boids, 0, bytemuck::cast_slice(boids));
    }

    pub fn set_params(&mut self, device: &mut Device, mut params: Params) {
        params.grid.slots = self.slots;
        params.capacity = self.capacity() as u32;
        device.write_uniform(&mut self.params, &params);
    }

    /// Sizes what a step with this grid and this many bytes of tallies needs.
    pub fn prepare_step(&mut self, device: &mut Device, cells: u32, tallies: u64, carried: Layout) {
        self.fit(device, self.slots, carried);
        for (buffer, size) in [
            (&mut self.cells, cell_bytes(cells)),
            (&mut self.tallies, tallies),
        ] {
            if !(size..=size * 2 + BOID_BYTES).contains(&buffer.size()) {
                *buffer = device.storage(size);
            }
        }
    }

    pub fn set_surroundings(&mut self, device: &mut Device, packed: &Packed) {
        let size = u64::from(packed.rest_at) * 16 + packed.rest.len() as u64 * 4;
        // Room for the props to grow, as a new buffer needs its tables again.
        let roomy = size + (packed.rest.len() as u64 * 4).min(1 << 20);
        if !(size..=roomy * 2 + (1 << 20)).contains(&self.surroundings.size()) {
            self.surroundings = device.storage(roomy);
            self.tables.clear();
        }
        let mut write = |at: u32, words: &[u32]| {
            device.write(
                &self.surroundings,
                u64::from(at) * 16,
                bytemuck::cast_slice(words),
            );
        };
        write(0, &packed.header);
        for (number, placed) in packed.tables.iter().enumerate() {
            if self.tables.get(number) != Some(placed) {
                write(placed.0, &tables::pack(&placed.1));
            }
        }
        write(packed.rest_at, &packed.rest);
        self.tables.clone_from(&packed.tables);
    }

    pub fn set_reaction(&mut self, device: &mut Device, at: usize, reaction: &ReactionParams) {
        if at == self.reactions.len() {
            self.reactions.push(device.uniform::<ReactionParams>());
        }
        device.write_uniform(&mut self.reactions[at], reaction);
    }

    pub fn set_own_uniform(&mut self, device: &mut Device, bytes: &[u8]) {
        let size = bytes.len() as u64;
        self.own_uniform.take_if(|buffer| buffer.size() != size);
        if size > 0 {
            let new = || device.buffer(size, BufferUsages::UNIFORM);
            let buffer = self.own_uniform.get_or_insert_with(new);
            device.write(buffer, 0, bytes);
        }
    }

    /// Returns the buffer for what it finds.
    pub fn set_probe(&mut self, device: &mut Device, probe: &ProbeParams, size: u64) -> &Buffer {
        let new = || (device.uniform::<ProbeParams>(), device.storage(size));
        let (uniform, found) = self.probe.get_or_insert_with(new);
        device.write_uniform(uniform, probe);
        found
    }

    /// Nothing for a binding that needs a target, if there is none.
    fn bound_to<'a>(
        &'a self,
        pass: Pass,
        binding: Binding,
        target: Option<&'a Target>,
    ) -> Option<&'a Buffer> {
        Some(match binding {
            Binding::Params => &self.params.buffer,
            Binding::Boids => &self.boids,
            Binding::Sorted | Binding::Scattered => &self.sorted,
            Binding::Starts | Binding::Counts | Binding::Scanned => &self.cells,
            Binding::Carried => &self.carried.current,
            Binding::SortedCarried => &self.carried.sorted,
            Binding::Ranks => &self.ranks,
            Binding::BlockTotals => &self.block_totals,
            Binding::Surroundings => &self.surroundings,
            Binding::Probe => &self.probe.as_ref()?.0.buffer,
            Binding::Tallies if pass.bindings().contains(&Binding::Probe) => {
                &self.probe.as_ref()?.1
            }
            Binding::Tallies => &self.tallies,
            Binding::Partials => &self.partials,
            Binding::Sample => &self.sample,
            Binding::Centre | Binding::FoundCentre => &self.centre,
            // Any uniform will do for a binding that is not read.
            Binding::OwnUniform => self.own_uniform.as_ref().unwrap_or(&self.centre),
            Binding::Reaction => &self.reactions[target?.reaction].buffer,
            Binding::TheirBoids => &target?.sorted,
            Binding::TheirStarts => &target?.cells,
        })
    }

    /// Made anew only when one of its buffers has been replaced.
    pub fn bind_group(
        &mut self,
        device: &Device,
        pass: Pass,
        layout: &wgpu::BindGroupLayout,
        target: Option<&Target>,
    ) -> wgpu::BindGroup {
        let key = BindGroupKey {
            pass,
            reaction: target.map_or(0, |target| target.reaction),
            is_swapped: self.carried.is_swapped,
        };
        let buffers = pass
            .bindings()
            .iter()
            .filter_map(|binding| self.bound_to(pass, *binding, target));
        if let Some(cached) = self.bind_groups.get(&key)
            && cached.buffers.iter().eq(buffers.clone())
        {
            return cached.group.clone();
        }
        let buffers: Vec<Buffer> = buffers.cloned().collect();
        let entries: Vec<_> = pass
            .bindings()
            .iter()
            .zip(&buffers)
            .map(|(binding, buffer)| wgpu::BindGroupEntry {
                binding: *binding as u32,
                resource: buffer.as_entire_binding(),
            })
            .collect();
        let group = device
            .gpu
            .device
            .create_bind_group(&wgpu::BindGroupDescriptor {
                label: Some("flock"),
                layout,
                entries: &entries,
            });
        self.bind_groups.insert(
            key,
            CachedBindGroup {
                group: group.clone(),
                buffers,
            },
        );
        group
    }
}

/// Keeps as much of the contents as fits.
fn resize(device: &mut Device, buffer: &mut Buffer, size: u64) {
    if buffer.size() != size.max(BOID_BYTES) {
        let new = device.storage(size);
        let mut encoder = device.encoder();
        encoder.copy_buffer_to_buffer(buffer, 0, &new, 0, buffer.size().min(new.size()));
        device.submit(encoder);
        *buffer = new;
    }
}

/// The cells and their end, in whole blocks of the scan.
pub(super) fn cell_bytes(cells: u32) -> u64 {
    u64::from((cells + 1).next_multiple_of(SCAN_BLOCK)) * 4
}

pub(super) fn tally_bytes(zones: usize) -> u64 {
    (1 + zones * STRIPES * 2) as u64 * 4
}
