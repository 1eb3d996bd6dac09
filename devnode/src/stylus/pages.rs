//! The price of WASM memory, which depends on all the frames of a transaction.

pub(crate) const FREE_PAGES: u64 = 2;
pub(crate) const PAGE_GAS: u64 = 1_000;
pub(crate) const MAX_PAGES: u64 = 128;

/// The exponential part of the price when all pages are open.
const GAS_FOR_ALL_PAGES: f64 = 31_874_000.0;

#[derive(Default)]
pub(crate) struct Pages {
    open: u64,
    most_ever: u64,
}

impl Pages {
    pub(crate) fn open(&self) -> u64 {
        self.open
    }

    /// The gas for `count` more pages. Past the limit, it is more than anyone has.
    pub(super) fn price(&self, count: u64) -> u64 {
        let open = self.open + count;
        let most_ever = self.most_ever.max(open);
        if most_ever <= FREE_PAGES {
            return 0;
        }
        if open > MAX_PAGES {
            return u64::MAX;
        }
        let paid_pages = open.saturating_sub(FREE_PAGES) - self.open.saturating_sub(FREE_PAGES);
        paid_pages * PAGE_GAS + exponential(most_ever) - exponential(self.most_ever)
    }

    pub(super) fn add(&mut self, count: u64) {
        self.open += count;
        self.most_ever = self.most_ever.max(self.open).min(MAX_PAGES);
    }

    pub(super) fn close_down_to(&mut self, open: u64) {
        self.open = open;
    }
}

/// No inexact value of this power lies near enough to an integer for platforms to round it apart.
fn exponential(pages: u64) -> u64 {
    GAS_FOR_ALL_PAGES.powf(pages as f64 / MAX_PAGES as f64) as u64
}
