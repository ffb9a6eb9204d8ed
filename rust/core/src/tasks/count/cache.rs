//! The counts of components seen before, under exact keys, in bounded memory.
//!
//! Entries form a log, oldest first, and each hash chain runs from new to old. That makes it cheap
//! to take back everything since a given moment.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::amount::Amount;
use super::graph::Node;

const NONE: u32 = u32::MAX;

struct Entry {
    count: Amount,
    node: Node,
    time: u64,
    /// Where the key starts; it ends where the next one starts.
    start: u32,
    hash: u32,
    next: u32,
    was_hit: bool,
}

pub(super) struct Cache {
    entries: Vec<Entry>,
    keys: Vec<u8>,
    buckets: Vec<u32>,
    /// The number of insertions so far.
    time: u64,
    count_bytes: usize,
    max_bytes: usize,
}

impl Cache {
    pub fn new(max_bytes: usize) -> Self {
        let (entries, keys, buckets) = (Vec::new(), Vec::new(), vec![NONE; 16]);
        Self { entries, keys, buckets, time: 0, count_bytes: 0, max_bytes }
    }

    pub fn now(&self) -> u64 {
        self.time
    }

    pub fn get(&mut self, key: &[u8]) -> Option<(&Amount, Node)> {
        let hash = FxBuildHasher.hash_one(key) as u32;
        let mut index = self.buckets[self.bucket(hash)] as usize;
        while let Some(entry) = self.entries.get(index) {
            if entry.hash == hash && self.keys[self.key_range(index)] == *key {
                self.entries[index].was_hit = true;
                return Some((&self.entries[index].count, self.entries[index].node));
            }
            index = entry.next as usize;
        }
        None
    }

    pub fn insert(&mut self, key: &[u8], count: Amount, node: Node) {
        let per_entry = size_of::<Entry>() + 2 * size_of::<u32>();
        if self.keys.len() + self.count_bytes + self.entries.len() * per_entry > self.max_bytes {
            self.evict();
        }
        if self.entries.len() >= self.buckets.len() {
            self.rehash(2 * self.buckets.len());
        }
        let hash = FxBuildHasher.hash_one(key) as u32;
        let bucket = self.bucket(hash);
        let next = std::mem::replace(&mut self.buckets[bucket], self.entries.len() as u32);
        self.count_bytes += count.heap_bytes();
        let start = self.keys.len() as u32;
        self.entries.push(Entry {
            count,
            node,
            time: self.time,
            start,
            hash,
            next,
            was_hit: false,
        });
        self.keys.extend_from_slice(key);
        self.time += 1;
    }

    /// Takes back what was inserted since [`now`](Self::now) returned `time`.
    pub fn forget_since(&mut self, time: u64) {
        while let Some(entry) = self.entries.pop_if(|entry| entry.time >= time) {
            let bucket = self.bucket(entry.hash);
            self.buckets[bucket] = entry.next;
            self.keys.truncate(entry.start as usize);
            self.count_bytes -= entry.count.heap_bytes();
        }
    }

    fn bucket(&self, hash: u32) -> usize {
        hash as usize & (self.buckets.len() - 1)
    }

    fn key_range(&self, index: usize) -> std::ops::Range<usize> {
        let end = self.entries.get(index + 1).map_or(self.keys.len(), |next| next.start as usize);
        self.entries[index].start as usize..end
    }

    /// Keeps the newest third, and what was hit since the last eviction.
    fn evict(&mut self) {
        let recent = self.entries.len() - self.entries.len() / 3;
        let (mut kept, mut end) = (0, 0);
        self.count_bytes = 0;
        for index in 0..self.entries.len() {
            if std::mem::take(&mut self.entries[index].was_hit) || index >= recent {
                let key = self.key_range(index);
                self.entries[index].start = end as u32;
                self.keys.copy_within(key.clone(), end);
                self.count_bytes += self.entries[index].count.heap_bytes();
                self.entries.swap(kept, index);
                (kept, end) = (kept + 1, end + key.len());
            }
        }
        self.entries.truncate(kept);
        self.keys.truncate(end);
        self.rehash(self.buckets.len());
    }

    fn rehash(&mut self, size: usize) {
        self.buckets.clear();
        self.buckets.resize(size, NONE);
        for (index, entry) in (0..).zip(&mut self.entries) {
            let bucket = &mut self.buckets[entry.hash as usize & (size - 1)];
            entry.next = std::mem::replace(bucket, index);
        }
    }
}
