//! Running a request without keeping anything: calls, and the search for a gas limit.

use alloy::primitives::{TxKind, U256};
use alloy::rpc::types::{BlockOverrides, TransactionRequest};
use revm::context::{BlockEnv, TxEnv};
use revm::context_interface::either::Either;

use super::L1Price;
use crate::params::{CHAIN_ID, MAX_CALL_GAS, MAX_TRANSACTION_GAS};
use crate::state::View;
use crate::vm::{self, Execution, Outcome, Rejection, Sender};

/// The search stops when its bounds are this close: one part in 64.
const ESTIMATE_PRECISION: u64 = 64;
/// Host functions that touch storage or accounts want up to this much gas left, though they use less.
const RESERVE_GAS: u64 = 2_600;

pub(crate) struct Simulation<'a> {
    view: View<'a>,
    block: BlockEnv,
    /// With the gas limit that the request names, however high.
    tx: TxEnv,
}

pub(crate) enum EstimateError {
    Rejected(Rejection),
    /// It fails even with this much gas, which is all that it can have.
    Fails(Box<Outcome>, u64),
}

impl<'a> Simulation<'a> {
    pub(crate) fn new(
        view: View<'a>,
        block: BlockEnv,
        request: TransactionRequest,
    ) -> Result<Self, Rejection> {
        if let Some(other) = request.chain_id.filter(|id| *id != CHAIN_ID) {
            return Err(Rejection::WrongChain(other));
        }
        let data =
            request.input.try_into_unique_input().map_err(|cause| Rejection::Invalid(cause.to_string()))?;
        let authorizations = request.authorization_list.unwrap_or_default();
        let tx = TxEnv {
            tx_type: if authorizations.is_empty() { 2 } else { 4 },
            caller: request.from.unwrap_or_default(),
            gas_limit: request.gas.filter(|gas| *gas > 0).unwrap_or(u64::MAX),
            gas_price: request.max_fee_per_gas.or(request.gas_price).unwrap_or_default(),
            kind: request.to.unwrap_or(TxKind::Create),
            value: request.value.unwrap_or_default(),
            data: data.unwrap_or_default(),
            access_list: request.access_list.unwrap_or_default(),
            authorization_list: authorizations.into_iter().map(Either::Left).collect(),
            ..TxEnv::default()
        };
        Ok(Self { view, block, tx })
    }

    pub(crate) fn override_block(&mut self, overrides: &BlockOverrides) {
        let block = &mut self.block;
        block.number = overrides.number.unwrap_or(block.number);
        block.timestamp = overrides.time.map_or(block.timestamp, U256::from);
        block.gas_limit = overrides.gas_limit.unwrap_or(block.gas_limit);
        block.beneficiary = overrides.coinbase.unwrap_or(block.beneficiary);
        block.prevrandao = overrides.random.or(block.prevrandao);
        block.basefee = overrides.base_fee.map_or(block.basefee, |fee| fee.saturating_to());
    }

    /// A call pays no L1 fee.
    pub(crate) fn call(&self) -> Result<Outcome, Rejection> {
        Ok(self.run(self.tx.gas_limit.min(MAX_CALL_GAS))?.outcome)
    }

    pub(crate) fn l1_price(&self) -> L1Price {
        L1Price::of(self.view)
    }

    /// The part of an estimate that is the L1 fee.
    pub(crate) fn l1_gas(&self) -> u64 {
        self.l1_price().estimate(&self.tx)
    }

    /// Finds a gas limit, within 2% of the least, at which the transaction does what it does with
    /// all the gas. Succeeding is not enough: a caller may go on after a callee ran out.
    pub(crate) fn estimate(&self) -> Result<u64, EstimateError> {
        let (l1_gas, allowance) = (self.l1_gas(), self.allowance());
        let mut enough = allowance.saturating_sub(l1_gas).min(MAX_TRANSACTION_GAS);
        let unhindered = self.run(enough).map_err(|rejection| {
            EstimateError::Rejected(match rejection.counting_l1(self.tx.gas_limit, l1_gas) {
                Rejection::IntrinsicGas { have, want } if want <= have => self.lack_of_funds(want),
                other => other,
            })
        })?;
        if !unhindered.outcome.succeeded() {
            return Err(EstimateError::Fails(Box::new(unhindered.outcome), enough + l1_gas));
        }
        let suffices = |gas| {
            self.run(gas)
                .is_ok_and(|run| run.outcome.succeeded() && run.failed_frames <= unhindered.failed_frames)
        };

        let spent = unhindered.gas_spent;
        let mut too_little = spent - 1;
        // Nearly every transaction fits one of these, which spares most of the search.
        let mut guesses = [spent, spent + RESERVE_GAS, (spent + RESERVE_GAS) * 17 / 16].into_iter();
        while enough - too_little > enough / ESTIMATE_PRECISION {
            let middle = too_little.midpoint(enough).min(too_little * 2);
            let gas = guesses.find(|guess| (too_little + 1..enough).contains(guess)).unwrap_or(middle);
            if suffices(gas) {
                enough = gas;
            } else {
                too_little = gas;
            }
        }
        Ok(enough + l1_gas)
    }

    /// The most gas that the request permits and its sender can pay for.
    fn allowance(&self) -> u64 {
        let spare = self.view.account(self.tx.caller).balance.saturating_sub(self.tx.value);
        let affordable = spare.checked_div(U256::from(self.tx.gas_price)).unwrap_or(U256::MAX);
        self.tx.gas_limit.min(affordable.saturating_to())
    }

    fn lack_of_funds(&self, gas: u64) -> Rejection {
        let want = (U256::from(gas) * U256::from(self.tx.gas_price)).saturating_add(self.tx.value);
        Rejection::InsufficientFunds {
            sender: self.tx.caller,
            have: self.view.account(self.tx.caller).balance,
            want,
        }
    }

    fn run(&self, gas_limit: u64) -> Result<Execution, Rejection> {
        vm::execute(self.view, self.block.clone(), TxEnv { gas_limit, ..self.tx.clone() }, Sender::Assumed)
    }
}
