//! Learns how many blocks to ask a provider for at once.

use std::ops::RangeInclusive;

/// Providers' limits are round numbers, so stepping through these finds one in a few refusals. None is the whole
/// chain, on which a node can spend minutes.
const WIDTHS: [u64; 14] =
    [1, 2, 5, 10, 50, 100, 500, 1_000, 2_000, 5_000, 10_000, 50_000, 200_000, 1_000_000];
const FIRST_STEP: usize = 8;
/// Ranges grow while they hold fewer logs than this, and shrink when they hold several times more.
const COMFORTABLE_LOGS: usize = 2_000;
/// How many answers go by after a refusal before a wider range is tried again. It doubles if that is refused too.
const FIRST_CAUTION: u32 = 16;

#[derive(Debug)]
pub(super) struct Ranges {
    step: usize,
    caution: u32,
    next_caution: u32,
}

impl Default for Ranges {
    fn default() -> Self {
        Self { step: FIRST_STEP, caution: 0, next_caution: FIRST_CAUTION }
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
        let asked = range.end() + 1 - range.start();
        self.step = WIDTHS.iter().rposition(|&width| width < asked).unwrap_or(0).min(self.step);
        if self.caution == 0 {
            self.caution = self.next_caution;
            self.next_caution = (self.next_caution * 2).min(1_024);
        }
    }

    /// `would_help` says whether a wider range would save requests.
    pub(super) fn answered(&mut self, logs: usize, would_help: bool) {
        self.caution = self.caution.saturating_sub(1);
        if logs > 3 * COMFORTABLE_LOGS {
            self.step = self.step.saturating_sub(1);
        } else if logs < COMFORTABLE_LOGS && self.caution == 0 && would_help {
            self.step = (self.step + 1).min(WIDTHS.len() - 1);
        }
    }
}
