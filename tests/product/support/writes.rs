//! Register writes with their cycles, as `dump --writes` prints them.

use super::Outcome;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Write {
    pub cycle: u64,
    pub chip: u64,
    pub register: u64,
    pub value: u64,
}

impl Outcome {
    pub fn writes(&self) -> Vec<Write> {
        let write = |row: &str| {
            let cells: Vec<_> = row.split(',').map(|cell| cell.parse().unwrap()).collect();
            Write { cycle: cells[0], chip: cells[1], register: cells[2], value: cells[3] }
        };
        self.text().lines().skip(1).map(write).collect()
    }
}
