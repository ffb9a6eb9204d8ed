//! Arrays indexed by variable, literal or position.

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

/// Whether an [`Array`] checks its keys in release builds.
///
/// # Safety
/// Without checks, the implementing type must be private to code that uses only valid keys.
pub unsafe trait Bounds: Clone + Default {
    const ARE_CHECKED: bool;

    #[inline(always)]
    fn check(is_inside: bool) {
        assert!(is_inside || !Self::ARE_CHECKED && !cfg!(debug_assertions), "out of bounds");
    }
}

#[derive(Clone, Debug, Default)]
pub struct Checked;

// SAFETY: it checks.
unsafe impl Bounds for Checked {
    const ARE_CHECKED: bool = true;
}

pub type Table<K, T> = Array<K, T, Checked>;

#[derive(Clone, Debug)]
pub struct Array<K, T, B>(Vec<T>, PhantomData<(K, B)>);

impl<K, T, B> Default for Array<K, T, B> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<K, T, B> From<Vec<T>> for Array<K, T, B> {
    fn from(items: Vec<T>) -> Self {
        Self(items, PhantomData)
    }
}

impl<K: Key, T, B: Bounds> Array<K, T, B> {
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

impl<T, B: Bounds> Array<usize, T, B> {
    #[inline(always)]
    pub fn span(&self, start: usize, len: usize) -> &[T] {
        B::check(start + len <= self.0.len());
        // SAFETY: that was checked, or is promised by `B`.
        unsafe { self.0.get_unchecked(start..start + len) }
    }

    #[inline(always)]
    pub fn span_mut(&mut self, start: usize, len: usize) -> &mut [T] {
        B::check(start + len <= self.0.len());
        // SAFETY: that was checked, or is promised by `B`.
        unsafe { self.0.get_unchecked_mut(start..start + len) }
    }
}

impl<T: Clone, B> Array<Var, T, B> {
    pub fn per_var(num_vars: usize, value: T) -> Self {
        vec![value; num_vars].into()
    }

    pub fn rename(&mut self, renaming: &Renaming) {
        if renaming.keeps_order {
            let mut numbers = renaming.numbers.iter();
            self.0.retain(|_| numbers.next() != Some(&DROPPED));
            self.0.shrink_to_fit();
        } else {
            let mut moved = self.0[..renaming.num_kept].to_vec();
            let kept = self.0.iter().zip(&renaming.numbers).filter(|pair| *pair.1 != DROPPED);
            kept.for_each(|(item, &new)| moved[new as usize] = item.clone());
            self.0 = moved;
        }
    }
}

impl<T: Clone, B> Array<Lit, T, B> {
    pub fn per_lit(num_vars: usize, value: T) -> Self {
        vec![value; 2 * num_vars].into()
    }
}

impl<K: Key, T, B: Bounds> Index<K> for Array<K, T, B> {
    type Output = T;

    #[inline(always)]
    fn index(&self, key: K) -> &T {
        B::check(key.slot() < self.0.len());
        // SAFETY: that was checked, or is promised by `B`.
        unsafe { self.0.get_unchecked(key.slot()) }
    }
}

impl<K: Key, T, B: Bounds> IndexMut<K> for Array<K, T, B> {
    #[inline(always)]
    fn index_mut(&mut self, key: K) -> &mut T {
        B::check(key.slot() < self.0.len());
        // SAFETY: that was checked, or is promised by `B`.
        unsafe { self.0.get_unchecked_mut(key.slot()) }
    }
}

impl<K, T, B> Deref for Array<K, T, B> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<K, T, B> DerefMut for Array<K, T, B> {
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

/// Drops some variables and numbers the others densely.
pub struct Renaming {
    numbers: Vec<u32>,
    num_kept: usize,
    keeps_order: bool,
}

impl Renaming {
    /// The variables stay in their order. Propagators only ever see this kind.
    pub fn keeping(keep: impl Iterator<Item = bool>) -> Self {
        let mut kept = 0;
        let number = |keep| {
            kept += u32::from(keep);
            if keep { kept - 1 } else { DROPPED }
        };
        Self { numbers: keep.map(number).collect(), num_kept: kept as usize, keeps_order: true }
    }

    /// Keeps the distinct variables of `order`, in that order.
    pub(crate) fn ordering(order: &[Var], num_vars: usize) -> Self {
        let mut numbers = vec![DROPPED; num_vars];
        order.iter().zip(0..).for_each(|(var, new)| numbers[var.index()] = new);
        Self { numbers, num_kept: order.len(), keeps_order: false }
    }

    pub(crate) fn keeps_order(&self) -> bool {
        self.keeps_order
    }

    pub fn num_kept(&self) -> usize {
        self.num_kept
    }

    #[inline]
    pub fn var(&self, old: Var) -> Option<Var> {
        let new = self.numbers[old.index()];
        (new != DROPPED).then(|| Var::from_index(new as usize))
    }

    #[inline]
    pub fn lit(&self, old: Lit) -> Option<Lit> {
        self.var(old.var()).map(|var| var.with_value(!old.is_negative()))
    }
}
