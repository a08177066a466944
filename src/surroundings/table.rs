//! Tables: the large parts of props, which outlast many steps and go to the GPU only once.

use super::route::flow::Flow;
use crate::{
    background::Shared,
    solids::{baked::Baked, spots::Spots},
};

/// For all the tables of one flock. With its props they fit the buffer that WebGPU promises.
pub(super) const MOST_BYTES: usize = 120 << 20;

#[derive(Clone, PartialEq)]
pub(crate) enum Table {
    Baked(Shared<Baked>),
    Route(Shared<Flow>),
    Spots(Spots),
}

impl Table {
    /// The same for its clones, and for no other.
    pub fn address(&self) -> usize {
        match self {
            Self::Baked(baked) => baked.address(),
            Self::Route(flow) => flow.address(),
            Self::Spots(spots) => spots.0.as_ptr().addr(),
        }
    }

    /// What it takes on the GPU, with room for a header.
    pub fn bytes(&self) -> usize {
        let contents = match self {
            Self::Baked(baked) => baked.bytes(),
            Self::Route(flow) => size_of_val(flow.nodes.as_slice()),
            Self::Spots(spots) => size_of_val(&*spots.0),
        };
        contents.next_multiple_of(16) + 128
    }
}
