//! Knows a curved leaf or petal again by how its triangles are joined, since a scene holds only those. Its grid then gives
//! texture coordinates, and a coarser mesh.

use std::sync::LazyLock;

use glam::{DVec2, DVec3};

use crate::scene::Blade;

/// Vertices are numbered as the triangles first use them.
pub(super) struct BladeGrid {
    /// The row and the column of each vertex.
    cells: Vec<[usize; 2]>,
    pub triangles: Vec<[u32; 3]>,
}

pub(super) static FINE: LazyLock<BladeGrid> = LazyLock::new(|| BladeGrid::new(1));
pub(super) static COARSE: LazyLock<BladeGrid> = LazyLock::new(|| BladeGrid::new(2));

impl BladeGrid {
    fn new(stride: usize) -> Self {
        let mut grid = Self { cells: Vec::new(), triangles: Vec::new() };
        for (_, corners) in Blade::triangles(stride) {
            let triangle = corners.map(|cell| {
                grid.cells.extend((!grid.cells.contains(&cell)).then_some(cell));
                grid.vertex(cell) as u32
            });
            grid.triangles.push(triangle);
        }
        grid
    }

    fn vertex(&self, cell: [usize; 2]) -> usize {
        self.cells.iter().position(|&other| other == cell).unwrap_or(0)
    }

    /// Its triangles, by the vertices of a finer grid.
    pub fn triangles_in(&self, finer: &Self) -> impl Iterator<Item = [u32; 3]> {
        self.triangles.iter().map(|corners| corners.map(|at| finer.vertex(self.cells[at as usize]) as u32))
    }

    /// The blade pressed flat into the unit square, with its midrib from (0.5, 0) to (0.5, 1).
    pub fn flattened(&self, position: impl Fn(usize) -> DVec3) -> Vec<DVec2> {
        let (mut ribs, mut along, mut length) = ([None; Blade::ROWS + 1], [0.0; Blade::ROWS + 1], 0.0);
        for (vertex, &[row, _]) in self.cells.iter().enumerate().filter(|(_, cell)| cell[1] == Blade::COLUMNS)
        {
            ribs[row] = Some(position(vertex));
        }
        let mut last = None;
        for (row, rib) in ribs.iter().enumerate().filter_map(|(row, rib)| Some((row, (*rib)?))) {
            length += last.replace(rib).map_or(0.0, |last: DVec3| last.distance(rib));
            along[row] = length;
        }
        let flat = |(vertex, &[row, column]): (usize, &[usize; 2])| {
            let across = ribs[row].map_or(0.0, |rib| rib.distance(position(vertex)));
            DVec2::new(if column < Blade::COLUMNS { across } else { -across }, along[row])
        };
        let flat: Vec<DVec2> = self.cells.iter().enumerate().map(flat).collect();
        let width = 2.0 * flat.iter().fold(f64::MIN_POSITIVE, |most, point| most.max(point.x.abs()));
        flat.iter()
            .map(|point| point / DVec2::new(width, length.max(f64::MIN_POSITIVE)) + DVec2::X / 2.0)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_coarse_grid_has_under_a_quarter_of_the_triangles() {
        // Each of n bands has two triangles to a cell, but the first and the last have one.
        assert_eq!([&*FINE, &*COARSE].map(|grid| grid.triangles.len()), [(2 * 12 - 2) * 4, (2 * 6 - 2) * 2]);
    }
}
