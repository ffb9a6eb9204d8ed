//! An allocator that puts large arrays on 2 MiB pages.
//!
//! Loading and simplifying a large formula touches much fresh memory, and one fault per 2 MiB is
//! far cheaper than 512. Freed arrays also go straight back to the system, where `malloc` would
//! keep them as holes in its heap. Most Linux systems give huge pages only to those who ask.

use std::alloc::{GlobalAlloc, Layout, System};

use crate::base::memory::with_reserve;

/// The system allocator, except that on Linux large blocks are aligned to huge pages and ask for
/// them. Install it with `#[global_allocator]`.
pub struct HugePages;

// SAFETY: a block's layout alone says where it came from, so each goes back to its own source.
unsafe impl GlobalAlloc for HugePages {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        #[cfg(target_os = "linux")]
        if linux::is_large(layout.size(), layout) {
            return insist(layout.size(), || linux::map(layout.size()));
        }
        insist(layout.size(), || unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        #[cfg(target_os = "linux")]
        if linux::is_large(layout.size(), layout) {
            return insist(layout.size(), || linux::map(layout.size()));
        }
        insist(layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        #[cfg(target_os = "linux")]
        if linux::is_large(layout.size(), layout) {
            return unsafe { linux::unmap(block, layout.size()) };
        }
        unsafe { System.dealloc(block, layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        #[cfg(target_os = "linux")]
        if linux::is_large(layout.size().min(size), layout) {
            return insist(size, || unsafe { linux::remap(block, layout.size(), size) });
        } else if linux::is_large(layout.size().max(size), layout) {
            unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(block, layout.size().min(size));
                    self.dealloc(block, layout);
                }
                return moved;
            }
        }
        insist(size, || unsafe { System.realloc(block, layout, size) })
    }
}

#[inline]
fn insist(size: usize, allocate: impl Fn() -> *mut u8) -> *mut u8 {
    let block = allocate();
    if block.is_null() { with_reserve(size, allocate) } else { block }
}

#[cfg(target_os = "linux")]
mod linux {
    use std::alloc::Layout;
    use std::ptr::null_mut;

    const HUGE_PAGE: usize = 2 << 20;
    const LARGE: usize = HUGE_PAGE / 2;
    /// A multiple of every size that small pages come in.
    const GRAIN: usize = 64 << 10;

    #[inline]
    pub fn is_large(size: usize, layout: Layout) -> bool {
        size >= LARGE && layout.align() <= HUGE_PAGE
    }

    /// Zeroed memory, or null.
    pub fn map(size: usize) -> *mut u8 {
        let size = size.next_multiple_of(GRAIN);
        let (access, flags) =
            (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
        // SAFETY: the mapping is fresh, and only its own unaligned ends are given back.
        unsafe {
            let start = libc::mmap(null_mut(), size + HUGE_PAGE, access, flags, -1, 0);
            if start == libc::MAP_FAILED {
                return null_mut();
            }
            let head = start.addr().next_multiple_of(HUGE_PAGE) - start.addr();
            let block = start.byte_add(head);
            if head > 0 {
                libc::munmap(start, head);
            }
            libc::munmap(block.byte_add(size), HUGE_PAGE - head);
            // Without huge pages this fails, and the block works all the same.
            libc::madvise(block, size, libc::MADV_HUGEPAGE);
            block.cast()
        }
    }

    /// # Safety
    /// `block` must come from [`map`] or [`remap`] with this `size`.
    pub unsafe fn unmap(block: *mut u8, size: usize) {
        unsafe { libc::munmap(block.cast(), size.next_multiple_of(GRAIN)) };
    }

    /// Moves pages and not bytes, so a growing array is never in memory twice.
    ///
    /// # Safety
    /// As for [`unmap`], with `old` as the size.
    pub unsafe fn remap(block: *mut u8, old: usize, new: usize) -> *mut u8 {
        let (old, new) = (old.next_multiple_of(GRAIN), new.next_multiple_of(GRAIN));
        if new <= old {
            if new < old {
                unsafe { unmap(block.add(new), old - new) };
            }
            return block;
        }
        let target = map(new);
        if target.is_null() {
            // Growing without alignment takes room only for the difference.
            let moved = unsafe { libc::mremap(block.cast(), old, new, libc::MREMAP_MAYMOVE) };
            return if moved == libc::MAP_FAILED { null_mut() } else { moved.cast() };
        }
        let flags = libc::MREMAP_MAYMOVE | libc::MREMAP_FIXED;
        if unsafe { libc::mremap(block.cast(), old, new, flags, target) } == libc::MAP_FAILED {
            // The kernel may have unmapped the target already, so it is no longer ours to free.
            return null_mut();
        }
        target
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn contents_survive_every_kind_of_resizing() {
        let layout = |size| Layout::from_size_align(size, 16).unwrap();
        let mut size = 1000;
        // SAFETY: each call passes the block's current layout, and stays within its size.
        unsafe {
            let mut block = HugePages.alloc_zeroed(layout(size));
            for next in [1_600_000, 1_600_100, 9_000_000, 3_000_000, 5_000_000, 100, 4_194_304] {
                block.write_bytes(next as u8 | 1, size);
                block = HugePages.realloc(block, layout(size), next);
                let kept = std::slice::from_raw_parts(block, size.min(next));
                assert!(kept.iter().all(|&byte| byte == next as u8 | 1));
                size = next;
            }
            HugePages.dealloc(block, layout(size));
        }
    }
}
