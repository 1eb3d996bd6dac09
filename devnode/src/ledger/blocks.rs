//! The chain's blocks, by number, hash and transaction.
//!
//! Of a run of empty blocks only the last is kept, and the others are worked out when asked for.
//! So a test can make a chain as long as Arbitrum's at no cost.

use std::borrow::Cow;

use alloy::primitives::B256;
use alloy::primitives::map::B256Map;

use super::Block;
use super::block::Run;
use crate::state::BlockHashes;

#[derive(Default)]
pub(crate) struct Blocks {
    kept: Vec<Block>,
    /// Positions in `kept`.
    by_hash: B256Map<usize>,
    by_transaction: B256Map<usize>,
}

impl BlockHashes for Blocks {
    fn hash_of(&self, number: u64) -> Option<B256> {
        self.by_number(number).map(|block| block.hash)
    }
}

impl Blocks {
    pub(super) fn last(&self) -> Option<&Block> {
        self.kept.last()
    }

    pub(crate) fn by_number(&self, number: u64) -> Option<Cow<'_, Block>> {
        let position = self.position(number);
        let block = self.kept.get(position)?;
        if block.number == number {
            return Some(Cow::Borrowed(block));
        }
        let after = &self.kept[position.checked_sub(1)?];
        Some(Cow::Owned(Run { after, last: block.number, last_timestamp: block.timestamp }.block(number)))
    }

    pub(crate) fn by_hash(&self, hash: B256) -> Option<Cow<'_, Block>> {
        match self.by_hash.get(&hash) {
            Some(position) => Some(Cow::Borrowed(&self.kept[*position])),
            None => self.by_number(Run::number_in(hash)).filter(|block| block.hash == hash),
        }
    }

    pub(crate) fn by_transaction(&self, hash: B256) -> Option<&Block> {
        Some(&self.kept[*self.by_transaction.get(&hash)?])
    }

    /// The kept blocks from `first` to `last`, both included. Every block with a transaction is kept.
    pub(crate) fn kept(&self, first: u64, last: u64) -> &[Block] {
        self.kept.get(self.position(first)..self.position(last.saturating_add(1))).unwrap_or_default()
    }

    pub(super) fn push(&mut self, block: Block) {
        let position = self.kept.len();
        self.by_hash.insert(block.hash, position);
        self.by_transaction.extend(block.transaction.iter().map(|tx| (tx.hash, position)));
        self.kept.push(block);
    }

    /// Drops the blocks after `head`.
    pub(super) fn truncate(&mut self, head: u64) {
        for block in self.kept.drain(self.position(head + 1)..) {
            self.by_hash.remove(&block.hash);
            if let Some(tx) = block.transaction {
                self.by_transaction.remove(&tx.hash);
            }
        }
    }

    /// Of the first kept block that has this number or a higher one.
    fn position(&self, number: u64) -> usize {
        self.kept.partition_point(|block| block.number < number)
    }
}
