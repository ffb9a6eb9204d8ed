//! Many short lists in one buffer, of which only the last can change its length.

use std::convert::Infallible;
use std::ops::{Index, IndexMut};

use crate::base::Lit;

/// Holds fewer than 2³² items in all, as a [`Cnf`](crate::problem::Cnf) does.
#[derive(Clone)]
pub struct Lists<T> {
    items: Vec<T>,
    bounds: Vec<u32>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { items: Vec::new(), bounds: vec![0] }
    }
}

impl<T: Copy + Default> Lists<T> {
    /// Sorts the items of `pairs` into `count` lists by their keys, keeping their order.
    pub fn grouped(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let Ok(lists) = Self::try_grouped(count, pairs, |_| Ok::<_, Infallible>(()));
        lists
    }

    /// The same, calling `step` with the index of each pair in each of two passes.
    pub fn try_grouped<E>(
        count: usize,
        pairs: impl Iterator<Item = (usize, T)> + Clone,
        mut step: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut bounds = vec![0u32; count + 2];
        pairs.clone().enumerate().try_for_each(|(index, (key, _))| {
            bounds[key + 2] += 1;
            step(index)
        })?;
        (2..bounds.len()).for_each(|key| bounds[key] += bounds[key - 1]);
        let mut items = vec![T::default(); bounds[count + 1] as usize];
        pairs.enumerate().try_for_each(|(index, (key, item))| {
            items[bounds[key + 1] as usize] = item;
            bounds[key + 1] += 1;
            step(index)
        })?;
        bounds.pop();
        Ok(Self { items, bounds })
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.bounds.push(self.items.len() as u32);
    }

    /// Pushes the items that `keep` accepts, without branching on its answers.
    #[inline]
    pub fn push_where(&mut self, list: &[T], keep: impl Fn(T) -> bool) {
        let mut end = self.items.len();
        self.items.extend_from_slice(list);
        for &item in list {
            self.items[end] = item;
            end += usize::from(keep(item));
        }
        self.items.truncate(end);
        self.bounds.push(end as u32);
    }

    /// The same lists, with each item converted.
    pub fn map<U>(&self, convert: impl Fn(T) -> U) -> Lists<U> {
        Lists {
            items: self.items.iter().copied().map(convert).collect(),
            bounds: self.bounds.clone(),
        }
    }

    /// Keeps the first `count` lists.
    pub fn truncate(&mut self, count: usize) {
        self.bounds.truncate(count + 1);
        self.items.truncate(self.bounds[count] as usize);
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The items of all lists.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        self.bounds.windows(2).map(|bounds| &self.items[bounds[0] as usize..bounds[1] as usize])
    }
}

impl<'a, T: Copy + Default> FromIterator<&'a [T]> for Lists<T> {
    fn from_iter<I: IntoIterator<Item = &'a [T]>>(all: I) -> Self {
        let mut lists = Self::default();
        all.into_iter().for_each(|list| lists.push(list.iter().copied()));
        lists
    }
}

impl Lists<Lit> {
    /// The index of each literal with that of its clause. Grouped, they are occurrence lists.
    pub fn memberships(&self) -> impl Iterator<Item = (usize, u32)> + Clone {
        (0..).zip(self.iter()).flat_map(|(id, clause)| clause.iter().map(move |l| (l.index(), id)))
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, index: usize) -> &[T] {
        &self.items[self.bounds[index] as usize..self.bounds[index + 1] as usize]
    }
}

impl<T> IndexMut<usize> for Lists<T> {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut [T] {
        &mut self.items[self.bounds[index] as usize..self.bounds[index + 1] as usize]
    }
}
