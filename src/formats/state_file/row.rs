//! Reads the values of a row by their columns, with errors that name the column and the value.

use bevy::math::Vec3;

use super::{
    cells::Cells,
    header::{FileColumn, Header},
    numbers::Numbers,
};
use crate::model::math::is_sane;

/// The row that is being read. One serves for a whole file.
pub(super) struct Row {
    cells: Cells,
    numbers: Numbers,
    header_width: usize,
}

impl Row {
    pub fn new(header: &Header) -> Self {
        Self {
            cells: Cells::new(header.delimiter),
            numbers: Numbers::default(),
            header_width: header.width(),
        }
    }

    /// Moves on to this line.
    pub fn start(&mut self, line: &str) -> Result<(), String> {
        Ok(self.cells.split(line)?)
    }

    pub fn check_width(&self) -> Result<(), String> {
        let named = self.header_width;
        if !self.cells.are_empty_from(named) {
            let found = self.cells.count();
            return Err(format!(
                "there are {found} values, but the header names {named}"
            ));
        }
        Ok(())
    }

    pub fn is_blank(&self) -> bool {
        self.cells.are_empty_from(0)
    }

    pub fn cells(&self) -> &Cells {
        &self.cells
    }

    /// Whether there is a value in this column.
    pub fn has(&self, column: FileColumn) -> bool {
        !cell(&self.cells, column).is_empty()
    }

    /// Whether the rows so far have had commas, each of which could be the one in 1,250.
    pub fn commas_are_ambiguous(&self) -> bool {
        self.numbers.are_ambiguous()
    }

    /// Nothing if the cell is empty.
    pub fn whole_number(&self, column: FileColumn, most: u64) -> Result<Option<u64>, String> {
        let cell = cell(&self.cells, column);
        if cell.is_empty() {
            return Ok(None);
        }
        match self.numbers.whole_number(cell) {
            Some(number) if number <= most => Ok(Some(number)),
            _ => Err(self.must_be(column, &format!("a whole number from 0 to {most}"))),
        }
    }

    /// Fills in a value of a boid, a number from each column. Three numbers are checked as a
    /// vector in the flock's space.
    pub fn read_into(
        &mut self,
        numbers: &mut [f32],
        columns: &[FileColumn],
        is_3d: bool,
    ) -> Result<(), String> {
        for (number, column) in numbers.iter_mut().zip(columns) {
            *number = self.number(*column, is_3d)?;
        }
        match *numbers {
            [x, y, z] => self.check_vector(Vec3::new(x, y, z), columns, is_3d),
            _ => Ok(()),
        }
    }

    /// The message for a value that is not allowed.
    pub fn must_be(&self, column: FileColumn, allowed: &str) -> String {
        let name = column.column.name();
        let value = cell(&self.cells, column);
        format!("{name} is \"{value}\", but must be {allowed}")
    }

    /// An empty cell is zero, unless its column is required.
    fn number(&mut self, column: FileColumn, is_3d: bool) -> Result<f32, String> {
        let cell = cell(&self.cells, column);
        if cell.is_empty() && !column.column.is_required(is_3d) {
            return Ok(0.0);
        }
        self.numbers
            .read(cell)
            .map_err(|allowed| self.must_be(column, allowed))
    }

    fn check_vector(
        &self,
        vector: Vec3,
        columns: &[FileColumn],
        is_3d: bool,
    ) -> Result<(), String> {
        if vector.z != 0.0 && !is_3d {
            let allowed = "0 in a 2D world; set world.size=[w,h,d] for 3D";
            return Err(self.must_be(columns[2], allowed));
        }
        if !is_sane(vector) {
            let largest = columns[vector.abs().max_position()];
            return Err(self.must_be(largest, "well below 1e15"));
        }
        Ok(())
    }
}

/// Empty if the file does not have the column.
fn cell(cells: &Cells, column: FileColumn) -> &str {
    column.index.map_or("", |index| cells.get(index))
}
