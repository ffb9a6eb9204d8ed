//! Many short lists in one buffer.

use std::ops::Index;

use super::budget::{Budget, Exhausted};

/// Holds fewer than 2³² items in all.
pub struct Lists<T> {
    items: Vec<T>,
    starts: Vec<u32>,
}

impl<T: Copy + Default> Lists<T> {
    pub fn new() -> Self {
        Self { items: Vec::new(), starts: vec![0] }
    }

    /// Puts each item of `pairs` in the list that its key names, keeping their order.
    pub fn grouped(
        count: usize,
        pairs: impl Iterator<Item = (usize, T)> + Clone,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let mut starts = vec![0u32; count + 2];
        pairs.clone().enumerate().try_for_each(|(index, (key, _))| {
            starts[key + 2] += 1;
            pay_in_batches(index, budget)
        })?;
        (2..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
        let mut items = vec![T::default(); starts[count + 1] as usize];
        pairs.enumerate().try_for_each(|(index, (key, item))| {
            items[starts[key + 1] as usize] = item;
            starts[key + 1] += 1;
            pay_in_batches(index, budget)
        })?;
        starts.pop();
        Ok(Self { items, starts })
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        self.starts.windows(2).map(|bounds| &self.items[bounds[0] as usize..bounds[1] as usize])
    }
}

#[inline]
fn pay_in_batches(index: usize, budget: &mut Budget) -> Result<(), Exhausted> {
    const BATCH: usize = 256;
    if index % BATCH == BATCH - 1 { budget.scan(BATCH) } else { Ok(()) }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, index: usize) -> &[T] {
        &self.items[self.starts[index] as usize..self.starts[index + 1] as usize]
    }
}
