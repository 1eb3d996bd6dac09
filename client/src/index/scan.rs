//! Reads the pages of a version 1 group, which has no trail: every block, back to the group's creation.

use alloy::primitives::{Bytes, U64};
use serde_json::json;

use super::{
    Index,
    checkpoints::Mark,
    entry::{Entry, entries},
    logs,
    pages::{self, Page},
    ranges::Ranges,
    sync::Setback,
};
use crate::chain::Header;

pub(super) struct Scan<'a> {
    index: &'a Index,
    head: &'a Header,
    /// Where the stored events end.
    end: Mark,
    pages_read: u64,
    /// The node has not yet refused a question about an old block's state.
    has_state: bool,
}

impl<'a> Scan<'a> {
    pub(super) fn new(index: &'a Index, head: &'a Header, end: Mark) -> Self {
        Self { index, head, end, pages_read: 0, has_state: true }
    }

    /// The page that ends at `top`, and begins at `lowest` or later.
    pub(super) async fn page(
        &mut self,
        ranges: &mut Ranges,
        lowest: u64,
        top: Mark,
    ) -> Result<(Page, Vec<Entry>), Setback> {
        let (group, range) = (&self.index.group, ranges.ending_at(lowest, top.block));
        let mut logs = logs::between(group.client(), group.address(), range.clone(), ranges).await?;
        if !logs::date(group.client(), &mut logs).await? {
            return Err(Setback::changed());
        }
        let entries = entries(&logs)?;
        let mut below = Mark { block: range.start() - 1, logs: 0 };
        if entries.first().is_some_and(Entry::is_creation) {
            below = self.end;
        } else if self.end == Mark::START && self.has_passed_creation(below.block).await {
            pages::forget_all(&self.index.db())?;
            return Err(Setback::Again("the group's creation is missing".to_owned()));
        }
        let hash = (top.block == self.head.number).then_some(self.head.hash);
        let first_block = entries.first().map_or(top.block, |entry| entry.block);
        Ok((Page { top, hash, first_block, below }, entries))
    }

    /// Were the creation's logs left out, the search would go on through the whole chain. So it asks ever more rarely
    /// whether the group has code yet, for as long as the node knows.
    async fn has_passed_creation(&mut self, block: u64) -> bool {
        self.pages_read += 1;
        if block == 0 || !self.has_state || !self.pages_read.is_power_of_two() {
            return block == 0;
        }
        let (group, block) = (&self.index.group, U64::from(block));
        let code = group.client().request_once::<Bytes>("eth_getCode", json!([group.address(), block])).await;
        self.has_state = code.as_ref().map_or_else(|error| error.is_transient(), |_| true);
        code.is_ok_and(|code| code.is_empty())
    }
}
