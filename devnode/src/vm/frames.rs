//! The loop over call frames. revm opens and closes every frame; a frame whose code is a Stylus
//! program is run by `stylus` in place of the interpreter. Neither kind calls the other directly,
//! so the native stack stays flat however deep the calls go.

use std::convert::Infallible;
use std::marker::PhantomData;

use alloy::primitives::Address;
use revm::context::result::{EVMError, HaltReason};
use revm::handler::{EthFrame, EvmTr, FrameResult, Handler, ItemOrResult};
use revm::interpreter::interpreter_action::FrameInit;
use revm::interpreter::{CallScheme, FrameInput, InstructionResult, InterpreterAction, InterpreterResult};

use super::{Ctx, Machine, peek};
use crate::stylus::{self, Run};

type Error = EVMError<Infallible>;

/// A frame either wants another opened, or has ended.
type Step = ItemOrResult<FrameInit, FrameResult>;

#[derive(Default)]
pub(super) struct Frames<'a> {
    /// One entry for each frame on revm's stack.
    open: Vec<OpenFrame>,
    failed: usize,
    view: PhantomData<Ctx<'a>>,
}

struct OpenFrame {
    /// The address that this frame entered: none for a delegate call.
    entered: Option<Address>,
    program: Option<Box<Run>>,
}

impl<'a> Handler for Frames<'a> {
    type Evm = Machine<'a>;
    type Error = Error;
    type HaltReason = HaltReason;

    fn run_exec_loop(&mut self, machine: &mut Machine<'a>, first: FrameInit) -> Result<FrameResult, Error> {
        let mut step = Step::Item(first);
        loop {
            let result = match step {
                Step::Item(init) => match machine.frame_init(init)? {
                    // A precompile, an account without code, or a call that could not begin.
                    ItemOrResult::Result(result) => result,
                    ItemOrResult::Item(_) => {
                        step = self.start(machine)?;
                        continue;
                    }
                },
                Step::Result(result) => {
                    machine.frame_stack.pop();
                    self.open.pop();
                    result
                }
            };
            self.failed += usize::from(!result.instruction_result().is_ok());
            let Some(parent) = self.open.last_mut() else { return Ok(result) };
            step = parent.resume(machine, result)?;
        }
    }
}

impl Frames<'_> {
    pub(super) fn failed(&self) -> usize {
        self.failed
    }

    /// Runs the frame that revm has just opened, until it calls out or ends.
    fn start(&mut self, machine: &mut Machine) -> Result<Step, Error> {
        let frame = machine.frame_stack.get();
        let address = frame.interpreter.input.target_address;
        let entered = (!borrows_code(frame)).then_some(address);
        self.open.push(OpenFrame { entered, program: None });

        let action = match &frame.input {
            FrameInput::Call(call) if stylus::is_program(call.known_bytecode.1.original_byte_slice()) => {
                let reentrant = self.open.iter().filter(|open| open.entered == Some(address)).count() > 1;
                let (action, program) = Run::start(&mut machine.ctx, call, reentrant);
                self.open.last_mut().expect("pushed above").program = program;
                action
            }
            _ => interpret(machine),
        };
        conclude(machine, action)
    }
}

impl OpenFrame {
    fn resume(&mut self, machine: &mut Machine, child: FrameResult) -> Result<Step, Error> {
        let frame = machine.frame_stack.get();
        let action = match &mut self.program {
            Some(program) => {
                frame.interpreter.memory.free_child_context();
                program.resume(&mut machine.ctx, child)
            }
            None => {
                frame.return_result::<_, Error>(&mut machine.ctx, child)?;
                interpret(machine)
            }
        };
        conclude(machine, action)
    }
}

fn borrows_code(frame: &EthFrame) -> bool {
    matches!(&frame.input, FrameInput::Call(call)
        if matches!(call.scheme, CallScheme::DelegateCall | CallScheme::CallCode))
}

fn interpret(machine: &mut Machine) -> InterpreterAction {
    let (instructions, gas) = (machine.instruction.instruction_table(), machine.instruction.gas_table());
    machine.frame_stack.get().interpreter.run_plain(instructions, gas, &mut machine.ctx)
}

fn conclude(machine: &mut Machine, mut action: InterpreterAction) -> Result<Step, Error> {
    let frame = machine.frame_stack.get();
    if let InterpreterAction::Return(end) = &mut action {
        amend(end, frame, &mut machine.ctx);
    }
    frame.process_next_action(&mut machine.ctx, action)
}

/// The two ways of ending a frame on which Arbitrum and Ethereum differ.
fn amend(end: &mut InterpreterResult, frame: &EthFrame, ctx: &mut Ctx) {
    let deploys_reserved_code = frame.data.is_create() && end.is_ok() && end.output.starts_with(&[0xef]);
    if deploys_reserved_code && !stylus::is_program(&end.output) {
        end.result = InstructionResult::CreateContractStartingWithEF;
    }
    // A program cannot be made to destroy itself through a delegate call.
    if end.result == InstructionResult::SelfDestruct {
        let code = peek(ctx, frame.interpreter.input.target_address).code.unwrap_or_default();
        if stylus::is_program(code.original_byte_slice()) {
            end.result = InstructionResult::Revert;
        }
    }
}
