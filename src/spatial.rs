//! Finds neighbours. Nothing here knows about entities.

mod brute;
mod entry;
mod extent;
mod grid;
mod index;
mod inverse_sqrt;
mod kernel;
mod layout;
mod neighbor_pass;
mod neighbors;
mod permutation;
mod prefetch;
mod prefix_sum;
mod query;
mod screened;
mod senses;
mod sight;
mod sorted;
mod tree;
mod volume;

pub(crate) use self::{
    entry::Entry, extent::Extent, index::Index, neighbor_pass::FEW, screened::Screens,
    senses::Senses, sight::Sight, volume::Volume,
};
