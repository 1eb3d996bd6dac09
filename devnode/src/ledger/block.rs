//! A block as the ledger keeps it. Headers and blooms are large and seldom asked for, so they are
//! worked out on demand. The RLP of these types is part of the stored format.

use alloy::consensus::proofs::{calculate_receipt_root, ordered_trie_root_with_encoder};
use alloy::consensus::{EMPTY_ROOT_HASH, Header, Receipt, ReceiptEnvelope, TxEnvelope, TxType};
use alloy::eips::Decodable2718;
use alloy::primitives::{Address, B256, Bytes, Log, U256, keccak256};
use alloy::sol_types::SolValue;
use alloy_rlp::{RlpDecodable, RlpEncodable};

use crate::params::{BASE_FEE, BLOCK_GAS_LIMIT, COINBASE};

#[derive(Clone, RlpEncodable, RlpDecodable)]
#[rlp(trailing)]
pub(crate) struct Block {
    pub(crate) number: u64,
    pub(crate) hash: B256,
    parent_hash: B256,
    pub(crate) timestamp: u64,
    pub(crate) transaction: Option<Included>,
}

/// A transaction in a block, with its result.
#[derive(Clone, RlpEncodable, RlpDecodable)]
#[rlp(trailing)]
pub(crate) struct Included {
    pub(crate) hash: B256,
    pub(super) raw: Bytes,
    pub(crate) sender: Address,
    pub(super) succeeded: bool,
    pub(crate) gas_used: u64,
    pub(crate) logs: Vec<Log>,
    /// The part of `gas_used` that was the L1 fee, if there was one.
    pub(crate) l1_gas: Option<u64>,
}

/// Empty blocks, evenly spread in time, from the one that follows `after` to the one numbered `last`.
pub(super) struct Run<'a> {
    pub(super) after: &'a Block,
    pub(super) last: u64,
    pub(super) last_timestamp: u64,
}

impl Run<'_> {
    pub(super) fn seal_last(&self) -> Block {
        Block::seal(Some(&self.block(self.last - 1)), self.last_timestamp, None)
    }

    /// A block before the last, or `after` itself.
    pub(super) fn block(&self, number: u64) -> Block {
        let seconds = u128::from(self.last_timestamp - self.after.timestamp);
        let passed =
            seconds * u128::from(number - self.after.number) / u128::from(self.last - self.after.number);
        let timestamp = self.after.timestamp + passed as u64;
        let (hash, parent_hash) = (self.hash(number), self.hash(number.saturating_sub(1)));
        Block { number, hash, parent_hash, timestamp, transaction: None }
    }

    /// Hashing each header in turn would take as long as mining. This hash is made up, and ends in the number.
    fn hash(&self, number: u64) -> B256 {
        if number == self.after.number {
            return self.after.hash;
        }
        let mut hash = keccak256((self.after.hash, self.last, self.last_timestamp, number).abi_encode());
        hash[24..].copy_from_slice(&number.to_be_bytes());
        hash
    }

    pub(super) fn number_in(hash: B256) -> u64 {
        U256::from_be_bytes(hash.0).wrapping_to()
    }
}

impl Block {
    pub(super) fn seal(parent: Option<&Self>, timestamp: u64, transaction: Option<Included>) -> Self {
        let (number, parent_hash) = parent.map_or((0, B256::ZERO), |parent| (parent.number + 1, parent.hash));
        let block = Self { number, hash: B256::ZERO, parent_hash, timestamp, transaction };
        Self { hash: block.header().hash_slow(), ..block }
    }

    pub(crate) fn gas_used(&self) -> u64 {
        self.transaction.as_ref().map_or(0, |tx| tx.gas_used)
    }

    /// There is no state trie, so the state root is that of an empty one.
    pub(crate) fn header(&self) -> Header {
        let receipt = self.transaction.as_ref().map(Included::receipt);
        Header {
            parent_hash: self.parent_hash,
            beneficiary: COINBASE,
            state_root: EMPTY_ROOT_HASH,
            transactions_root: ordered_trie_root_with_encoder(self.transaction.as_slice(), |tx, out| {
                out.extend_from_slice(&tx.raw);
            }),
            receipts_root: calculate_receipt_root(receipt.as_slice()),
            logs_bloom: receipt.as_ref().map(|receipt| *receipt.logs_bloom()).unwrap_or_default(),
            difficulty: U256::ONE,
            number: self.number,
            gas_limit: BLOCK_GAS_LIMIT,
            gas_used: self.gas_used(),
            timestamp: self.timestamp,
            base_fee_per_gas: Some(BASE_FEE),
            ..Header::default()
        }
    }
}

impl Included {
    pub(crate) fn raw(&self) -> &Bytes {
        &self.raw
    }

    pub(crate) fn envelope(&self) -> TxEnvelope {
        TxEnvelope::decode_2718_exact(&self.raw).expect("it was decoded before it was included")
    }

    pub(crate) fn receipt(&self) -> ReceiptEnvelope {
        // A legacy transaction has no type byte, and begins as an RLP list.
        let kind = TxType::try_from(self.raw[0]).unwrap_or(TxType::Legacy);
        let receipt = Receipt {
            status: self.succeeded.into(),
            cumulative_gas_used: self.gas_used,
            logs: self.logs.clone(),
        };
        ReceiptEnvelope::from_typed(kind, receipt.with_bloom())
    }
}
