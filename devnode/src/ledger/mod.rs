//! The chain of blocks, one for each transaction, with the state after each and the clock.
//!
//! Every change is a [`Record`]. It is written to the journal, if there is one, before it is
//! applied, and a restart applies the same records again.

mod block;
mod journal;
mod record;
mod simulate;
mod transaction;

use std::io;
use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

use alloy::primitives::B256;
use alloy::primitives::map::B256Map;

use crate::arbos;
use crate::state::{Changes, State, View};
use crate::vm::{self, Rejection, Sender};
pub(crate) use block::{Block, Included};
pub use journal::DataDirError;
use journal::Journal;
use record::Record;
pub(crate) use simulate::{EstimateError, Simulation};
pub(crate) use transaction::Submitted;

/// The end of the year 9999, past which few clients can show a date.
const LAST_TIMESTAMP: u64 = 253_402_300_799;

#[derive(Debug, thiserror::Error)]
pub(crate) enum LedgerError {
    #[error(transparent)]
    Rejected(#[from] Rejection),
    #[error("the node could not save the chain, and nothing was changed: {0}")]
    Storage(#[from] io::Error),
    #[error("the clock cannot go past the year 9999")]
    TimeTooLate,
    #[error("the timestamp {asked} is before that of the latest block, {latest}")]
    TimeTooEarly { asked: u64, latest: u64 },
}

#[derive(Default)]
pub(crate) struct Ledger {
    state: State,
    blocks: Vec<Block>,
    block_numbers: B256Map<u64>,
    /// The number of the block that holds each transaction.
    transactions: B256Map<u64>,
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
    pub(crate) fn open(data_dir: Option<&Path>) -> Result<Self, DataDirError> {
        let mut ledger = Self::default();
        if let Some(directory) = data_dir {
            ledger.journal = Some(Journal::open(directory, |record| ledger.apply(record))?);
        }
        if ledger.blocks.is_empty() {
            let block = Block::seal(None, wall_clock(), None);
            let written = ledger.commit(Record::Block(Box::new(block), arbos::genesis()));
            written.map_err(|cause| DataDirError::Io {
                path: data_dir.unwrap_or(Path::new("")).into(),
                cause,
            })?;
        }
        Ok(ledger)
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

    /// The blocks from `first` to `last`, both included, as far as they exist.
    pub(crate) fn blocks(&self, first: u64, last: u64) -> &[Block] {
        self.blocks.get(first as usize..=last.min(self.head().number) as usize).unwrap_or_default()
    }

    pub(crate) fn block(&self, number: u64) -> Option<&Block> {
        self.blocks.get(number as usize)
    }

    pub(crate) fn block_by_hash(&self, hash: B256) -> Option<&Block> {
        self.block(*self.block_numbers.get(&hash)?)
    }

    pub(crate) fn block_of_transaction(&self, hash: B256) -> Option<&Block> {
        self.block(*self.transactions.get(&hash)?)
    }

    /// The timestamp that a block made now would have. It never goes back, even if the machine's does.
    pub(crate) fn now(&self) -> u64 {
        (wall_clock() + self.time_offset).max(self.head().timestamp)
    }

    /// Runs a transaction in a block of its own.
    pub(crate) fn submit(&mut self, submitted: &Submitted) -> Result<(), LedgerError> {
        let (head, timestamp) = (self.head(), self.now());
        let view = View::new(&self.state, head.number);
        let tx = submitted.admit(view)?;
        let execution = vm::execute(view, vm::block_env(head.number + 1, timestamp), tx, Sender::Signed)?;
        let block = Block::seal(Some(head), timestamp, Some(submitted.included(execution.outcome)));
        Ok(self.commit(Record::Block(Box::new(block), execution.state.into()))?)
    }

    /// Adds an empty block, at the present time or at `timestamp`, from which the clock then runs on.
    pub(crate) fn mine(&mut self, timestamp: Option<u64>) -> Result<(), LedgerError> {
        let (timestamp, latest) = (timestamp.unwrap_or_else(|| self.now()), self.head().timestamp);
        if timestamp < latest {
            return Err(LedgerError::TimeTooEarly { asked: timestamp, latest });
        }
        if timestamp > self.now() {
            self.increase_time(timestamp.saturating_sub(self.now()))?;
        }
        let block = Block::seal(Some(self.head()), timestamp, None);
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
            journal.append(&record)?;
        }
        self.apply(record);
        Ok(())
    }

    fn apply(&mut self, record: Record) {
        match record {
            Record::Block(block, changes) => {
                self.state.apply(block.number, changes);
                self.block_numbers.insert(block.hash, block.number);
                self.transactions.extend(block.transaction.iter().map(|tx| (tx.hash, block.number)));
                self.blocks.push(*block);
            }
            Record::Reset { head, time_offset } => {
                self.time_offset = time_offset;
                if self.block(head + 1).is_some() {
                    self.blocks.truncate(head as usize + 1);
                    self.block_numbers.retain(|_, number| *number <= head);
                    self.transactions.retain(|_, number| *number <= head);
                    self.state.rewind(head);
                }
            }
        }
    }
}

fn wall_clock() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |elapsed| elapsed.as_secs())
}
