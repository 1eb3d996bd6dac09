//! What a transaction did and cost.

use alloy::{
    primitives::{Address, B256, Log, U64, U256},
    sol_types::SolEvent,
};
use serde::{Deserialize, Serialize};

/// A transaction that succeeded. It deserializes from a node's receipt.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", from = "NodeReceipt")]
#[non_exhaustive]
pub struct Receipt {
    /// The transaction's hash.
    #[serde(rename = "transaction")]
    pub hash: B256,
    /// The block that holds it.
    pub block: u64,
    /// All the gas that it used.
    pub gas_used: u64,
    /// The part of that which paid for its data on L1.
    #[serde(rename = "gasUsedForL1")]
    pub l1_gas: u64,
    /// What it cost, in wei.
    #[serde(skip)]
    pub fee: U256,
    /// What it logged.
    #[serde(skip)]
    pub logs: Vec<Log>,
    /// The contract that it created.
    #[serde(skip)]
    pub contract_address: Option<Address>,
    #[serde(skip)]
    pub(super) succeeded: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct NodeReceipt {
    transaction_hash: B256,
    block_number: U64,
    gas_used: U64,
    gas_used_for_l1: Option<U64>,
    effective_gas_price: Option<U256>,
    logs: Vec<Log>,
    contract_address: Option<Address>,
    status: U64,
}

impl From<NodeReceipt> for Receipt {
    fn from(receipt: NodeReceipt) -> Self {
        Self {
            hash: receipt.transaction_hash,
            block: receipt.block_number.to(),
            gas_used: receipt.gas_used.to(),
            l1_gas: receipt.gas_used_for_l1.unwrap_or_default().to(),
            fee: receipt.effective_gas_price.unwrap_or_default().saturating_mul(receipt.gas_used.to()),
            logs: receipt.logs,
            contract_address: receipt.contract_address,
            succeeded: receipt.status == U64::from(1),
        }
    }
}

impl Receipt {
    /// The gas of its execution, which is the same whatever L1 costs.
    pub fn l2_gas(&self) -> u64 {
        self.gas_used.saturating_sub(self.l1_gas)
    }

    /// The events of one type that it logged, in order.
    pub fn events<E: SolEvent>(&self) -> Vec<E> {
        self.logs.iter().filter_map(|log| E::decode_log_data(&log.data).ok()).collect()
    }
}
