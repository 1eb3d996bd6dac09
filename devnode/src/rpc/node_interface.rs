//! NodeInterface, which tells a transaction's L1 gas from the rest. It is no contract: as on Nitro,
//! only an `eth_call` that names its address reaches it.

use alloy::primitives::{Address, Bytes, TxKind, U256};
use alloy::rpc::types::TransactionRequest;
use alloy::sol_types::{SolInterface, SolValue};

use super::RpcError;
use crate::ledger::Simulation;
use crate::params::BASE_FEE;
use NodeInterface::NodeInterfaceCalls as Method;

pub(super) const ADDRESS: Address = Address::with_last_byte(0xc8);

alloy::sol! {
    interface NodeInterface {
        function gasEstimateComponents(address to, bool contractCreation, bytes data) payable
            returns (uint64 gasEstimate, uint64 gasEstimateForL1, uint256 baseFee, uint256 l1BaseFeeEstimate);
        function gasEstimateL1Component(address to, bool contractCreation, bytes data) payable
            returns (uint64 gasEstimateForL1, uint256 baseFee, uint256 l1BaseFeeEstimate);
    }
}

pub(super) enum Question {
    AllGas,
    L1Gas,
}

impl Question {
    /// Reads the question, and turns the request into the transaction that it is about.
    pub(super) fn take(request: &mut TransactionRequest) -> Result<Self, RpcError> {
        let input = request.input.input().cloned().unwrap_or_default();
        let (question, to, creates, data) = match Method::abi_decode(&input) {
            Ok(Method::gasEstimateComponents(it)) => (Self::AllGas, it.to, it.contractCreation, it.data),
            Ok(Method::gasEstimateL1Component(it)) => (Self::L1Gas, it.to, it.contractCreation, it.data),
            Err(_) => {
                let selector = input.slice(..input.len().min(4));
                return Err(revert(format!(
                    "this node has no method {selector} with such arguments at {ADDRESS}"
                )));
            }
        };
        request.to = Some(if creates { TxKind::Create } else { to.into() });
        request.input = data.into();
        Ok(question)
    }

    pub(super) fn answer(&self, simulation: &Simulation) -> Result<Bytes, RpcError> {
        let (l1_gas, base_fee, price) = (simulation.l1_gas(), U256::from(BASE_FEE), simulation.l1_price().0);
        Ok(Bytes::from(match self {
            Self::L1Gas => (l1_gas, base_fee, price).abi_encode(),
            Self::AllGas => {
                let all = simulation.estimate().map_err(|_| revert("the transaction would fail".into()))?;
                (all, l1_gas, base_fee, price).abi_encode()
            }
        }))
    }
}

fn revert(reason: String) -> RpcError {
    RpcError::Reverted { reason: Some(reason), data: Bytes::new() }
}
