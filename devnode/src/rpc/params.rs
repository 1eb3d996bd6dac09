//! Reading a method's arguments, and finding the block that one names.

use std::borrow::Cow;

use alloy::eips::{BlockId, BlockNumberOrTag};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::RpcError;
use crate::ledger::{Block, Ledger};

pub(super) struct Params(Vec<Value>);

impl Params {
    pub(super) fn parse(params: &jsonrpsee::types::Params) -> Result<Self, RpcError> {
        let values: Option<Vec<Value>> =
            params.parse().map_err(|_| RpcError::InvalidParams("the parameters must be an array".into()))?;
        Ok(Self(values.unwrap_or_default()))
    }

    pub(super) fn required<T: DeserializeOwned>(&self, index: usize) -> Result<T, RpcError> {
        let missing = || RpcError::InvalidParams(format!("missing value for required argument {index}"));
        self.optional(index)?.ok_or_else(missing)
    }

    pub(super) fn optional<T: DeserializeOwned>(&self, index: usize) -> Result<Option<T>, RpcError> {
        let given = self.0.get(index).filter(|value| !value.is_null());
        let invalid = |cause| RpcError::InvalidParams(format!("invalid argument {index}: {cause}"));
        given.map(T::deserialize).transpose().map_err(invalid)
    }

    /// The block that the argument names, by default the latest. It must exist.
    pub(super) fn block<'a>(&self, index: usize, ledger: &'a Ledger) -> Result<Cow<'a, Block>, RpcError> {
        find_block(ledger, self.optional(index)?.unwrap_or_default())
            .ok_or_else(|| RpcError::refused("header not found"))
    }
}

pub(super) fn find_block(ledger: &Ledger, id: BlockId) -> Option<Cow<'_, Block>> {
    match id {
        BlockId::Hash(hash) => ledger.blocks().by_hash(hash.block_hash),
        BlockId::Number(tag) => ledger.blocks().by_number(block_number(ledger, tag)),
    }
}

/// Nothing is ever pending and every block is final, so all tags but one mean the latest block.
pub(super) fn block_number(ledger: &Ledger, tag: BlockNumberOrTag) -> u64 {
    match tag {
        BlockNumberOrTag::Number(number) => number,
        BlockNumberOrTag::Earliest => 0,
        _ => ledger.head().number,
    }
}
