//! Why a transaction is not run at all. The messages begin as geth's do, because client libraries
//! tell the cases apart by them.

use std::convert::Infallible;

use alloy::primitives::{Address, U256};
use revm::context::result::{EVMError, InvalidTransaction};

use super::Ctx;
use crate::params::{CHAIN_ID, MAX_TRANSACTION_BYTES};

/// Why a transaction was not run. It cost nothing and changed nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says it")]
pub enum Rejection {
    #[error("nonce too low: address {sender}, tx: {nonce} state: {expected}")]
    NonceTooLow { sender: Address, nonce: u64, expected: u64 },
    #[error("nonce too high: address {sender}, tx: {nonce} state: {expected}")]
    NonceTooHigh { sender: Address, nonce: u64, expected: u64 },
    #[error("insufficient funds for gas * price + value: address {sender} have {have} want {want}")]
    InsufficientFunds { sender: Address, have: U256, want: U256 },
    #[error("intrinsic gas too low: have {have}, want {want}")]
    IntrinsicGas { have: u64, want: u64 },
    #[error("max fee per gas less than block base fee: maxFeePerGas: {max_fee} baseFee: {base_fee}")]
    FeeCapTooLow { max_fee: u128, base_fee: u64 },
    #[error("max priority fee per gas higher than max fee per gas")]
    TipAboveFeeCap,
    #[error("invalid chain id for signer: have {0} want {CHAIN_ID}")]
    WrongChain(u64),
    #[error("invalid sender: invalid transaction v, r, s values")]
    BadSignature,
    #[error("transaction type not supported")]
    UnsupportedType,
    #[error("oversized data: the transaction has {0} bytes and the limit is {MAX_TRANSACTION_BYTES}")]
    Oversized(usize),
    #[error("invalid transaction: {0}")]
    Invalid(String),
}

impl Rejection {
    /// Restates a lack of gas for a transaction that names `gas_limit`, of which the machine saw all but `l1_gas`.
    pub(crate) fn counting_l1(self, gas_limit: u64, l1_gas: u64) -> Self {
        match self {
            Self::IntrinsicGas { want, .. } => {
                Self::IntrinsicGas { have: gas_limit, want: want.saturating_add(l1_gas) }
            }
            other => other,
        }
    }

    pub(super) fn new(error: EVMError<Infallible>, ctx: &Ctx) -> Self {
        let EVMError::Transaction(invalid) = error else { return Self::Invalid(error.to_string()) };
        let sender = ctx.tx.caller;
        match invalid {
            InvalidTransaction::NonceTooLow { tx, state } => {
                Self::NonceTooLow { sender, nonce: tx, expected: state }
            }
            InvalidTransaction::NonceTooHigh { tx, state } => {
                Self::NonceTooHigh { sender, nonce: tx, expected: state }
            }
            InvalidTransaction::LackOfFundForMaxFee { fee, balance } => {
                Self::InsufficientFunds { sender, have: *balance, want: *fee }
            }
            InvalidTransaction::CallGasCostMoreThanGasLimit { initial_gas, gas_limit } => {
                Self::IntrinsicGas { have: gas_limit, want: initial_gas }
            }
            InvalidTransaction::GasPriceLessThanBasefee => {
                Self::FeeCapTooLow { max_fee: ctx.tx.gas_price, base_fee: ctx.block.basefee }
            }
            other => Self::Invalid(other.to_string()),
        }
    }
}
