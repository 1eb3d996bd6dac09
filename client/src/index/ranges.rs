//! Learns how many blocks to ask a provider for at once.
//!
//! A refusal does not say whether it is a limit or a bad moment. So every refusal narrows the next range, a width that
//! has been answered before is soon tried again, and a wider one ever more rarely.

use std::ops::RangeInclusive;

/// Providers' limits are round numbers, so stepping through these finds one in a few refusals. None is the whole
/// chain, on which a node can spend minutes.
const WIDTHS: [u64; 14] =
    [1, 2, 5, 10, 50, 100, 500, 1_000, 2_000, 5_000, 10_000, 50_000, 200_000, 1_000_000];
const FIRST_STEP: usize = 8;
/// Ranges grow while they hold fewer logs than this, and shrink when they hold several times more.
const COMFORTABLE_LOGS: usize = 2_000;
/// How many answers go by after a refusal before a new width is tried. It doubles each time that one is refused.
const CAUTION: RangeInclusive<u32> = 16..=256;
/// After so many refusals in a row, a width that was answered before counts as new.
const STRIKES: u32 = 3;

#[derive(Debug)]
pub(super) struct Ranges {
    step: usize,
    /// The widest step that has been answered, and how often it has been refused since.
    proven: usize,
    strikes: u32,
    caution: u32,
    next_caution: u32,
}

impl Default for Ranges {
    fn default() -> Self {
        Self { step: FIRST_STEP, proven: 0, strikes: 0, caution: 0, next_caution: *CAUTION.start() }
    }
}

impl Ranges {
    pub(super) fn width(&self) -> u64 {
        WIDTHS[self.step]
    }

    /// The widest range that ends at `last` and begins no earlier than `lowest`.
    pub(super) fn ending_at(&self, lowest: u64, last: u64) -> RangeInclusive<u64> {
        last.saturating_sub(self.width() - 1).max(lowest)..=last
    }

    pub(super) fn refused(&mut self, range: &RangeInclusive<u64>) {
        let asked = length(range);
        self.step = step_within(asked - 1).min(self.step);
        if asked <= WIDTHS[self.proven] {
            self.strikes += 1;
            if self.strikes < STRIKES {
                return;
            }
            (self.proven, self.strikes) = (self.step, 0);
        }
        if self.caution == 0 {
            self.caution = self.next_caution;
            self.next_caution = (self.next_caution * 2).min(*CAUTION.end());
        }
    }

    /// `would_help` says whether a wider range would save requests.
    pub(super) fn answered(&mut self, range: &RangeInclusive<u64>, logs: usize, would_help: bool) {
        let step = step_within(length(range));
        if step > self.proven {
            self.next_caution = *CAUTION.start();
        }
        if step >= self.proven {
            (self.proven, self.strikes) = (step, 0);
        }
        self.caution = self.caution.saturating_sub(1);
        if logs > 3 * COMFORTABLE_LOGS {
            self.step = self.step.saturating_sub(1);
        } else if logs < COMFORTABLE_LOGS && would_help && (self.caution == 0 || self.step < self.proven) {
            self.step = (self.step + 1).min(WIDTHS.len() - 1);
        }
    }
}

fn length(range: &RangeInclusive<u64>) -> u64 {
    range.end() + 1 - range.start()
}

fn step_within(blocks: u64) -> usize {
    WIDTHS.iter().rposition(|&width| width <= blocks).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng, rngs::StdRng};

    use super::*;

    /// How many requests it takes to read 5,000 of the widest ranges that are allowed.
    fn requests(ranges: &mut Ranges, limit: u64, failure_rate: f64) -> u32 {
        let (mut rng, mut last, mut requests) = (StdRng::seed_from_u64(limit), 5_000 * limit, 0);
        while last > 0 {
            let range = ranges.ending_at(1, last);
            requests += 1;
            if length(&range) > limit || rng.random_bool(failure_rate) {
                ranges.refused(&range);
            } else {
                ranges.answered(&range, 0, true);
                last = range.start() - 1;
            }
        }
        requests
    }

    #[test]
    fn a_limit_is_found_and_kept_to_when_it_changes() {
        let mut ranges = Ranges::default();
        for limit in [10_000, 5, 500, 10] {
            assert!(requests(&mut ranges, limit, 0.0) < 5_400, "{limit}");
        }
    }

    #[test]
    fn passing_failures_do_not_wear_the_ranges_down() {
        for limit in [5, 10, 10_000] {
            assert!(requests(&mut Ranges::default(), limit, 0.05) < 6_500, "{limit}");
        }
    }
}
