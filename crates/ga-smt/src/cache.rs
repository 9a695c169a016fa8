//! Decided answers, by a hash of the question. What has not been used for a while is dropped.

use rustc_hash::FxHashMap;

use crate::reply::Decided;

pub(crate) type Key = u128;

pub(crate) struct Cache {
    recent: FxHashMap<Key, Decided>,
    older: FxHashMap<Key, Decided>,
    capacity: usize,
}

impl Default for Cache {
    fn default() -> Cache {
        Cache { recent: FxHashMap::default(), older: FxHashMap::default(), capacity: 4096 }
    }
}

impl Cache {
    /// Makes sure that a check which asks this many questions at once finds them all next time.
    pub(crate) fn expect(&mut self, questions: usize) {
        self.capacity = self.capacity.max(3 * questions);
    }

    pub(crate) fn get(&mut self, key: Key) -> Option<Decided> {
        if let Some(found) = self.recent.get(&key) {
            return Some(found.clone());
        }
        let found = self.older.remove(&key)?;
        self.insert(key, found.clone());
        Some(found)
    }

    pub(crate) fn insert(&mut self, key: Key, answer: Decided) {
        if self.recent.len() >= self.capacity {
            self.older = std::mem::take(&mut self.recent);
        }
        self.recent.insert(key, answer);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn answers_in_use_stay_and_others_go() {
        let mut cache = Cache::default();
        for key in 0..100_000 {
            cache.insert(key, Decided::Unsat);
            assert!(cache.get(0).is_some());
        }
        assert!(cache.get(1).is_none());
        assert!(cache.recent.len() + cache.older.len() <= 2 * cache.capacity);
    }
}
