//! A flow field: for each node of a grid, the way on to a goal.

use super::grid::Grid;
use crate::solids::field::Cell;

/// The cost of a node from which there is no way.
pub(super) const NO_WAY: f32 = 1e30;

/// How many times as much a length costs right beside a wall as in the open.
pub(super) const MOST_TOLL: f32 = 4.0;

pub(crate) struct Flow {
    pub grid: Grid,
    /// Each has the cost of its way as its distance, and as its tag how narrow the place is.
    pub nodes: Vec<Cell>,
}
