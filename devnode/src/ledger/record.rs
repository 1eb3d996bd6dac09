//! One change to the ledger, and its bytes in the journal: a tag, then each field in RLP.
//!
//! A block is stored with its effects, not run again, so a restart is quick and a later release
//! with other prices reads the same chain.

use alloy_rlp::{Decodable, Encodable, Error};

use super::Block;
use crate::state::Changes;

const BLOCK: u8 = 1;
const RESET: u8 = 2;

pub(super) enum Record {
    Block(Box<Block>, Changes),
    /// Drops any blocks after `head`, and sets the clock.
    Reset {
        head: u64,
        time_offset: u64,
    },
}

impl Record {
    /// Whether format 1 could hold it, after the block numbered `head`.
    pub(super) fn fits_format_1(&self, head: u64) -> bool {
        let Self::Block(block, _) = self else { return true };
        block.number == head + 1 && block.transaction.as_ref().is_none_or(|tx| tx.l1_gas.is_none())
    }

    pub(super) fn encode(&self) -> Vec<u8> {
        let (tag, fields): (u8, [&dyn Encodable; 2]) = match self {
            Self::Block(block, changes) => (BLOCK, [block, changes]),
            Self::Reset { head, time_offset } => (RESET, [head, time_offset]),
        };
        let mut bytes = vec![tag];
        fields.iter().for_each(|field| field.encode(&mut bytes));
        bytes
    }

    pub(super) fn decode(mut bytes: &[u8]) -> Result<Self, Error> {
        let bytes = &mut bytes;
        match u8::decode(bytes)? {
            BLOCK => Ok(Self::Block(Box::new(Block::decode(bytes)?), Changes::decode(bytes)?)),
            RESET => Ok(Self::Reset { head: u64::decode(bytes)?, time_offset: u64::decode(bytes)? }),
            _ => Err(Error::Custom("unknown kind of record")),
        }
    }
}
