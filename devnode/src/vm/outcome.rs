//! How a transaction or call ended.

use alloy::primitives::{Address, Bytes, Log};
use revm::context::result::{ExecutionResult, HaltReason};

/// How execution ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It returned, and its changes stand.
    Success,
    /// It reverted or trapped, and kept the gas that it had not used.
    Revert,
    /// It failed in a way that burns all gas, such as running out of it.
    Halt,
}

/// The result of a transaction or call.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// How it ended.
    pub status: Status,
    /// The return or revert data.
    pub output: Bytes,
    /// The logs, which only a success has.
    pub logs: Vec<Log>,
    /// The `gasUsed` of a receipt.
    pub gas_used: u64,
    /// The contract that a successful creation made.
    pub created: Option<Address>,
    /// The cause of a halt or trap, in words.
    pub fault: Option<String>,
}

impl Outcome {
    /// Whether the status is [`Status::Success`].
    pub fn succeeded(&self) -> bool {
        self.status == Status::Success
    }

    pub(super) fn new(result: ExecutionResult, fault: Option<String>) -> Self {
        let (gas_used, created) = (result.tx_gas_used(), result.created_address());
        let (status, output, logs, fault) = match result {
            ExecutionResult::Success { output, logs, .. } => {
                (Status::Success, output.into_data(), logs, None)
            }
            ExecutionResult::Revert { output, .. } => (Status::Revert, output, Vec::new(), fault),
            ExecutionResult::Halt { reason, .. } => {
                (Status::Halt, Bytes::new(), Vec::new(), fault.or_else(|| Some(describe(&reason))))
            }
        };
        Self { status, output, logs, gas_used, created, fault }
    }
}

/// Uses geth's words where clients look for them.
fn describe(reason: &HaltReason) -> String {
    match reason {
        HaltReason::OutOfGas(_) => "out of gas".into(),
        HaltReason::CreateContractSizeLimit => "max code size exceeded".into(),
        HaltReason::CreateContractStartingWithEF => "invalid code: must not begin with 0xef".into(),
        HaltReason::OpcodeNotFound | HaltReason::InvalidFEOpcode => "invalid opcode".into(),
        other => other.to_string(),
    }
}
