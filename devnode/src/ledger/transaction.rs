//! A signed transaction on its way in: decoded, its sender recovered, and checked.

use alloy::consensus::transaction::SignerRecoverable;
use alloy::consensus::{Transaction, TxEnvelope, Typed2718};
use alloy::eips::Decodable2718;
use alloy::primitives::{Address, B256, Bytes, U256};
use revm::context::{BlockEnv, TxEnv};
use revm::context_interface::either::Either;

use super::{Included, L1Price};
use crate::params::{CHAIN_ID, MAX_TRANSACTION_BYTES, MAX_TRANSACTION_GAS};
use crate::state::{Changes, View};
use crate::vm::{self, Outcome, Rejection, Sender};

pub(crate) struct Submitted {
    raw: Bytes,
    tx: TxEnvelope,
    sender: Address,
}

impl Submitted {
    /// Makes the checks that need no state.
    pub(crate) fn decode(raw: Bytes) -> Result<Self, Rejection> {
        if raw.len() > MAX_TRANSACTION_BYTES {
            return Err(Rejection::Oversized(raw.len()));
        }
        if !matches!(raw.first(), None | Some(1 | 2 | 4 | 0x80..)) {
            return Err(Rejection::UnsupportedType);
        }
        let tx =
            TxEnvelope::decode_2718_exact(&raw).map_err(|cause| Rejection::Invalid(cause.to_string()))?;
        if tx.is_eip4844() {
            return Err(Rejection::UnsupportedType);
        }
        // One that names no chain is let in: well-known factories are deployed that way.
        if let Some(other) = tx.chain_id().filter(|id| *id != CHAIN_ID) {
            return Err(Rejection::WrongChain(other));
        }
        if tx.max_priority_fee_per_gas().is_some_and(|tip| tip > tx.max_fee_per_gas()) {
            return Err(Rejection::TipAboveFeeCap);
        }
        let sender = tx.recover_signer().map_err(|_| Rejection::BadSignature)?;
        Ok(Self { raw, tx, sender })
    }

    pub(crate) fn hash(&self) -> B256 {
        *self.tx.tx_hash()
    }

    pub(super) fn run(&self, view: View, block: BlockEnv) -> Result<(Included, Changes), Rejection> {
        let l1_gas = L1Price::of(view).gas_for(&self.raw);
        let execution = vm::execute(view, block, self.admit(view, l1_gas)?, Sender::Signed { l1_gas })
            .map_err(|rejection| rejection.counting_l1(self.tx.gas_limit(), l1_gas))?;
        Ok((self.included(execution.outcome, l1_gas), execution.state.into()))
    }

    /// What the machine is to run. It checks the nonce, the fee and the intrinsic gas itself.
    fn admit(&self, view: View, l1_gas: u64) -> Result<TxEnv, Rejection> {
        let Self { tx, sender, .. } = self;
        // The sender must afford all the gas that it names, also the part that it is not given.
        let want = (U256::from(tx.gas_limit()) * U256::from(tx.max_fee_per_gas())).saturating_add(tx.value());
        let account = view.account(*sender);
        // One that is sent again must be told this, whatever the L1 price has become.
        if account.nonce > tx.nonce() {
            return Err(Rejection::NonceTooLow {
                sender: *sender,
                nonce: tx.nonce(),
                expected: account.nonce,
            });
        }
        if account.nonce == tx.nonce() && account.balance < want {
            return Err(Rejection::InsufficientFunds { sender: *sender, have: account.balance, want });
        }
        Ok(TxEnv {
            tx_type: tx.ty(),
            caller: *sender,
            nonce: tx.nonce(),
            gas_limit: tx.gas_limit().saturating_sub(l1_gas).min(MAX_TRANSACTION_GAS),
            gas_price: tx.max_fee_per_gas(),
            kind: tx.kind(),
            value: tx.value(),
            data: tx.input().clone(),
            access_list: tx.access_list().cloned().unwrap_or_default(),
            authorization_list: tx
                .authorization_list()
                .into_iter()
                .flatten()
                .cloned()
                .map(Either::Left)
                .collect(),
            ..TxEnv::default()
        })
    }

    fn included(&self, outcome: Outcome, l1_gas: u64) -> Included {
        let (succeeded, mut logs) = (outcome.succeeded(), outcome.logs);
        logs.shrink_to_fit();
        let (hash, raw, sender) = (self.hash(), self.raw.clone(), self.sender);
        let gas_used = outcome.gas_used + l1_gas;
        Included { hash, raw, sender, succeeded, gas_used, logs, l1_gas: (l1_gas > 0).then_some(l1_gas) }
    }
}
