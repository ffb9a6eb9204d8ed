//! The basis that was optimal at the top of the search. After a long jump back, it is nearer to the
//! next solution than the last basis is.

use super::Relaxation;

/// A fresh factorisation costs about as much as mending so many moved columns.
const MIN_MOVES: usize = 6;

#[derive(Clone, Default)]
pub struct Top {
    /// By column: its value, and its norm if it was basic.
    columns: Vec<(f64, Option<f64>)>,
    /// The columns that wider bounds have moved since the last solve.
    pub moves: usize,
}

impl Relaxation {
    pub(super) fn remember_top(&mut self) {
        let (point, width) = (&self.simplex.point, self.columns.len());
        let mut norms = point.norms_by_variable();
        self.ranges
            .iter_mut()
            .zip(norms.drain(width..))
            .for_each(|(range, norm)| range.top_norm = norm);
        self.top.columns =
            point.variables.iter().map(|variable| variable.value).zip(norms).collect();
    }

    pub(super) fn return_to_top(&mut self) {
        let (moves, top) = (std::mem::take(&mut self.top.moves), &self.top.columns);
        if moves < MIN_MOVES || top.is_empty() {
            return;
        }
        self.simplex.work += top.len();
        let is_outside = |&(&(value, _), &[low, high]): &(&(f64, _), &[i64; 2])| {
            !(low as f64 - 1e-6..=high as f64 + 1e-6).contains(&value)
        };
        if top.iter().zip(&self.bounds).filter(is_outside).count() + MIN_MOVES > moves {
            return;
        }
        let norms = top.iter().map(|column| column.1).chain(self.ranges.iter().map(|x| x.top_norm));
        let basic =
            Vec::from_iter((0..).zip(norms).filter_map(|(index, norm)| Some((index, norm?))));
        if basic.len() == self.ranges.len() {
            self.simplex.set_basis(basic);
        }
    }
}
