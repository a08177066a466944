//! Things that are made on demand, and shared by the flocks that ask alike.

/// What has been made, for as long as it is asked for.
pub(super) struct Stock<K, V>(Vec<(K, V, bool)>);

impl<K, V> Default for Stock<K, V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K: PartialEq, V> Stock<K, V> {
    pub fn get(&mut self, key: K, make: impl FnOnce(&K) -> V) -> &mut V {
        let at = self.0.iter().take_while(|entry| entry.0 != key).count();
        if at == self.0.len() {
            let value = make(&key);
            self.0.push((key, value, true));
        }
        let (_, value, is_used) = &mut self.0[at];
        *is_used = true;
        value
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.0.iter_mut().map(|entry| &mut entry.1)
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.0.iter().map(|entry| &entry.0)
    }

    pub fn forget(&mut self, is_outdated: impl Fn(&K) -> bool) {
        self.0.retain(|entry| !is_outdated(&entry.0));
    }

    /// Drops what has not been asked for since the last call.
    pub fn sweep(&mut self) {
        self.0.retain_mut(|entry| std::mem::take(&mut entry.2));
    }
}
