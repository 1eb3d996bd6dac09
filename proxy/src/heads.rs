//! Which block a lagging node has reached.

use std::collections::VecDeque;
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

#[derive(Clone, Copy)]
pub(crate) struct Head {
    pub(crate) number: u64,
    pub(crate) timestamp: u64,
}

#[derive(Default)]
pub(crate) struct Heads {
    /// The last block that every node has.
    settled: u64,
    /// Later heads, each with when it was first seen.
    spreading: VecDeque<(u64, Instant)>,
}

impl Heads {
    pub(crate) fn settle(&mut self, head: u64) {
        *self = Self { settled: head, spreading: VecDeque::new() };
    }

    /// Takes note of the true head, and gives that of a node which each block reaches after `delay`.
    pub(crate) fn slowest(&mut self, head: Head, delay: Duration) -> u64 {
        // A block that did not come through the proxy may be first seen long after it was made.
        let made_by = UNIX_EPOCH + Duration::from_secs(head.timestamp + 1);
        if SystemTime::now().duration_since(made_by).is_ok_and(|age| age >= delay) {
            self.settle(head.number);
        }
        if head.number > self.spreading.back().map_or(self.settled, |(number, _)| *number) {
            self.spreading.push_back((head.number, Instant::now()));
        }
        while let Some((number, _)) = self.spreading.pop_front_if(|(_, seen)| seen.elapsed() >= delay) {
            self.settled = number;
        }
        self.settled.min(head.number)
    }
}
