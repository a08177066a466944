//! The choice of how neighbours are found.

use crate::settings::choice;

choice! {
    /// How neighbours are found. Every engine computes the same model, and changing engine keeps the
    /// boids where they are.
    ///
    /// Boids on the GPU are not entities. Theirs are despawned on the way there, with all that was
    /// on them but a [`Keepsake`](crate::Keepsake); ask for `Grid` where that matters.
    ///
    /// `Auto` takes the GPU from 100,000 boids. It counts those that a flock has, also from a saved
    /// state, an emitter or your own code. A flock that dwindles there comes back below 50,000, so
    /// that it does not move to and fro. Setting `boids` or restarting decides afresh.
    #[type_path = "bevy_murmur::model::flock"]
    pub enum Engine {
        /// The GPU for a big flock, if the GPU plugin is added and the adapter is hardware; else
        /// the grid.
        #[default]
        Auto = "auto",
        /// A uniform grid on the CPU: the fastest for most flocks.
        Grid = "grid",
        /// A quadtree or octree on the CPU: for a few tight flocks in a vast world.
        Tree = "tree",
        /// All pairs on the CPU: slow and plain, the reference for the others.
        Brute = "brute",
        /// A grid on the GPU. Boids live in buffers and are not entities.
        Gpu = "gpu",
        /// All pairs on the GPU.
        GpuBrute = "gpu-brute",
    }
}

impl Engine {
    /// Whether this engine keeps its boids on the GPU.
    pub fn is_gpu(self) -> bool {
        matches!(self, Self::Gpu | Self::GpuBrute)
    }
}
