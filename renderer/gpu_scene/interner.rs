use std::hash::Hash;

use rustc_hash::FxHashMap;

/// A reference-counted interner, which gives equal keys one small number and one value.
pub(crate) struct Interner<K, V> {
    numbers: FxHashMap<K, u32>,
    entries: Vec<Option<Entry<K, V>>>,
    vacant: Vec<u32>,
}

struct Entry<K, V> {
    key: K,
    value: V,
    ref_count: usize,
}

impl<K, V> Default for Interner<K, V> {
    fn default() -> Self {
        Self { numbers: FxHashMap::default(), entries: Vec::new(), vacant: Vec::new() }
    }
}

impl<K: Clone + Eq + Hash, V> Interner<K, V> {
    /// Adds a reference to `key` and returns its number, if it is interned.
    pub fn share(&mut self, key: &K) -> Option<u32> {
        let number = *self.numbers.get(key)?;
        self.entries[number as usize].as_mut()?.ref_count += 1;
        Some(number)
    }

    /// Interns a new key, with one reference.
    pub fn insert(&mut self, key: K, value: V) -> u32 {
        let number = self.vacant.pop().unwrap_or_else(|| {
            self.entries.push(None);
            self.entries.len() as u32 - 1
        });
        self.numbers.insert(key.clone(), number);
        self.entries[number as usize] = Some(Entry { key, value, ref_count: 1 });
        number
    }

    /// Drops a reference, and returns the value if that was the last.
    pub fn release(&mut self, number: u32) -> Option<V> {
        let entry = self.entries[number as usize].take_if(|entry| {
            entry.ref_count -= 1;
            entry.ref_count == 0
        })?;
        self.numbers.remove(&entry.key);
        self.vacant.push(number);
        Some(entry.value)
    }

    #[inline]
    pub fn get(&self, number: u32) -> (&K, &V) {
        let entry = self.entries[number as usize].as_ref().expect("a number is used only until it is released");
        (&entry.key, &entry.value)
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.entries.iter().flatten().map(|entry| &entry.key)
    }

    /// Returns an upper bound on the numbers in use.
    pub fn capacity(&self) -> usize {
        self.entries.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_lasts_until_its_last_user_and_its_number_is_reused() {
        let mut interner = Interner::default();
        let number = interner.insert("red", 7);
        assert_eq!((interner.share(&"red"), interner.share(&"blue")), (Some(number), None));
        assert_eq!((interner.release(number), interner.release(number)), (None, Some(7)));
        assert_eq!((interner.share(&"red"), interner.insert("blue", 8)), (None, number));
    }
}
