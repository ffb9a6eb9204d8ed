//! Arrays indexed by variable, literal or position, without bounds checks in release builds.
//!
//! Invariant: the engine indexes only with keys that it made itself. User input is validated and
//! renumbered in `Numbering` first, and every table grows when a variable is added.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut};

use crate::base::{Lit, Var};

pub trait Key: Copy {
    fn slot(self) -> usize;
}

impl Key for Var {
    #[inline(always)]
    fn slot(self) -> usize {
        self.index()
    }
}

impl Key for Lit {
    #[inline(always)]
    fn slot(self) -> usize {
        self.index()
    }
}

impl Key for usize {
    #[inline(always)]
    fn slot(self) -> usize {
        self
    }
}

#[derive(Clone, Debug)]
pub struct Table<K, T>(Vec<T>, PhantomData<K>);

impl<K, T> Default for Table<K, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<K, T> From<Vec<T>> for Table<K, T> {
    fn from(items: Vec<T>) -> Self {
        Self(items, PhantomData)
    }
}

impl<K: Key, T> Table<K, T> {
    /// Asks for an entry to be brought into the cache.
    #[inline(always)]
    pub fn prefetch(&self, key: K) {
        let address = self.0.as_ptr().wrapping_add(key.slot());
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a prefetch never faults, whatever the address.
        unsafe {
            std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T0);
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = address;
    }
}

impl<T> Table<usize, T> {
    #[inline(always)]
    pub fn span(&self, start: usize, len: usize) -> &[T] {
        debug_assert!(start + len <= self.0.len());
        // SAFETY: see the module's invariant.
        unsafe { self.0.get_unchecked(start..start + len) }
    }

    #[inline(always)]
    pub fn span_mut(&mut self, start: usize, len: usize) -> &mut [T] {
        debug_assert!(start + len <= self.0.len());
        // SAFETY: see the module's invariant.
        unsafe { self.0.get_unchecked_mut(start..start + len) }
    }
}

impl<T: Clone> Table<Var, T> {
    pub fn per_var(num_vars: usize, value: T) -> Self {
        vec![value; num_vars].into()
    }

    pub fn rename(&mut self, renaming: &Renaming) {
        let mut old = renaming.0.iter();
        self.0.retain(|_| old.next() != Some(&DROPPED));
        self.0.shrink_to_fit();
    }
}

impl<T: Clone> Table<Lit, T> {
    pub fn per_lit(num_vars: usize, value: T) -> Self {
        vec![value; 2 * num_vars].into()
    }
}

impl<K: Key, T> Index<K> for Table<K, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, key: K) -> &T {
        debug_assert!(key.slot() < self.0.len());
        // SAFETY: see the module's invariant.
        unsafe { self.0.get_unchecked(key.slot()) }
    }
}

impl<K: Key, T> IndexMut<K> for Table<K, T> {
    #[inline(always)]
    fn index_mut(&mut self, key: K) -> &mut T {
        debug_assert!(key.slot() < self.0.len());
        // SAFETY: see the module's invariant.
        unsafe { self.0.get_unchecked_mut(key.slot()) }
    }
}

impl<K, T> Deref for Table<K, T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<K, T> DerefMut for Table<K, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

pub trait PushFiltered<T> {
    /// Appends the items that come with `true`, without branching on that.
    fn push_filtered(&mut self, items: impl ExactSizeIterator<Item = (T, bool)>);
}

impl<T: Copy> PushFiltered<T> for Vec<T> {
    #[inline(always)]
    fn push_filtered(&mut self, items: impl ExactSizeIterator<Item = (T, bool)>) {
        self.reserve(items.len());
        let (old_len, mut added) = (self.len(), 0);
        let spare = self.spare_capacity_mut();
        for (item, is_wanted) in items {
            spare[added].write(item);
            added += usize::from(is_wanted);
        }
        // SAFETY: each of the first `added` spare slots was written before it was counted.
        unsafe { self.set_len(old_len + added) };
    }
}

const DROPPED: u32 = u32::MAX;

/// Drops some variables and numbers the others densely, in their old order.
pub struct Renaming(Vec<u32>, usize);

impl Renaming {
    pub fn keeping(keep: impl Iterator<Item = bool>) -> Self {
        let mut kept = 0;
        let number = |keep| {
            kept += u32::from(keep);
            if keep { kept - 1 } else { DROPPED }
        };
        Self(keep.map(number).collect(), kept as usize)
    }

    pub fn num_kept(&self) -> usize {
        self.1
    }

    #[inline]
    pub fn var(&self, old: Var) -> Option<Var> {
        let new = self.0[old.index()];
        (new != DROPPED).then(|| Var::from_index(new as usize))
    }

    #[inline]
    pub fn lit(&self, old: Lit) -> Option<Lit> {
        self.var(old.var()).map(|var| var.with_value(!old.is_negative()))
    }
}
