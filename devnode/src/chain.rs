//! The node's machine in process, for tests that run too many operations for HTTP.

use std::collections::BTreeMap;

use alloy::primitives::{Address, Bytes, TxKind, U256, keccak256, utils::Unit};
use alloy::sol_types::SolCall;
use revm::context::TxEnv;

use crate::arbos::interface::{ArbWasm, ArbWasmCache};
use crate::arbos::{self, ARB_WASM, ARB_WASM_CACHE};
use crate::params::{DEV_ADDRESS, MAX_TRANSACTION_GAS};
use crate::state::{Account, Changes, State, View};
use crate::stylus;
use crate::vm::{self, Execution, Outcome, Rejection, Sender};

/// Fixed, so that a seeded test does the same on every run: the start of 2026.
const START_TIME: u64 = 1_767_225_600;

/// All changes are filed under one block, so that the state keeps no history.
const PRESENT: u64 = 0;

/// A chain in memory on which any address can act, without signatures or fees.
///
/// Gas is counted as on a [`Node`](crate::Node). No blocks are kept, time stands still until it is
/// [moved](Self::advance_time), and a clone is an independent snapshot.
///
/// ```
/// use roster_devnode::{Chain, DEV_ADDRESS};
///
/// let wasm = wat::parse_str(r#"(module
///     (memory (export "memory") 1 1)
///     (func (export "user_entrypoint") (param i32) (result i32) (i32.const 0)))"#)?;
/// let mut chain = Chain::new();
/// let program = chain.deploy_program(&wasm)?;
/// assert_eq!(chain.send(DEV_ADDRESS, program, []).gas_used, 30_214);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Chain {
    state: State,
    transactions: u64,
    timestamp: u64,
}

/// A transaction or call on a [`Chain`].
#[derive(Clone, Debug)]
pub struct Message(TxEnv);

/// Why a [`Chain`] could not deploy, activate or cache.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ChainError {
    /// The transaction was not run.
    #[error(transparent)]
    Rejected(#[from] Rejection),
    /// The transaction ran and failed.
    #[error("{}", .0.fault.clone().unwrap_or_else(|| format!("execution reverted with {}", .0.output)))]
    Failed(Box<Outcome>),
}

impl Message {
    /// A call with no value, and all the gas that a transaction can have.
    pub fn new(from: Address, to: Address, data: impl Into<Bytes>) -> Self {
        Self::of_kind(from, TxKind::Call(to), data.into())
    }

    /// Sends `value` wei along.
    pub fn with_value(self, value: U256) -> Self {
        Self(TxEnv { value, ..self.0 })
    }

    /// Sets the gas limit. As on a node, no more than 32 million is given.
    pub fn with_gas(self, gas: u64) -> Self {
        Self(TxEnv { gas_limit: gas.min(MAX_TRANSACTION_GAS), ..self.0 })
    }

    fn of_kind(caller: Address, kind: TxKind, data: Bytes) -> Self {
        Self(TxEnv { caller, kind, data, gas_limit: MAX_TRANSACTION_GAS, gas_price: 0, ..TxEnv::default() })
    }
}

impl Default for Chain {
    fn default() -> Self {
        Self::new()
    }
}

impl Chain {
    /// A chain on which only [`DEV_ADDRESS`] has ether.
    pub fn new() -> Self {
        let mut state = State::default();
        state.apply(PRESENT, arbos::genesis());
        Self { state, transactions: 0, timestamp: START_TIME }
    }

    /// Runs a transaction and keeps its changes.
    ///
    /// # Panics
    /// If `data` alone costs more gas than a transaction has. [`Self::send_message`] does not.
    pub fn send(&mut self, from: Address, to: Address, data: impl Into<Bytes>) -> Outcome {
        self.send_message(Message::new(from, to, data)).expect("the data fits in a transaction")
    }

    /// Runs a transaction and drops its changes. Panics as [`Self::send`] does.
    pub fn call(&self, from: Address, to: Address, data: impl Into<Bytes>) -> Outcome {
        self.call_message(Message::new(from, to, data)).expect("the data fits in a transaction")
    }

    /// Runs a transaction and keeps its changes, unless its value or gas makes it invalid.
    pub fn send_message(&mut self, message: Message) -> Result<Outcome, Rejection> {
        let execution = self.execute(message)?;
        self.state.apply(PRESENT, execution.state.into());
        self.transactions += 1;
        Ok(execution.outcome)
    }

    /// Runs a transaction and drops its changes, unless its value or gas makes it invalid.
    pub fn call_message(&self, message: Message) -> Result<Outcome, Rejection> {
        Ok(self.execute(message)?.outcome)
    }

    /// Runs EVM init code as the dev account, and gives the new contract's address.
    pub fn deploy(&mut self, init_code: impl Into<Bytes>) -> Result<Address, ChainError> {
        let outcome = self.require(Message::of_kind(DEV_ADDRESS, TxKind::Create, init_code.into()))?;
        Ok(outcome.created.expect("a creation that succeeds has an address"))
    }

    /// Compresses and deploys a WASM module, and activates it unless the same code is active.
    pub fn deploy_program(&mut self, wasm: &[u8]) -> Result<Address, ChainError> {
        let program = self.deploy(stylus::deployment_code(wasm))?;
        if !self.call(DEV_ADDRESS, ARB_WASM, ArbWasm::programVersionCall { program }.abi_encode()).succeeded()
        {
            let activate = ArbWasm::activateProgramCall { program }.abi_encode();
            self.require(Message::new(DEV_ADDRESS, ARB_WASM, activate).with_value(Unit::ETHER.wei()))?;
        }
        Ok(program)
    }

    /// Puts a program in the chain's cache, which makes it cheaper to enter, or evicts it.
    pub fn set_cached(&mut self, program: Address, cached: bool) -> Result<(), ChainError> {
        let data = if cached {
            ArbWasmCache::cacheProgramCall { program }.abi_encode()
        } else {
            ArbWasmCache::evictCodehashCall { codehash: keccak256(self.code(program)) }.abi_encode()
        };
        self.require(Message::new(DEV_ADDRESS, ARB_WASM_CACHE, data)).map(drop)
    }

    /// The `block.timestamp` that transactions and calls see.
    pub fn timestamp(&self) -> u64 {
        self.timestamp
    }

    /// Moves the clock forward.
    pub fn advance_time(&mut self, seconds: u64) {
        self.timestamp = self.timestamp.saturating_add(seconds);
    }

    /// An account's balance in wei.
    pub fn balance(&self, address: Address) -> U256 {
        self.state.account(address, PRESENT).balance
    }

    /// Sets an account's balance in wei.
    pub fn set_balance(&mut self, address: Address, balance: U256) {
        let mut changes = Changes::default();
        changes.set_account(address, Account { balance, ..self.state.account(address, PRESENT) });
        self.state.apply(PRESENT, changes);
    }

    /// An account's code.
    pub fn code(&self, address: Address) -> Bytes {
        self.state.code(address, PRESENT)
    }

    /// One slot of an account's storage.
    pub fn storage(&self, address: Address, key: U256) -> U256 {
        self.state.slot(address, key, PRESENT)
    }

    /// Every slot of an account's storage that is not zero.
    pub fn storage_of(&self, address: Address) -> BTreeMap<U256, U256> {
        self.state.slots(address, PRESENT).collect()
    }

    fn execute(&self, message: Message) -> Result<Execution, Rejection> {
        let block = vm::block_env(self.transactions + 1, self.timestamp);
        vm::execute(View::new(&self.state, PRESENT), block, message.0, Sender::Assumed)
    }

    fn require(&mut self, message: Message) -> Result<Outcome, ChainError> {
        let outcome = self.send_message(message)?;
        if outcome.succeeded() { Ok(outcome) } else { Err(ChainError::Failed(Box::new(outcome))) }
    }
}
