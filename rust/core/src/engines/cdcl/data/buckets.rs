//! Occurrence lists that grow and shrink. Lists that stay as they are take a third of the
//! bookkeeping in [`Lists`](crate::base::Lists).
//!
//! Invariant: each list owns `capacity` slots of the pool; a full list moves to the pool's end.

use super::Unchecked;

#[derive(Clone, Copy)]
struct Span {
    start: u32,
    len: u32,
    capacity: u32,
}

#[derive(Default)]
pub struct Buckets<T> {
    spans: Unchecked<usize, Span>,
    pool: Unchecked<usize, T>,
}

impl<T: Copy + Default> Buckets<T> {
    /// Starts again with empty lists that have room for the given numbers of items.
    pub fn reset(&mut self, capacities: impl Iterator<Item = u32>) {
        let mut end = 0;
        self.spans.clear();
        self.spans.extend(capacities.map(|capacity| {
            end += capacity as usize;
            Span { start: (end - capacity as usize) as u32, len: 0, capacity }
        }));
        self.resize_pool(end);
        self.pool.shrink_to(end + end / 2);
    }

    /// Sorts `items` into `count` lists by the index that comes with each.
    pub fn grouping(count: usize, items: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut sizes = vec![0; count];
        items.clone().for_each(|(list, _)| sizes[list] += 1);
        let mut lists = Self::default();
        lists.reset(sizes.into_iter());
        items.for_each(|(list, item)| lists.push(list, item));
        lists
    }

    #[inline(always)]
    pub fn get(&self, list: usize) -> &[T] {
        let span = self.spans[list];
        self.pool.span(span.start as usize, span.len as usize)
    }

    pub fn num_slots(&self) -> usize {
        self.pool.len()
    }

    #[inline(always)]
    pub fn is_full(&self, list: usize) -> bool {
        self.spans[list].len == self.spans[list].capacity
    }

    #[inline]
    pub fn push(&mut self, list: usize, item: T) {
        if self.is_full(list) {
            self.grow(list);
        }
        let span = &mut self.spans[list];
        self.pool[(span.start + span.len) as usize] = item;
        span.len += 1;
    }

    #[inline]
    pub fn retain(&mut self, list: usize, mut keep: impl FnMut(T) -> bool) {
        let span = &mut self.spans[list];
        let items = self.pool.span_mut(span.start as usize, span.len as usize);
        let mut kept = 0;
        for index in 0..items.len() {
            let item = items[index];
            items[kept] = item;
            kept += usize::from(keep(item));
        }
        span.len = kept as u32;
    }

    #[cold]
    fn grow(&mut self, list: usize) {
        let Span { start, len, .. } = self.spans[list];
        let (end, capacity) = (self.pool.len(), len + len / 2 + 4);
        self.resize_pool(end + capacity as usize);
        self.pool.copy_within(start as usize..(start + len) as usize, end);
        self.spans[list] = Span { start: end as u32, len, capacity };
    }

    fn resize_pool(&mut self, slots: usize) {
        assert!(u32::try_from(slots).is_ok(), "more than 2^32 occurrences");
        self.pool.resize(slots, T::default());
    }
}
