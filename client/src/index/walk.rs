//! Reads page after page from the newest change back, until they meet the stored events.

use super::{
    Index,
    checkpoints::{Checkpoint, Mark},
    pages::{self, Page},
    ranges::Ranges,
    scan::Scan,
    sync::Setback,
    trail::Trail,
};
use crate::{Error, chain::Header};

/// How far a sync has got.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The blocks read or jumped over so far.
    pub blocks_done: u64,
    /// The blocks to read. A first sync ends sooner, at the group's creation.
    pub blocks_total: u64,
    /// The logs read so far; 0 for a version 1 group, which does not count them.
    pub logs_done: u64,
    /// The logs to read; 0 for a version 1 group.
    pub logs_total: u64,
}

impl Progress {
    /// The logs read, or for a version 1 group the blocks.
    pub fn done(&self) -> u64 {
        if self.logs_total > 0 { self.logs_done } else { self.blocks_done }
    }

    /// What [`done`](Self::done) counts up to.
    pub fn total(&self) -> u64 {
        if self.logs_total > 0 { self.logs_total } else { self.blocks_total }
    }

    /// From 0 to 1.
    pub fn fraction(&self) -> f64 {
        self.done() as f64 / self.total().max(1) as f64
    }
}

/// What one sync keeps from round to round.
pub(super) struct Walk<'a, R> {
    pub(super) index: &'a Index,
    pub(super) trail: Trail<'a>,
    pub(super) report: R,
    /// The lowest mark reached. A sync that still gets further is not given up.
    pub(super) furthest: Option<Mark>,
}

impl<R: FnMut(Progress)> Walk<'_, R> {
    /// Leaves every page from `end` up to `top` waiting, and returns the checkpoint at their top.
    pub(super) async fn back(
        &mut self,
        ranges: &mut Ranges,
        head: &Header,
        top: Mark,
        end: Mark,
    ) -> Result<Checkpoint, Setback> {
        let index = self.index;
        let begin = if end == Mark::START && !index.has_trail() { index.begin.max(1) } else { end.block + 1 };
        let floor = Mark { block: begin - 1, ..end };
        let (mut cursor, mut above, mut newest) = (top, None::<Page>, None);
        let (mut scan, mut was_waiting) = (Scan::new(index, head, end), false);
        while cursor != end {
            self.reach(cursor, top, floor);
            match (cursor.block < begin || cursor.logs < end.logs, index.has_trail()) {
                (true, true) => return Err(self.recount(above, cursor, end)),
                (true, false) => {
                    let reason = format!(
                        "the group's creation is not in block {begin} or later, where they were to begin"
                    );
                    return Err(Error::IncompleteHistory { reason }.into());
                }
                (false, _) => {}
            }
            let waiting = pages::at(&index.db(), cursor)?.filter(|page| was_waiting || page.hash.is_some());
            let page = match waiting {
                Some(page) if was_waiting => page,
                Some(page) => {
                    index.confirm(page.checkpoint()).await?;
                    page
                }
                None => {
                    let lowest = begin.max(pages::next_top(&index.db(), cursor.block)? + 1);
                    let (page, entries) = match index.has_trail() {
                        true => match self.trail.page(ranges, lowest, cursor).await? {
                            Ok(read) => read,
                            Err(found) => return Err(self.recount(above, cursor, found)),
                        },
                        false => scan.page(ranges, lowest, cursor).await?,
                    };
                    pages::keep(&index.db(), &page, &entries)?;
                    page
                }
            };
            newest = newest.or(page.checkpoint());
            (cursor, above, was_waiting) = (page.below, Some(page), waiting.is_some());
        }
        self.reach(floor, top, floor);
        newest.ok_or_else(Setback::changed)
    }

    fn reach(&mut self, cursor: Mark, top: Mark, end: Mark) {
        self.furthest = Some(self.furthest.map_or(cursor, |furthest| furthest.min(cursor)));
        let progress = Progress {
            blocks_done: top.block.saturating_sub(cursor.block.max(end.block)),
            blocks_total: top.block.saturating_sub(end.block),
            logs_done: top.logs.saturating_sub(cursor.logs.max(end.logs)),
            logs_total: top.logs.saturating_sub(end.logs),
        };
        self.index.status().progress = Some(progress);
        (self.report)(progress);
    }

    /// The page above does not fit on what is below it, so its first call lacks a log or has one too many.
    fn recount(&mut self, above: Option<Page>, expected: Mark, found: Mark) -> Setback {
        if let Some(page) = above {
            self.trail.suspect = Some(page.first_block);
            if let Err(error) = pages::forget(&self.index.db(), &page) {
                return error.into();
            }
        }
        Setback::Again(format!(
            "the later ones put the group's log number {} in block {}, and the earlier ones end with number {} in \
             block {}",
            expected.logs, expected.block, found.logs, found.block
        ))
    }
}
