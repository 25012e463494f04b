//! Generational handles, and the slot map with a change journal that holds each kind of item.

pub(crate) mod item;
pub(crate) mod patches;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::num::NonZeroU32;
use std::sync::atomic::{AtomicU32, Ordering};

/// Names an item in a [`Scene`](super::Scene).
///
/// A handle carries a generation, so one whose item was removed, or that belongs to another scene,
/// is refused and never names something else.
///
/// ```
/// # use ashlar::{Node, Scene};
/// let mut scene = Scene::new();
/// let node = scene.add(Node::new());
/// scene.remove(node)?;
/// scene.add(Node::new());
/// assert!(scene.get(node).is_err());
/// # Ok::<(), ashlar::Error>(())
/// ```
pub struct Handle<T> {
    index: u32,
    generation: NonZeroU32,
    kind: PhantomData<fn() -> T>,
}

impl<T> Handle<T> {
    pub(crate) fn index(self) -> usize {
        self.index as usize
    }

    /// A number that is never zero, for keeping the handle where Rust's types cannot go.
    pub fn to_bits(self) -> u64 {
        u64::from(self.generation.get()) << 32 | u64::from(self.index)
    }

    /// The reverse of [`Self::to_bits`]. Any other number gives `None`, or a handle that is refused as stale.
    pub fn from_bits(bits: u64) -> Option<Self> {
        Some(Self { index: bits as u32, generation: NonZeroU32::new((bits >> 32) as u32)?, kind: PhantomData })
    }
}

// These are written out, since deriving them would demand the same of `T`.
impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Handle<T> {}

impl<T> PartialEq for Handle<T> {
    fn eq(&self, other: &Self) -> bool {
        (self.index, self.generation) == (other.index, other.generation)
    }
}

impl<T> Eq for Handle<T> {}

impl<T> PartialOrd for Handle<T> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for Handle<T> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        (self.index, self.generation).cmp(&(other.index, other.generation))
    }
}

impl<T> Hash for Handle<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.index, self.generation).hash(state);
    }
}

impl<T> fmt::Debug for Handle<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Handle({}v{})", self.index, self.generation)
    }
}

/// A generational slot map, with a journal of the slots that changed.
#[derive(Debug)]
pub struct Store<T> {
    slots: Vec<Option<(NonZeroU32, T)>>,
    vacant: Vec<u32>,
    /// The revision of each slot's last change, for a reader that is further behind than the journal reaches.
    changed_at: Vec<u64>,
    /// The slots of the latest changes, oldest first.
    journal: Vec<u32>,
    revision: u64,
}

impl<T> Default for Store<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), vacant: Vec::new(), changed_at: Vec::new(), journal: Vec::new(), revision: 0 }
    }
}

impl<T> Store<T> {
    pub(crate) fn insert(&mut self, item: T) -> Handle<T> {
        // One counter for all stores keeps the handles of different scenes apart.
        static GENERATIONS: AtomicU32 = AtomicU32::new(1);
        let generation = NonZeroU32::new(GENERATIONS.fetch_add(1, Ordering::Relaxed)).unwrap_or(NonZeroU32::MIN);
        let index = self.vacant.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.changed_at.push(0);
            self.slots.len() as u32 - 1
        });
        self.slots[index as usize] = Some((generation, item));
        self.touch(index as usize);
        Handle { index, generation, kind: PhantomData }
    }

    #[inline]
    pub(crate) fn get(&self, handle: Handle<T>) -> Option<&T> {
        self.at(handle.index()).filter(|(current, _)| *current == handle).map(|(_, item)| item)
    }

    pub(crate) fn get_mut(&mut self, handle: Handle<T>) -> Option<&mut T> {
        self.get(handle)?;
        self.touch(handle.index());
        self.slots[handle.index()].as_mut().map(|(_, item)| item)
    }

    /// Calls `edit`, and records a change only if it returns true.
    #[inline]
    pub(crate) fn edit(&mut self, handle: Handle<T>, edit: impl FnOnce(&mut T) -> bool) {
        if let Some(Some((generation, item))) = self.slots.get_mut(handle.index())
            && *generation == handle.generation
            && edit(item)
        {
            self.touch(handle.index());
        }
    }

    pub(crate) fn remove(&mut self, handle: Handle<T>) -> Option<T> {
        self.get(handle)?;
        self.touch(handle.index());
        self.vacant.push(handle.index);
        self.slots[handle.index()].take().map(|(_, item)| item)
    }

    /// Returns the item that is in slot `index` now, whatever its generation.
    #[inline]
    pub(crate) fn at(&self, index: usize) -> Option<(Handle<T>, &T)> {
        let (generation, item) = self.slots.get(index)?.as_ref()?;
        Some((Handle { index: index as u32, generation: *generation, kind: PhantomData }, item))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Handle<T>, &T)> {
        (0..self.slots.len()).filter_map(|index| self.at(index))
    }

    /// Changes made through this are not journalled, so it is only for a store that nobody follows.
    pub(super) fn items_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.slots.iter_mut().flatten().map(|(_, item)| item)
    }

    pub(crate) fn into_items(self) -> impl Iterator<Item = (Handle<T>, T)> {
        self.slots.into_iter().zip(0..).filter_map(|(slot, index)| {
            slot.map(|(generation, item)| (Handle { index, generation, kind: PhantomData }, item))
        })
    }

    pub(crate) fn slot_count(&self) -> usize {
        self.slots.len()
    }

    pub(crate) fn revision(&self) -> u64 {
        self.revision
    }

    /// The revision of the last change to slot `index`.
    pub(crate) fn changed_at(&self, index: usize) -> u64 {
        self.changed_at[index]
    }

    /// Records a change to slot `index`.
    pub(crate) fn touch(&mut self, index: usize) {
        // Past this length, scanning every slot costs a reader no more than the journal would.
        let worthwhile = self.slots.len() + 64;
        if self.journal.len() >= 2 * worthwhile {
            self.journal.drain(..worthwhile);
        }
        self.journal.push(index as u32);
        self.revision += 1;
        self.changed_at[index] = self.revision;
    }

    /// Yields each slot that was filled, changed or emptied after `revision`, once.
    pub(crate) fn changed_since(&self, revision: u64) -> impl Iterator<Item = usize> {
        let first_entry = (self.journal.len() as u64).checked_sub(self.revision - revision);
        let (journal, scanned) = match first_entry {
            Some(first) => (&self.journal[first as usize..], &[][..]),
            None => (&[][..], &self.changed_at[..]),
        };
        let last_entries =
            journal.iter().zip(revision + 1..).filter(|&(&index, at)| self.changed_at[index as usize] == at);
        let newer_slots = scanned.iter().enumerate().filter(move |&(_, &at)| at > revision);
        last_entries.map(|(&index, _)| index as usize).chain(newer_slots.map(|(index, _)| index))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stale_and_foreign_handles_are_refused() {
        let (mut store, mut other) = (Store::default(), Store::default());
        let first = store.insert('a');
        let foreign = other.insert('x');
        assert_eq!(store.get(foreign), None);
        assert_eq!(store.remove(first), Some('a'));
        let second = store.insert('b');
        assert_eq!(second.index(), first.index());
        assert_eq!((store.get(first), store.get(second)), (None, Some(&'b')));
    }

    #[test]
    fn a_reader_sees_each_changed_slot_once_however_far_behind() {
        for edits in [2, 10_000] {
            let mut store = Store::default();
            let handles: Vec<_> = (0..5).map(|value| store.insert(value)).collect();
            let seen = store.revision();
            store.remove(handles[1]);
            for _ in 0..edits {
                store.get_mut(handles[3]);
            }
            assert_eq!(store.changed_since(seen).collect::<Vec<_>>(), [1, 3]);
            assert_eq!(store.changed_since(store.revision()).count(), 0);
            assert!(store.journal.len() < 200);
        }
    }
}
