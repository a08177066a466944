//! What a flock's boids carry, on the GPU. `shaders/flock/boid_state.wgsl` reads and writes it.
//!
//! One buffer holds all of it, a column of floats for each number that the flock needs, so a new
//! number takes no new binding. The sort copies it to a second buffer, the step updates it there,
//! and then the two swap.

use wgpu::Buffer;

use super::{device::Device, readback::Span};
use crate::{
    flock::{
        Flock,
        boid_state::{BoidState, Carried},
    },
    render::Gaits,
    surroundings::nearby::Contents,
};

/// Which things are carried.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Layout {
    carried: [bool; Carried::COUNT],
    pub has_keepsakes: bool,
}

/// One number of each boid: what it is of, and which of its numbers.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Column {
    Carried(Carried, usize),
    Keepsake(usize),
}

impl Column {
    fn get(self, boid: &BoidState) -> f32 {
        match self {
            Self::Carried(carried, part) => carried.numbers(boid)[part],
            Self::Keepsake(part) => boid.keepsake.unwrap_or_default()[part],
        }
    }

    /// A boid whose keepsake is all zeros gets none.
    pub fn set(self, boid: &mut BoidState, number: f32) {
        match self {
            Self::Carried(carried, part) => carried.numbers_mut(boid)[part] = number,
            Self::Keepsake(_) if number == 0.0 => {}
            Self::Keepsake(part) => boid.keepsake.get_or_insert_default()[part] = number,
        }
    }
}

impl Layout {
    pub fn of(flock: &Flock, props: Contents) -> Self {
        let mut carried = Carried::ALL.map(|carried| carried.is_needed(flock));
        carried[Carried::PathProgress as usize] = props.paths;
        carried[Carried::PerchSpot as usize] = props.perches;
        carried[Carried::Wait as usize] = props.perches;
        Self {
            carried,
            has_keepsakes: false,
        }
    }

    /// Within this many bytes a boid, which are at least those of a boid itself. A flock that needs
    /// more does without gaits, so that its clips keep the flock's time, then without wheeling, and
    /// last without keepsakes.
    pub fn fitted(mut self, room: u64) -> Self {
        use Carried::*;
        for spared in [&[Stride, Effort][..], &[Wheel], &[Dodge]] {
            if self.bytes_per_boid() > room {
                for carried in spared {
                    self.carried[*carried as usize] = false;
                }
            }
        }
        self.has_keepsakes &= self.bytes_per_boid() <= room;
        self
    }

    /// Also with whatever any of these boids has that is not zero.
    pub fn including(self, boids: &[BoidState]) -> Self {
        Self {
            carried: Carried::ALL.map(|it| self.carried[it as usize] || it.is_in_use(boids)),
            has_keepsakes: self.has_keepsakes || boids.iter().any(|boid| boid.keepsake.is_some()),
        }
    }

    /// In order.
    pub fn columns(self) -> impl Iterator<Item = Column> {
        let present = Carried::ALL
            .into_iter()
            .filter(move |carried| self.carried[*carried as usize]);
        let keepsakes = (0..4).filter(move |_| self.has_keepsakes);
        present
            .flat_map(|carried| (0..carried.width()).map(move |it| Column::Carried(carried, it)))
            .chain(keepsakes.map(Column::Keepsake))
    }

    pub fn place_of(self, wanted: Column) -> Option<usize> {
        self.columns().position(|column| column == wanted)
    }

    pub fn first_column(self, wanted: Carried) -> Option<usize> {
        self.place_of(Column::Carried(wanted, 0))
    }

    pub fn bytes_per_boid(self) -> u64 {
        self.columns().count() as u64 * 4
    }
}

pub(super) struct CarriedBuffers {
    pub layout: Layout,
    /// The length of a column.
    capacity: u64,
    /// By the boids' present slots.
    pub current: Buffer,
    /// By their slots after the sort.
    pub sorted: Buffer,
    /// Whether the two have swapped an odd number of times. Each way round has its own bind groups.
    pub is_swapped: bool,
}

impl CarriedBuffers {
    pub fn new(device: &mut Device, layout: Layout, capacity: u64) -> Self {
        let size = layout.bytes_per_boid() * capacity;
        Self {
            layout,
            capacity,
            current: device.storage(size),
            sorted: device.storage(size),
            is_swapped: false,
        }
    }

    /// Changes the columns and their length. What fits is kept, and what is new is zero.
    pub fn fit(&mut self, device: &mut Device, layout: Layout, capacity: u64) {
        let has_no_columns = layout == Layout::default();
        if layout == self.layout && (capacity == self.capacity || has_no_columns) {
            return;
        }
        let new = Self::new(device, layout, capacity);
        let mut encoder = device.encoder();
        for (to, column) in layout.columns().enumerate() {
            if let Some(place) = self.layout.place_of(column) {
                let from = self.offset(place, 0);
                let size = capacity.min(self.capacity) * 4;
                encoder.copy_buffer_to_buffer(
                    &self.current,
                    from,
                    &new.current,
                    new.offset(to, 0),
                    size,
                );
            }
        }
        device.submit(encoder);
        *self = new;
    }

    fn offset(&self, column: usize, slot: u32) -> u64 {
        (column as u64 * self.capacity + u64::from(slot)) * 4
    }

    pub fn write(&self, device: &mut Device, first_slot: u32, boids: &[BoidState]) {
        for (place, column) in self.layout.columns().enumerate() {
            let numbers: Vec<f32> = boids.iter().map(|boid| column.get(boid)).collect();
            device.write(
                &self.current,
                self.offset(place, first_slot),
                bytemuck::cast_slice(&numbers),
            );
        }
    }

    /// The first slots of each column.
    pub fn spans(&self, slots: u32) -> impl Iterator<Item = Span<'_>> {
        let bytes = move |column| self.offset(column, 0)..self.offset(column, slots);
        (0..self.layout.columns().count()).map(move |column| Span {
            buffer: &self.current,
            bytes: bytes(column),
        })
    }

    /// For drawing, if they are carried.
    pub fn gaits(&self) -> Option<Gaits> {
        let start = |carried| Some(self.offset(self.layout.first_column(carried)?, 0));
        Some(Gaits {
            buffer: self.current.clone().into(),
            columns: [start(Carried::Stride)?, start(Carried::Effort)?],
        })
    }

    /// After a step.
    pub fn swap(&mut self) {
        if self.layout != Layout::default() {
            std::mem::swap(&mut self.current, &mut self.sorted);
            self.is_swapped = !self.is_swapped;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::passes::BOID_BYTES;

    #[test]
    fn whatever_is_carried_fits_in_as_much_room_as_the_boids() {
        let all = Layout {
            carried: [true; Carried::COUNT],
            has_keepsakes: true,
        };
        assert!(all.fitted(all.bytes_per_boid()) == all);
        let all = all.fitted(BOID_BYTES);
        assert!(all.bytes_per_boid() <= BOID_BYTES);
        assert!(all.first_column(Carried::Wait).is_some());
    }
}
