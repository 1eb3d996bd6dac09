//! Calls and creations. Each has two halves: one asks revm for a frame, and `take_result` pays for
//! that frame once it has ended.

use alloy::primitives::{Address, B256, Bytes, U256};
use revm::bytecode::Bytecode;
use revm::handler::FrameResult;
use revm::interpreter::gas::{CALL_STIPEND, CALLVALUE, CREATE, KECCAK256WORD, NEWACCOUNT};
use revm::interpreter::{
    CallInput, CallInputs, CallScheme, CallValue, CreateInputs, CreateScheme, FrameInput, InstructionResult,
};
use revm::state::AccountInfo;

use super::hooks::Args;
use super::{Answer, EVM, HOST, Host, POINTER, Reply, Stop, clip, copy_in, copy_out};
use crate::vm::peek;

const CALL_SUCCEEDED: u32 = 0;
const CALL_FAILED: u32 = 2;

/// What a program needs to remember while a frame that it opened runs.
pub(in crate::stylus) struct Child {
    /// The fixed costs and all the gas handed on. What the frame does not use is taken off.
    most_gas: u64,
    /// Where the length of the return data goes.
    length_pointer: u64,
    /// Where the new address goes, for a creation.
    address_pointer: Option<u64>,
}

pub(super) fn call_contract(host: &mut Host, [target, data, length, value, gas, returned]: Args) -> Answer {
    call(host, CallScheme::Call, [target, data, length, gas, returned], Some(value))
}

pub(super) fn delegate_call_contract(host: &mut Host, [args @ .., _]: Args) -> Answer {
    call(host, CallScheme::DelegateCall, args, None)
}

pub(super) fn static_call_contract(host: &mut Host, [args @ .., _]: Args) -> Answer {
    call(host, CallScheme::StaticCall, args, None)
}

pub(super) fn create1(host: &mut Host, [args @ .., _]: Args) -> Answer {
    create(host, args, None)
}

pub(super) fn create2(host: &mut Host, [code, length, value, salt, address, returned]: Args) -> Answer {
    create(host, [code, length, value, address, returned], Some(salt))
}

pub(super) fn return_data_size(host: &mut Host, _: Args) -> Answer {
    host.pay_ink(HOST)?;
    Ok(Reply::I32(host.frame.return_data.len() as u32))
}

pub(super) fn read_return_data(host: &mut Host, [destination, offset, size, ..]: Args) -> Answer {
    let data = host.frame.return_data.clone();
    let part = clip(&data, offset, size);
    host.pay_ink(HOST + EVM + copy_in(part.len() as u64))?;
    if !part.is_empty() {
        host.write(destination, part)?;
    }
    Ok(Reply::I32(part.len() as u32))
}

fn call(host: &mut Host, scheme: CallScheme, args: [u64; 5], value: Option<u64>) -> Answer {
    let [target, data, length, gas_asked, length_pointer] = args;
    host.pay_ink(HOST + 3 * POINTER + EVM + 2 * copy_out(length))?;
    let (target, input) = (host.read_address(target)?, host.read(data, length)?);
    let value = value.map_or(Ok(U256::ZERO), |pointer| host.read_word(pointer))?;
    let pays = !value.is_zero();
    if pays && host.frame.is_static {
        return host.fail_call(0, length_pointer);
    }

    let (callee, mut fixed_gas) = host.access(target);
    if pays {
        fixed_gas += CALLVALUE + if callee.is_empty() { NEWACCOUNT } else { 0 };
    }
    let Some(spare) = host.gas_left().checked_sub(fixed_gas) else {
        return host.fail_call(host.gas_left(), length_pointer);
    };
    let gas_limit = gas_asked.min(spare * 63 / 64) + if pays { CALL_STIPEND } else { 0 };

    let known_bytecode = host.code_to_run(callee);
    let frame = &host.frame;
    let (caller, target_address, value) = match scheme {
        CallScheme::DelegateCall => (frame.sender, frame.address, CallValue::Apparent(frame.value)),
        _ => (frame.address, target, CallValue::Transfer(value)),
    };
    let inputs = CallInputs {
        input: CallInput::Bytes(input),
        return_memory_offset: 0..0,
        gas_limit,
        reservoir: 0,
        bytecode_address: target,
        known_bytecode,
        target_address,
        caller,
        value,
        scheme,
        is_static: frame.is_static || scheme == CallScheme::StaticCall,
        charged_new_account_state_gas: false,
    };
    let child = Child { most_gas: fixed_gas + gas_limit, length_pointer, address_pointer: None };
    Ok(Reply::Open(FrameInput::Call(Box::new(inputs)), child))
}

fn create(host: &mut Host, args: [u64; 5], salt: Option<u64>) -> Answer {
    let [code, length, value, address_pointer, length_pointer] = args;
    let pointers = if salt.is_some() { 4 } else { 3 };
    host.pay_ink(HOST + pointers * POINTER + EVM + 2 * copy_out(length))?;
    let (code, value) = (host.read(code, length)?, host.read_word(value)?);
    let (scheme, fixed_gas) = match salt {
        Some(salt) => (
            CreateScheme::Create2 { salt: host.read_word(salt)? },
            CREATE + KECCAK256WORD * length.div_ceil(32),
        ),
        None => (CreateScheme::Create, CREATE),
    };
    host.require_writable()?;
    let spare =
        host.gas_left().checked_sub(fixed_gas).ok_or_else(|| Stop::trap("out of gas for a creation"))?;
    let gas_limit = spare - spare / 64;

    let inputs = CreateInputs::new(host.frame.address, scheme, value, code, gas_limit, 0);
    let child =
        Child { most_gas: fixed_gas + gas_limit, length_pointer, address_pointer: Some(address_pointer) };
    Ok(Reply::Open(FrameInput::Create(Box::new(inputs)), child))
}

impl Host<'_, '_> {
    pub(in crate::stylus) fn take_result(&mut self, child: Child, result: FrameResult) -> Answer {
        let created = result.output().address().copied();
        let end = result.into_interpreter_result();
        let unused = if end.result.is_ok_or_revert() { end.gas.remaining() } else { 0 };
        self.pay_gas(child.most_gas - unused)?;
        if end.is_ok() {
            self.frame.refund += end.gas.refunded();
        }

        let has_data =
            end.result == InstructionResult::Revert || (end.is_ok() && child.address_pointer.is_none());
        self.set_return_data(if has_data { end.output.clone() } else { Bytes::new() }, child.length_pointer)?;
        match child.address_pointer {
            Some(pointer) => {
                self.write(pointer, created.filter(|_| end.is_ok()).unwrap_or(Address::ZERO).as_slice())
            }
            None => Ok(Reply::I32(if end.is_ok() { CALL_SUCCEEDED } else { CALL_FAILED })),
        }
    }

    /// A call that fails before any frame opens.
    fn fail_call(&mut self, gas: u64, length_pointer: u64) -> Answer {
        self.pay_gas(gas)?;
        self.set_return_data(Bytes::new(), length_pointer)?;
        Ok(Reply::I32(CALL_FAILED))
    }

    fn set_return_data(&mut self, data: Bytes, length_pointer: u64) -> Answer {
        let length = data.len() as u32;
        self.frame.return_data = data;
        self.write(length_pointer, &length.to_le_bytes())
    }

    /// Follows an EIP-7702 delegation. Unlike the EVM's calls, this neither pays for it nor warms it.
    fn code_to_run(&mut self, mut account: AccountInfo) -> (B256, Bytecode) {
        if let Some(delegate) = account.code.as_ref().and_then(Bytecode::eip7702_address) {
            account = peek(self.ctx, delegate);
        }
        (account.code_hash, account.code.unwrap_or_default())
    }
}
