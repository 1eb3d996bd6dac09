//! One call to an Arbitrum precompile: its gas, its guards and the ways that it can fail.

use alloy::primitives::{Address, Bytes, Log, U256};
use alloy::sol_types::{SolError, SolEvent, SolInterface, SolValue};
use revm::context::{ContextTr, JournalTr};
use revm::interpreter::gas::COPY;
use revm::interpreter::{CallInputs, Gas, InstructionResult, InterpreterResult};

use super::Version;
use crate::vm::{Ctx, report_fault};

/// ArbOS prices its own storage at flat rates.
pub(super) const READ_GAS: u64 = 800;
pub(super) const WRITE_GAS: u64 = 20_000;

pub(super) type Methods = fn(&mut Call) -> Returned;
pub(super) type Returned = Result<Vec<u8>, Failure>;

pub(super) enum Failure {
    /// A typed error, which leaves the caller its gas.
    Revert(Vec<u8>),
    /// A revert without data that burns all gas, and its cause.
    Misuse(String),
    /// An error that burns all gas, and its cause.
    Halt(String),
}

impl Failure {
    pub(super) fn error(error: impl SolError) -> Self {
        Self::Revert(error.abi_encode())
    }
}

/// What a method does, which decides how it may be called.
#[derive(PartialEq)]
pub(super) enum Access {
    View,
    Write,
    Payable,
}

pub(super) struct Call<'a, 'view> {
    pub(super) ctx: &'a mut Ctx<'view>,
    inputs: &'a CallInputs,
    data: Bytes,
    gas: Gas,
}

impl<'a, 'view> Call<'a, 'view> {
    pub(super) fn run(
        ctx: &'a mut Ctx<'view>,
        inputs: &'a CallInputs,
        methods: Methods,
    ) -> InterpreterResult {
        let data = inputs.input.bytes_local(ctx.local());
        let mut call = Self { ctx, inputs, data, gas: Gas::new(inputs.gas_limit) };
        let (result, output) = match call.serve(methods) {
            Ok(output) => (InstructionResult::Return, output),
            Err(Failure::Revert(output)) => (InstructionResult::Revert, output),
            Err(Failure::Misuse(cause)) => call.burn(InstructionResult::Revert, cause),
            Err(Failure::Halt(cause)) => call.burn(InstructionResult::PrecompileError, cause),
        };
        InterpreterResult::new(result, output.into(), call.gas)
    }

    fn serve(&mut self, methods: Methods) -> Returned {
        if self.inputs.target_address != self.inputs.bytecode_address {
            return Err(Failure::Misuse("a precompile cannot be the target of a delegate call".into()));
        }
        self.pay(READ_GAS + copy_gas(self.data.len().saturating_sub(4)))?;
        let returned = methods(self);
        if let Ok(output) | Err(Failure::Revert(output)) = &returned {
            self.pay(copy_gas(output.len()))?;
        }
        returned
    }

    fn burn(&mut self, result: InstructionResult, cause: String) -> (InstructionResult, Vec<u8>) {
        report_fault(self.ctx, cause);
        self.gas.spend_all();
        (result, Vec::new())
    }

    /// Decodes the method that is called, and checks that it may be called in this way.
    pub(super) fn method<T: SolInterface>(&self, access: impl Fn(&T) -> Access) -> Result<T, Failure> {
        let method = T::abi_decode(&self.data).map_err(|_| self.unknown_method())?;
        let access = access(&method);
        if access != Access::Payable && !self.value().is_zero() {
            return Err(Failure::Misuse("the method is not payable".into()));
        }
        if access != Access::View && self.inputs.is_static {
            return Err(Failure::Misuse("write protection".into()));
        }
        Ok(method)
    }

    pub(super) fn unknown_method(&self) -> Failure {
        let (selector, address) = (self.data.slice(..self.data.len().min(4)), self.inputs.bytecode_address);
        Failure::Misuse(format!("this node has no method {selector} with such arguments at {address}"))
    }

    pub(super) fn version(&self) -> Version {
        self.ctx.chain.version
    }

    pub(super) fn sender(&self) -> Address {
        self.inputs.caller
    }

    pub(super) fn value(&self) -> U256 {
        self.inputs.value.get()
    }

    pub(super) fn pay(&mut self, gas: u64) -> Result<(), Failure> {
        if self.gas.record_regular_cost(gas) { Ok(()) } else { Err(Failure::Halt("out of gas".into())) }
    }

    pub(super) fn emit(&mut self, event: impl SolEvent) -> Result<(), Failure> {
        let data = event.encode_log_data();
        self.pay(375 * (1 + data.topics().len() as u64) + 8 * data.data.len() as u64)?;
        self.ctx.journal_mut().log(Log { address: self.inputs.target_address, data });
        Ok(())
    }
}

/// The return data of a method with one result.
pub(super) fn returns(value: impl SolValue) -> Returned {
    Ok(value.abi_encode())
}

fn copy_gas(bytes: usize) -> u64 {
    COPY * bytes.div_ceil(32) as u64
}

pub(super) fn load(ctx: &mut Ctx, precompile: Address, key: U256) -> U256 {
    let Ok(_) = ctx.journal_mut().load_account(precompile);
    let Ok(slot) = ctx.journal_mut().sload(precompile, key);
    slot.data
}

pub(super) fn store(ctx: &mut Ctx, precompile: Address, key: U256, value: U256) {
    let Ok(_) = ctx.journal_mut().load_account(precompile);
    let Ok(_) = ctx.journal_mut().sstore(precompile, key, value);
}
