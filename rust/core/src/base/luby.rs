//! The Luby sequence 1, 1, 2, 1, 1, 2, 4, …, by reluctant doubling (Knuth).

#[derive(Clone, Copy, Default)]
pub struct Luby {
    /// The runs of doubling that have ended.
    runs: u64,
    exponent: u32,
}

impl Luby {
    pub fn value(self) -> u64 {
        1 << self.exponent
    }

    /// Moves on, and returns the new value.
    pub fn advance(&mut self) -> u64 {
        let is_last = self.exponent == self.runs.trailing_ones();
        self.runs += u64::from(is_last);
        self.exponent = if is_last { 0 } else { self.exponent + 1 };
        self.value()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_sequence_is_lubys() {
        let mut luby = super::Luby::default();
        assert_eq!(luby.value(), 1);
        assert_eq!(
            [(); 15].map(|()| luby.advance()),
            [1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8, 1]
        );
    }
}
