//! `eth_call` and `eth_estimateGas`. Both take a request, a block, state overrides and block overrides.

use alloy::primitives::{Bytes, U64};
use alloy::rpc::types::TransactionRequest;
use alloy::rpc::types::state::StateOverride;
use revm::context::BlockEnv;

use super::node_interface::{self, Question};
use super::{Methods, Params, RpcError, Shared};
use crate::ledger::{Block, EstimateError, Ledger, Simulation};
use crate::vm::block_env;

pub(super) fn register(methods: &mut Methods) {
    methods.add("eth_call", call);
    methods.add("eth_estimateGas", estimate_gas);
}

/// Runs at the block's own time, however long ago that was, as Nitro does.
fn call(shared: &Shared, params: Params) -> Result<Bytes, RpcError> {
    let mut request: TransactionRequest = params.required(0)?;
    if request.to == Some(node_interface::ADDRESS.into()) {
        let question = Question::take(&mut request)?;
        return simulate(shared, request, &params, next_block, |simulation| question.answer(simulation))?;
    }
    let in_block = |_: &Ledger, block: &Block| block_env(block.number, block.timestamp);
    let outcome = simulate(shared, request, &params, in_block, |simulation| simulation.call())??;
    if outcome.succeeded() { Ok(outcome.output) } else { Err(RpcError::failed(outcome)) }
}

fn estimate_gas(shared: &Shared, params: Params) -> Result<U64, RpcError> {
    match simulate(shared, params.required(0)?, &params, next_block, |simulation| simulation.estimate())? {
        Ok(gas) => Ok(U64::from(gas)),
        Err(EstimateError::Rejected(rejection)) => Err(rejection.into()),
        Err(EstimateError::Fails(outcome, allowance)) if outcome.fault.as_deref() == Some("out of gas") => {
            Err(RpcError::Refused(format!("gas required exceeds allowance ({allowance})")))
        }
        Err(EstimateError::Fails(outcome, _)) => Err(RpcError::failed(*outcome)),
    }
}

/// After the latest block, that in which a transaction would run if it were sent now.
fn next_block(ledger: &Ledger, block: &Block) -> BlockEnv {
    let is_latest = block.number == ledger.head().number;
    block_env(block.number + 1, if is_latest { ledger.now() } else { block.timestamp })
}

fn simulate<T>(
    shared: &Shared,
    request: TransactionRequest,
    params: &Params,
    environment: impl Fn(&Ledger, &Block) -> BlockEnv,
    run: impl Fn(&Simulation) -> T,
) -> Result<T, RpcError> {
    let overrides: StateOverride = params.optional(2)?.unwrap_or_default();
    for (address, account) in &overrides {
        if account.state.is_some() && account.state_diff.is_some() {
            return Err(RpcError::Refused(format!("account {address} has both 'state' and 'stateDiff'")));
        }
        if account.move_precompile_to.is_some() {
            return Err(RpcError::refused("this node cannot move a precompile"));
        }
    }
    let ledger = shared.read();
    let block = params.block(1, &ledger)?;
    let view = ledger.view(block.number).with_overrides(&overrides);
    let mut simulation = Simulation::new(view, environment(&ledger, &block), request)?;
    if let Some(overrides) = params.optional(3)? {
        simulation.override_block(&overrides);
    }
    Ok(run(&simulation))
}
