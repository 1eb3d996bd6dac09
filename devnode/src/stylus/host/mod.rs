//! The host functions of `vm_hooks`. `hooks` lists them; this file holds what they all use: the
//! program's ink and memory, and the frame's own data.
//!
//! The order of steps inside each function matters, since a trap keeps the gas not yet taken.

mod accounts;
mod calls;
mod context;
mod hooks;
mod math;
mod storage;

use alloy::primitives::{Address, Bytes, U256};
use revm::interpreter::{CallInputs, FrameInput};

use super::INK_PER_GAS;
use crate::arbos::Inactive;
use crate::vm::Ctx;
pub(super) use calls::Child;
pub(super) use hooks::{Hook, PAY_FOR_MEMORY_GROW, Request};
use storage::StorageCache;

/// Ink for entering the host.
const HOST: u64 = 8_400;
/// Ink for each pointer to a value of fixed size.
const POINTER: u64 = 5_040;
/// Ink for asking the EVM.
const EVM: u64 = 59_673;

/// Ink for copying bytes into the program's memory.
fn copy_in(bytes: u64) -> u64 {
    5_040 + 30 * bytes.saturating_sub(32)
}

/// Ink for copying bytes out of it.
fn copy_out(bytes: u64) -> u64 {
    16_381 + 55 * bytes.saturating_sub(32)
}

/// Why a program ends without returning. Only a trap leaves it its gas.
#[derive(Debug, thiserror::Error)]
pub(super) enum Stop {
    #[error("out of gas")]
    OutOfInk,
    #[error("the program ran out of stack")]
    OutOfStack,
    #[error(transparent)]
    Inactive(Inactive),
    #[error("the program trapped: {0}")]
    Trap(String),
}

impl Stop {
    pub(super) fn trap(cause: impl ToString) -> Self {
        Self::Trap(cause.to_string())
    }
}

pub(super) enum Reply {
    Nothing,
    I32(u32),
    I64(u64),
    /// The reply waits for the result of this frame.
    Open(FrameInput, Child),
}

type Answer = Result<Reply, Stop>;

/// What one call of a program keeps between host functions.
pub(super) struct Frame {
    address: Address,
    sender: Address,
    value: U256,
    is_static: bool,
    reentrant: bool,
    input: Bytes,
    output: Bytes,
    return_data: Bytes,
    refund: i64,
    storage: StorageCache,
    last_code: Option<(Address, Bytes)>,
}

impl Frame {
    pub(super) fn new(call: &CallInputs, input: Bytes, reentrant: bool) -> Self {
        Self {
            address: call.target_address,
            sender: call.caller,
            value: call.value.get(),
            is_static: call.is_static,
            reentrant,
            input,
            output: Bytes::new(),
            return_data: Bytes::new(),
            refund: 0,
            storage: StorageCache::default(),
            last_code: None,
        }
    }

    pub(super) fn take_output(&mut self) -> Bytes {
        std::mem::take(&mut self.output)
    }

    pub(super) fn refund(&self) -> i64 {
        self.refund
    }
}

/// Pointers and lengths are 32-bit values held in `u64`, so sums of them cannot overflow.
pub(super) struct Host<'a, 'view> {
    ctx: &'a mut Ctx<'view>,
    frame: &'a mut Frame,
    memory: &'a mut [u8],
    ink: u64,
}

impl<'a, 'view> Host<'a, 'view> {
    pub(super) fn new(ctx: &'a mut Ctx<'view>, frame: &'a mut Frame, memory: &'a mut [u8], ink: u64) -> Self {
        Self { ctx, frame, memory, ink }
    }

    pub(super) fn ink_left(&self) -> u64 {
        self.ink
    }

    fn gas_left(&self) -> u64 {
        self.ink / INK_PER_GAS
    }

    fn pay_ink(&mut self, ink: u64) -> Result<(), Stop> {
        self.ink = self.ink.checked_sub(ink).ok_or(Stop::OutOfInk)?;
        Ok(())
    }

    fn pay_gas(&mut self, gas: u64) -> Result<(), Stop> {
        self.pay_ink(gas.saturating_mul(INK_PER_GAS))
    }

    fn require_gas(&self, gas: u64) -> Result<(), Stop> {
        if self.gas_left() < gas { Err(Stop::OutOfInk) } else { Ok(()) }
    }

    fn require_writable(&self) -> Result<(), Stop> {
        if self.frame.is_static { Err(Stop::trap("write protection")) } else { Ok(()) }
    }

    fn bytes(&mut self, pointer: u64, length: u64) -> Result<&mut [u8], Stop> {
        let span = self.memory.get_mut(pointer as usize..).and_then(|rest| rest.get_mut(..length as usize));
        span.ok_or_else(|| Stop::trap("a pointer is out of bounds"))
    }

    fn read(&mut self, pointer: u64, length: u64) -> Result<Bytes, Stop> {
        Ok(Bytes::copy_from_slice(self.bytes(pointer, length)?))
    }

    fn read_word(&mut self, pointer: u64) -> Result<U256, Stop> {
        Ok(U256::from_be_slice(self.bytes(pointer, 32)?))
    }

    fn read_address(&mut self, pointer: u64) -> Result<Address, Stop> {
        Ok(Address::from_slice(self.bytes(pointer, 20)?))
    }

    fn write(&mut self, pointer: u64, data: &[u8]) -> Answer {
        self.bytes(pointer, data.len() as u64)?.copy_from_slice(data);
        Ok(Reply::Nothing)
    }

    fn write_word(&mut self, pointer: u64, word: U256) -> Answer {
        self.write(pointer, &word.to_be_bytes::<32>())
    }
}

/// The part of `data` that a request for `size` bytes at `offset` gets.
fn clip(data: &[u8], offset: u64, size: u64) -> &[u8] {
    let rest = data.get(offset as usize..).unwrap_or_default();
    &rest[..rest.len().min(size as usize)]
}
