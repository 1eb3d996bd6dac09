//! The chain of blocks, one for each transaction, with the state after each and the clock.
//!
//! Every change is a [`Record`]. It is written to the journal, if there is one, before it is
//! applied, and a restart applies the same records again.

mod block;
mod blocks;
mod journal;
mod l1_fee;
mod record;
mod simulate;
mod transaction;

use std::io;
use std::num::NonZeroU64;
use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

use alloy::primitives::U256;

use crate::arbos::{self, Setting};
use crate::state::{Changes, State, View};
use crate::vm::{self, Rejection};
use block::Run;
pub(crate) use block::{Block, Included};
use blocks::Blocks;
pub use journal::DataDirError;
use journal::Journal;
use l1_fee::L1Price;
use record::Record;
pub(crate) use simulate::{EstimateError, Simulation};
pub(crate) use transaction::Submitted;

/// The end of the year 9999, past which few clients can show a date.
const LAST_TIMESTAMP: u64 = 253_402_300_799;
/// The last number that JavaScript clients can hold exactly, less room for any chain's own transactions.
const LAST_SKIPPED_BLOCK: u64 = 1 << 52;

#[derive(Debug, thiserror::Error)]
pub(crate) enum LedgerError {
    #[error(transparent)]
    Rejected(#[from] Rejection),
    #[error("the node could not save the chain, and nothing was changed: {0}")]
    Storage(#[from] io::Error),
    #[error("the clock cannot go past the year 9999")]
    TimeTooLate,
    #[error("empty blocks cannot go past number {LAST_SKIPPED_BLOCK}")]
    TooManyBlocks,
    #[error("the timestamp {asked} is before that of the latest block, {latest}")]
    TimeTooEarly { asked: u64, latest: u64 },
}

#[derive(Default)]
pub(crate) struct Ledger {
    state: State,
    blocks: Blocks,
    /// How many seconds the chain's clock is ahead of the machine's.
    time_offset: u64,
    journal: Option<Journal>,
}

/// A point to which the ledger can be taken back.
#[derive(Clone, Copy)]
pub(crate) struct Snapshot {
    head: u64,
    time_offset: u64,
}

impl Ledger {
    /// Without `l1_price`, a stored chain keeps its own and a new one has none.
    pub(crate) fn open(data_dir: Option<&Path>, l1_price: Option<u128>) -> Result<Self, DataDirError> {
        let mut ledger = Self::default();
        if let Some(directory) = data_dir {
            ledger.journal = Some(Journal::open(directory, |record| ledger.apply(record))?);
        }
        let unwritten = |cause| DataDirError::Io { path: data_dir.unwrap_or(Path::new("")).into(), cause };
        ledger.set_up(l1_price.map(U256::from)).map_err(unwritten)?;
        Ok(ledger)
    }

    /// Makes the first block, or on a stored chain one that changes the L1 price.
    fn set_up(&mut self, l1_price: Option<U256>) -> io::Result<()> {
        let (block, mut changes) = match self.blocks.last() {
            None => (Block::seal(None, wall_clock(), None), arbos::genesis()),
            Some(head) if l1_price.is_none_or(|price| price == L1Price::of(self.view(head.number)).0) => {
                return Ok(());
            }
            Some(head) => (Block::seal(Some(head), self.now(), None), Changes::default()),
        };
        if let Some(price) = l1_price {
            Setting::L1Price.preset(&mut changes, price);
        }
        self.commit(Record::Block(Box::new(block), changes))
    }

    /// Gives up the data directory. No later change is accepted.
    pub(crate) fn close(&mut self) {
        self.journal.iter_mut().for_each(Journal::close);
    }

    pub(crate) fn state(&self) -> &State {
        &self.state
    }

    pub(crate) fn head(&self) -> &Block {
        self.blocks.last().expect("a ledger opens with its first block")
    }

    pub(crate) fn blocks(&self) -> &Blocks {
        &self.blocks
    }

    /// The state after a block.
    pub(crate) fn view(&self, block: u64) -> View<'_> {
        View::new(&self.state, block).with_hashes(&self.blocks)
    }

    /// The timestamp that a block made now would have. It never goes back, even if the machine's does.
    pub(crate) fn now(&self) -> u64 {
        (wall_clock() + self.time_offset).max(self.head().timestamp)
    }

    /// Runs a transaction in a block of its own.
    pub(crate) fn submit(&mut self, submitted: &Submitted) -> Result<(), LedgerError> {
        let (head, timestamp) = (self.head(), self.now());
        let (included, changes) =
            submitted.run(self.view(head.number), vm::block_env(head.number + 1, timestamp))?;
        let block = Block::seal(Some(head), timestamp, Some(included));
        Ok(self.commit(Record::Block(Box::new(block), changes))?)
    }

    /// Adds empty blocks. The last is at the present time or at `timestamp`, from which the clock then runs on.
    pub(crate) fn mine(&mut self, count: NonZeroU64, timestamp: Option<u64>) -> Result<(), LedgerError> {
        let last = self.head().number.saturating_add(count.get());
        if last > LAST_SKIPPED_BLOCK {
            return Err(LedgerError::TooManyBlocks);
        }
        let (timestamp, latest) = (timestamp.unwrap_or_else(|| self.now()), self.head().timestamp);
        if timestamp < latest {
            return Err(LedgerError::TimeTooEarly { asked: timestamp, latest });
        }
        if timestamp > self.now() {
            self.increase_time(timestamp.saturating_sub(self.now()))?;
        }
        let block = Run { after: self.head(), last, last_timestamp: timestamp }.seal_last();
        Ok(self.commit(Record::Block(Box::new(block), Changes::default()))?)
    }

    /// Moves the clock forward, and gives how far it is now ahead of the machine's.
    pub(crate) fn increase_time(&mut self, seconds: u64) -> Result<u64, LedgerError> {
        if seconds > LAST_TIMESTAMP.saturating_sub(self.now()) {
            return Err(LedgerError::TimeTooLate);
        }
        self.restore(Snapshot { time_offset: self.time_offset + seconds, ..self.snapshot() })?;
        Ok(self.time_offset)
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        Snapshot { head: self.head().number, time_offset: self.time_offset }
    }

    pub(crate) fn restore(&mut self, Snapshot { head, time_offset }: Snapshot) -> io::Result<()> {
        self.commit(Record::Reset { head, time_offset })
    }

    fn commit(&mut self, record: Record) -> io::Result<()> {
        if let Some(journal) = &mut self.journal {
            if !self.blocks.last().is_some_and(|head| record.fits_format_1(head.number)) {
                journal.upgrade()?;
            }
            journal.append(&record)?;
        }
        self.apply(record);
        Ok(())
    }

    fn apply(&mut self, record: Record) {
        match record {
            Record::Block(block, changes) => {
                self.state.apply(block.number, changes);
                self.blocks.push(*block);
            }
            Record::Reset { head, time_offset } => {
                self.time_offset = time_offset;
                if self.blocks.last().is_some_and(|last| last.number > head) {
                    self.blocks.truncate(head);
                    self.state.rewind(head);
                }
            }
        }
    }
}

fn wall_clock() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |elapsed| elapsed.as_secs())
}
