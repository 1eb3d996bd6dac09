//! The table of host functions, and how a call to one leaves the WASM engine.

use std::fmt;

use wasmi::ValType::{self, I32, I64};
use wasmi::errors::HostError;
use wasmi::{Func, FuncType, Store, Val};

use super::{Answer, Host, accounts, calls, context, math, storage};

pub(in crate::stylus) const PAY_FOR_MEMORY_GROW: &str = "pay_for_memory_grow";

/// A host function's arguments, zero-extended, and zeros after them.
pub(super) type Args = [u64; 6];

pub(in crate::stylus) struct Hook {
    pub(in crate::stylus) name: &'static str,
    params: &'static [ValType],
    results: &'static [ValType],
    serve: fn(&mut Host, Args) -> Answer,
}

macro_rules! hooks {
    ($($module:ident::$name:ident($($param:ident),*) $(-> $result:ident)?;)*) => {
        &[$(Hook { name: stringify!($name), params: &[$($param),*], results: &[$($result)?], serve: $module::$name }),*]
    };
}

static HOOKS: &[Hook] = hooks! {
    context::read_args(I32);
    context::write_result(I32, I32);
    context::emit_log(I32, I32, I32);
    context::pay_for_memory_grow(I32);
    context::block_basefee(I32);
    context::block_coinbase(I32);
    context::block_gas_limit() -> I64;
    context::block_number() -> I64;
    context::block_timestamp() -> I64;
    context::chainid() -> I64;
    context::contract_address(I32);
    context::evm_gas_left() -> I64;
    context::evm_ink_left() -> I64;
    context::msg_reentrant() -> I32;
    context::msg_sender(I32);
    context::msg_value(I32);
    context::tx_gas_price(I32);
    context::tx_ink_price() -> I32;
    context::tx_origin(I32);
    storage::storage_load_bytes32(I32, I32);
    storage::storage_cache_bytes32(I32, I32);
    storage::storage_flush_cache(I32);
    storage::transient_load_bytes32(I32, I32);
    storage::transient_store_bytes32(I32, I32);
    calls::call_contract(I32, I32, I32, I32, I64, I32) -> I32;
    calls::delegate_call_contract(I32, I32, I32, I64, I32) -> I32;
    calls::static_call_contract(I32, I32, I32, I64, I32) -> I32;
    calls::create1(I32, I32, I32, I32, I32);
    calls::create2(I32, I32, I32, I32, I32, I32);
    calls::read_return_data(I32, I32, I32) -> I32;
    calls::return_data_size() -> I32;
    accounts::account_balance(I32, I32);
    accounts::account_code(I32, I32, I32, I32) -> I32;
    accounts::account_code_size(I32) -> I32;
    accounts::account_codehash(I32, I32);
    math::native_keccak256(I32, I32, I32);
    math::math_div(I32, I32);
    math::math_mod(I32, I32);
    math::math_pow(I32, I32);
    math::math_add_mod(I32, I32, I32);
    math::math_mul_mod(I32, I32, I32);
};

impl Hook {
    pub(in crate::stylus) fn find(module: &str, name: &str) -> Option<&'static Self> {
        HOOKS.iter().find(|hook| module == "vm_hooks" && hook.name == name)
    }

    pub(in crate::stylus) fn has_type(&self, imported: &wasmparser::FuncType) -> bool {
        let parsed =
            |ours: &ValType| if *ours == I64 { wasmparser::ValType::I64 } else { wasmparser::ValType::I32 };
        *imported
            == wasmparser::FuncType::new(self.params.iter().map(parsed), self.results.iter().map(parsed))
    }

    /// Makes the function to import. All that it does is suspend the program with a [`Request`].
    pub(in crate::stylus) fn define(&'static self, store: &mut Store<()>) -> Func {
        let signature = FuncType::new(self.params.iter().copied(), self.results.iter().copied());
        Func::new(store, signature, move |_, values, _| {
            let mut args = Args::default();
            for (arg, value) in args.iter_mut().zip(values) {
                *arg = match *value {
                    Val::I32(value) => value.cast_unsigned().into(),
                    Val::I64(value) => value.cast_unsigned(),
                    _ => unreachable!("host functions take integers"),
                };
            }
            Err(wasmi::Error::host(Request { hook: self, args }))
        })
    }
}

/// A call to a host function, on its way out of the engine.
#[derive(Clone, Copy)]
pub(in crate::stylus) struct Request {
    hook: &'static Hook,
    args: Args,
}

impl Request {
    pub(in crate::stylus) fn of(error: &wasmi::Error) -> Self {
        *error.downcast_ref().expect("host functions raise nothing else")
    }

    pub(in crate::stylus) fn serve(self, host: &mut Host) -> Answer {
        (self.hook.serve)(host, self.args)
    }
}

impl HostError for Request {}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "call to {}", self.hook.name)
    }
}

impl fmt::Debug for Request {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
