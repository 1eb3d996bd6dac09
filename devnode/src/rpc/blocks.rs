//! Blocks, by number and by hash.

use alloy::primitives::{U64, U256};
use alloy::rpc::types::{self, BlockTransactions, Header};
use alloy_rlp::Encodable;

use super::params::find_block;
use super::transactions::{receipt, transaction};
use super::{Methods, Params, RpcError, Shared};
use crate::ledger::Block;

pub(super) fn register(methods: &mut Methods) {
    for name in ["eth_getBlockByNumber", "eth_getBlockByHash"] {
        methods.add(name, |shared, params| {
            let full = params.optional(1)?.unwrap_or(false);
            in_block(shared, &params, |block| Some(describe(block, full)))
        });
    }
    for name in ["eth_getBlockTransactionCountByNumber", "eth_getBlockTransactionCountByHash"] {
        methods.add(name, |shared, params| {
            in_block(shared, &params, |block| Some(U64::from(block.transaction.iter().len())))
        });
    }
    for name in ["eth_getTransactionByBlockNumberAndIndex", "eth_getTransactionByBlockHashAndIndex"] {
        methods.add(name, |shared, params| {
            let index: U64 = params.required(1)?;
            in_block(shared, &params, |block| transaction(block).filter(|_| index.is_zero()))
        });
    }
    for name in ["eth_getUncleCountByBlockNumber", "eth_getUncleCountByBlockHash"] {
        methods.add(name, |shared, params| in_block(shared, &params, |_| Some(U64::ZERO)));
    }
    methods.add("eth_getBlockReceipts", |shared, params| {
        in_block(shared, &params, |block| Some(Vec::from_iter(receipt(block))))
    });
}

/// Reads from the block that the first argument names. The answer is null if there is none.
fn in_block<T>(
    shared: &Shared,
    params: &Params,
    read: impl Fn(&Block) -> Option<T>,
) -> Result<Option<T>, RpcError> {
    Ok(find_block(&shared.read(), params.required(0)?).and_then(|block| read(&block)))
}

fn describe(block: &Block, full: bool) -> types::Block {
    let inner = block.header();
    let size = inner.length() + block.transaction.as_ref().map_or(0, |tx| tx.raw().length());
    let transactions = if full {
        BlockTransactions::Full(Vec::from_iter(transaction(block)))
    } else {
        BlockTransactions::Hashes(block.transaction.iter().map(|tx| tx.hash).collect())
    };
    let header = Header { hash: block.hash, inner, total_difficulty: None, size: Some(U256::from(size)) };
    types::Block::new(header, transactions)
}
