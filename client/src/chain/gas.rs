//! Gas. On Arbitrum a transaction also pays for its data on L1 in gas, which can dwarf its execution.

use alloy::{
    primitives::{Address, Bytes, U64, U128, address},
    rpc::types::TransactionRequest,
    sol,
};
use serde::Serialize;

use super::{Client, Moment, Unsent};
use crate::{Error, Result};

const NODE_INTERFACE: Address = address!("0x00000000000000000000000000000000000000C8");

sol! {
    function gasEstimateL1Component(address to, bool contractCreation, bytes data)
        returns (uint64 gasForL1, uint256 baseFee, uint256 l1BaseFee);
    function gasEstimateComponents(address to, bool contractCreation, bytes data)
        returns (uint64 gas, uint64 gasForL1, uint256 baseFee, uint256 l1BaseFee);
}

/// The gas that a transaction would need.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Gas {
    /// For its execution.
    pub l2: u64,
    /// For its data on L1; 0 on a chain that does not say.
    pub l1: u64,
}

impl Client {
    /// The gas that `from` would need to send the transaction now.
    pub async fn estimate(&self, from: Address, transaction: &Unsent) -> Result<Gas> {
        let (request, at) = (transaction.request(Some(from)), self.present().await?);
        let total = self.total_gas(&request, at).await?;
        let l1 = self.l1_gas(&request, at).await?.min(total);
        Ok(Gas { l2: total - l1, l1 })
    }

    /// What a unit of gas costs now, in wei.
    pub async fn gas_price(&self) -> Result<u128> {
        Ok(self.request::<U128>("eth_gasPrice", serde_json::json!([])).await?.to())
    }

    /// The estimate with a margin, within the client's cap.
    pub(super) async fn gas_limit(&self, request: &TransactionRequest, at: Moment) -> Result<u64> {
        let total = self.total_gas(request, at).await?;
        let wanted = total.saturating_add((total / 4).min(1_000_000));
        let Some(cap) = self.gas_cap.filter(|&cap| wanted > cap) else { return Ok(wanted) };
        let l1 = self.l1_gas(request, at).await?;
        match total.saturating_sub(l1) {
            gas if gas > cap => Err(Error::OverGasCap { gas, cap }),
            _ => Ok(wanted.min(cap.saturating_add(l1))),
        }
    }

    async fn total_gas(&self, request: &TransactionRequest, at: Moment) -> Result<u64> {
        Ok(self.rehearse::<U64>("eth_estimateGas", request, at).await?.to())
    }

    async fn l1_gas(&self, request: &TransactionRequest, at: Moment) -> Result<u64> {
        let to = request.to.and_then(|kind| kind.into_to());
        let data: Bytes = request.input.input().cloned().unwrap_or_default();
        let arguments = (to.unwrap_or_default(), to.is_none(), data);
        // The first runs nothing, so it is cheap and does not depend on the time.
        match self
            .call_at(at.block, NODE_INTERFACE, &gasEstimateL1ComponentCall::from(arguments.clone()))
            .await
        {
            Err(error) if !error.is_transient() => {}
            answer => return Ok(answer?.gasForL1),
        }
        match self.call_at(at.block, NODE_INTERFACE, &gasEstimateComponentsCall::from(arguments)).await {
            Err(error) if !error.is_transient() => Ok(0),
            answer => Ok(answer?.gasForL1),
        }
    }
}
