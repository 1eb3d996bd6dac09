//! One call of a program, from the charge at entry to the gas that it hands back.
//!
//! Every host function suspends the WASM, and is answered here with the chain at hand. One that
//! opens another frame leaves the program suspended until that frame's result arrives.

use alloy::primitives::Bytes;
use revm::context::ContextTr;
use revm::handler::FrameResult;
use revm::interpreter::{CallInputs, Gas, InstructionResult, InterpreterAction, InterpreterResult};
use wasmi::{Global, Memory, Store, TypedFunc, TypedResumableCall, TypedResumableCallHostTrap, Val};

use super::compile::{ENTRYPOINT, INK, MEMORY, STACK};
use super::host::{Child, Frame, Host, Reply, Request, Stop};
use super::{INK_PER_GAS, Program};
use crate::arbos::{Activation, Version};
use crate::vm::{Ctx, report_fault};

type Suspended = TypedResumableCallHostTrap<i32>;
type Progress = Result<TypedResumableCall<i32>, wasmi::Error>;

pub(crate) struct Run {
    store: Store<()>,
    memory: Memory,
    ink: Global,
    stack: Global,
    frame: Frame,
    gas_limit: u64,
    pages_before: u64,
    waiting: Option<(Suspended, Child)>,
}

impl Run {
    /// Runs the program until it calls out or ends. There is no `Run` if it could not be entered.
    pub(crate) fn start(
        ctx: &mut Ctx,
        call: &CallInputs,
        reentrant: bool,
    ) -> (InterpreterAction, Option<Box<Self>>) {
        match Self::enter(ctx, call, reentrant) {
            Ok((mut run, entrypoint)) => {
                let progress = entrypoint.call_resumable(&mut run.store, call.input.len() as i32);
                (run.drive(ctx, progress), Some(run))
            }
            Err(stop) => (halt(ctx, &stop, call.gas_limit), None),
        }
    }

    /// Goes on with the result of the frame that the program opened.
    pub(crate) fn resume(&mut self, ctx: &mut Ctx, result: FrameResult) -> InterpreterAction {
        let (suspended, child) = self.waiting.take().expect("only a waiting program has a child frame");
        let reply = self.with_host(ctx, |host| host.take_result(child, result));
        match self.answer(ctx, suspended, reply) {
            Ok(progress) => self.drive(ctx, progress),
            Err(action) => *action,
        }
    }

    fn enter(
        ctx: &mut Ctx,
        call: &CallInputs,
        reentrant: bool,
    ) -> Result<(Box<Self>, TypedFunc<i32, i32>), Stop> {
        let (hash, code) = &call.known_bytecode;
        let activation = Activation::read(ctx, *hash);
        activation.require_active(ctx).map_err(Stop::Inactive)?;
        let program = Program::load(*hash, code.original_byte_slice()).map_err(Stop::trap)?;

        let is_recent = ctx.chain.version >= Version::V60 && ctx.chain.recent.visit(*hash);
        let entry_gas = program.entry_gas(activation.cached || is_recent);
        let price = ctx.chain.pages.price(program.initial_pages).saturating_add(entry_gas);
        let gas = call.gas_limit.checked_sub(price).ok_or(Stop::OutOfInk)?;

        let (store, instance) = program.instantiate().map_err(Stop::trap)?;
        let entrypoint = instance.get_typed_func(&store, ENTRYPOINT).map_err(Stop::trap)?;
        let global = |name| instance.get_global(&store, name).expect("metering exports it");
        let mut run = Box::new(Self {
            memory: instance.get_memory(&store, MEMORY).expect("metering exports it"),
            ink: global(INK),
            stack: global(STACK),
            store,
            frame: Frame::new(call, call.input.bytes_local(ctx.local()), reentrant),
            gas_limit: call.gas_limit,
            pages_before: ctx.chain.pages.open(),
            waiting: None,
        });
        ctx.chain.pages.add(program.initial_pages);
        run.set_ink(gas * INK_PER_GAS);
        Ok((run, entrypoint))
    }

    fn drive(&mut self, ctx: &mut Ctx, mut progress: Progress) -> InterpreterAction {
        loop {
            let suspended = match progress {
                Ok(TypedResumableCall::Finished(status)) => return self.finish(ctx, Ok(status == 0)),
                Ok(TypedResumableCall::HostTrap(suspended)) => suspended,
                Ok(TypedResumableCall::OutOfFuel(_)) => unreachable!("wasmi's own fuel is off"),
                Err(trap) => return self.finish(ctx, Err(self.cause_of(trap))),
            };
            let request = Request::of(suspended.host_error());
            let reply = self.with_host(ctx, |host| request.serve(host));
            progress = match self.answer(ctx, suspended, reply) {
                Ok(progress) => progress,
                Err(action) => return *action,
            };
        }
    }

    /// Lets the WASM go on with a host function's reply, or says what revm must do first.
    fn answer(
        &mut self,
        ctx: &mut Ctx,
        suspended: Suspended,
        reply: Result<Reply, Stop>,
    ) -> Result<Progress, Box<InterpreterAction>> {
        match reply {
            Ok(Reply::Nothing) => Ok(suspended.resume(&mut self.store, &[])),
            Ok(Reply::I32(value)) => Ok(suspended.resume(&mut self.store, &[Val::I32(value as i32)])),
            Ok(Reply::I64(value)) => Ok(suspended.resume(&mut self.store, &[Val::I64(value as i64)])),
            Ok(Reply::Open(input, child)) => {
                self.waiting = Some((suspended, child));
                Err(Box::new(InterpreterAction::NewFrame(input)))
            }
            Err(stop) => Err(Box::new(self.finish(ctx, Err(stop)))),
        }
    }

    fn with_host<T>(&mut self, ctx: &mut Ctx, serve: impl FnOnce(&mut Host) -> T) -> T {
        let ink = self.ink_left() as u64;
        let mut host = Host::new(ctx, &mut self.frame, self.memory.data_mut(&mut self.store), ink);
        let reply = serve(&mut host);
        let ink = host.ink_left();
        self.set_ink(ink);
        reply
    }

    fn cause_of(&self, trap: wasmi::Error) -> Stop {
        if self.ink_left() < 0 {
            Stop::OutOfInk
        } else if self.stack.get(&self.store).i32().is_some_and(|words| words <= 0) {
            Stop::OutOfStack
        } else {
            Stop::trap(trap)
        }
    }

    /// `end` tells whether the entrypoint reported success, or why it did not return.
    fn finish(&mut self, ctx: &mut Ctx, end: Result<bool, Stop>) -> InterpreterAction {
        ctx.chain.pages.close_down_to(self.pages_before);
        let (result, output) = match end {
            Ok(true) => (InstructionResult::Return, self.frame.take_output()),
            Ok(false) => (InstructionResult::Revert, self.frame.take_output()),
            Err(trap @ Stop::Trap(_)) => {
                report_fault(ctx, trap);
                (InstructionResult::Revert, Bytes::new())
            }
            Err(stop) => return halt(ctx, &stop, self.gas_limit),
        };
        // Output costs at least what the memory for it would in the EVM.
        let words = output.len().div_ceil(32) as u64;
        let Some(most_left) = self.gas_limit.checked_sub(3 * words + words * words / 512) else {
            return halt(ctx, &Stop::OutOfInk, self.gas_limit);
        };
        let mut gas = Gas::new(self.gas_limit);
        gas.set_remaining(most_left.min(self.ink_left() as u64 / INK_PER_GAS));
        gas.record_refund(self.frame.refund());
        InterpreterAction::Return(InterpreterResult::new(result, output, gas))
    }

    fn ink_left(&self) -> i64 {
        self.ink.get(&self.store).i64().expect("ink is an i64")
    }

    fn set_ink(&mut self, ink: u64) {
        self.ink.set(&mut self.store, Val::I64(ink as i64)).expect("ink is a mutable i64");
    }
}

/// Ends the frame with all its gas spent.
fn halt(ctx: &mut Ctx, stop: &Stop, gas_limit: u64) -> InterpreterAction {
    report_fault(ctx, stop);
    let gas = Gas::new_spent_with_reservoir(gas_limit, 0);
    InterpreterAction::Return(InterpreterResult::new(InstructionResult::OutOfGas, Bytes::new(), gas))
}
