//! A set of small numbers that can be listed and sampled.

const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub struct IndexSet {
    pub items: Vec<u32>,
    places: Vec<u32>,
}

impl IndexSet {
    pub fn new(size: usize) -> Self {
        Self { items: Vec::new(), places: vec![ABSENT; size] }
    }

    #[inline]
    pub fn contains(&self, item: u32) -> bool {
        self.places[item as usize] != ABSENT
    }

    #[inline]
    pub fn insert(&mut self, item: u32) {
        if self.places[item as usize] == ABSENT {
            self.places[item as usize] = self.items.len() as u32;
            self.items.push(item);
        }
    }

    #[inline]
    pub fn remove(&mut self, item: u32) {
        let place = std::mem::replace(&mut self.places[item as usize], ABSENT);
        if place != ABSENT {
            self.items.swap_remove(place as usize);
            if let Some(&moved) = self.items.get(place as usize) {
                self.places[moved as usize] = place;
            }
        }
    }

    pub fn clear(&mut self) {
        self.items.drain(..).for_each(|item| self.places[item as usize] = ABSENT);
    }
}
