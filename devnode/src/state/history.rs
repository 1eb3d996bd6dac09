//! The values that one account or slot has had.

/// Pairs of a block number and the value from that block on, oldest first.
#[derive(Clone, Default)]
pub(super) struct History<T>(Vec<(u64, T)>);

impl<T: Copy> History<T> {
    pub(super) fn at(&self, block: u64) -> Option<T> {
        self.0[..self.count_until(block)].last().map(|&(_, value)| value)
    }

    pub(super) fn set(&mut self, block: u64, value: T) {
        match self.0.last_mut() {
            Some((last, held)) if *last == block => *held = value,
            Some(_) => self.0.push((block, value)),
            // Most slots are written once, and `push` would reserve room for four values.
            None => self.0 = vec![(block, value)],
        }
    }

    /// Drops the values set after `block`, and tells whether any remain.
    pub(super) fn rewind(&mut self, block: u64) -> bool {
        self.0.truncate(self.count_until(block));
        !self.0.is_empty()
    }

    fn count_until(&self, block: u64) -> usize {
        self.0.partition_point(|&(since, _)| since <= block)
    }
}
