//! No boid is stuck, lost, leaked or left going round for ever: a file for each kind of fault.

mod dead_ends;
mod doors;
mod edges;
mod fleeing;
mod goals;
mod moving_walls;
mod paths;
mod rooms;
pub mod scenes;
mod zones;
