//! Facts about the node, its fees and its accounts.

use alloy::eips::BlockNumberOrTag;
use alloy::primitives::{Address, B256, Bytes, U64, U256, keccak256};
use alloy::rpc::types::FeeHistory;

use super::params::block_number;
use super::{Methods, Params, RpcError, Shared};
use crate::params::{BASE_FEE, CHAIN_ID, MAX_TRANSACTION_GAS};
use crate::state::{Account, State};

const MAX_FEE_HISTORY_BLOCKS: u64 = 1_024;
const MAX_PERCENTILES: usize = 100;

pub(super) fn register(methods: &mut Methods) {
    methods.constant("web3_clientVersion", concat!("roster-devnode/v", env!("CARGO_PKG_VERSION")));
    methods.constant("net_version", CHAIN_ID.to_string());
    methods.constant("net_listening", true);
    methods.constant("eth_chainId", U64::from(CHAIN_ID));
    methods.constant("eth_syncing", false);
    methods.constant("eth_accounts", [Address::ZERO; 0]);
    methods.constant("eth_gasPrice", U64::from(BASE_FEE));
    methods.constant("eth_maxPriorityFeePerGas", U64::ZERO);
    methods.add("web3_sha3", |_, params| Ok(keccak256(params.required::<Bytes>(0)?)));
    methods.add("eth_blockNumber", |shared, _| Ok(U64::from(shared.read().head().number)));
    methods.add("eth_feeHistory", fee_history);
    methods.add("eth_getBalance", |shared, params| Ok(account(shared, &params)?.balance));
    methods.add("eth_getTransactionCount", |shared, params| Ok(U64::from(account(shared, &params)?.nonce)));
    methods.add("eth_getCode", |shared, params| look_up(shared, &params, State::code));
    methods.add("eth_getStorageAt", storage_at);
}

fn account(shared: &Shared, params: &Params) -> Result<Account, RpcError> {
    look_up(shared, params, State::account)
}

/// Answers a method whose arguments are an address and a block.
fn look_up<T>(shared: &Shared, params: &Params, read: fn(&State, Address, u64) -> T) -> Result<T, RpcError> {
    let ledger = shared.read();
    Ok(read(ledger.state(), params.required(0)?, params.block(1, &ledger)?.number))
}

fn storage_at(shared: &Shared, params: Params) -> Result<B256, RpcError> {
    let (address, key): (Address, U256) = (params.required(0)?, params.required(1)?);
    let ledger = shared.read();
    Ok(ledger.state().slot(address, key, params.block(2, &ledger)?.number).into())
}

fn fee_history(shared: &Shared, params: Params) -> Result<FeeHistory, RpcError> {
    let count = params.required::<U64>(0)?.to::<u64>().min(MAX_FEE_HISTORY_BLOCKS);
    let percentiles = params.optional::<Vec<f64>>(2)?.unwrap_or_default().len();
    if percentiles > MAX_PERCENTILES {
        return Err(RpcError::InvalidParams(format!("more than {MAX_PERCENTILES} reward percentiles")));
    }
    let ledger = shared.read();
    let newest = block_number(&ledger, params.required::<BlockNumberOrTag>(1)?).min(ledger.head().number);
    let oldest_block = (newest + 1).saturating_sub(count);
    let blocks =
        Vec::from_iter((oldest_block..=newest).filter_map(|number| ledger.blocks().by_number(number)));
    Ok(FeeHistory {
        oldest_block,
        base_fee_per_gas: vec![BASE_FEE.into(); blocks.len() + 1],
        gas_used_ratio: blocks
            .iter()
            .map(|block| block.gas_used() as f64 / MAX_TRANSACTION_GAS as f64)
            .collect(),
        reward: (percentiles > 0).then(|| vec![vec![0; percentiles]; blocks.len()]),
        ..FeeHistory::default()
    })
}
