//! The chain, as the rules see it.

use alloc::vec::Vec;

use alloy_primitives::{Address, B256, KECCAK256_EMPTY, U256};
use alloy_sol_types::{SolCall, SolEvent};
use stylus_sdk::{call::RawCall, deploy::RawDeploy, host::WasmVM, prelude::*};

use crate::abi::{Fields, Reader, Result, Revert, Topics, encode_call, encode_log, refuse};
use crate::interface::{IArbSys::arbBlockNumberCall, IRosterErrors::CallFailed};

const VM: WasmVM = WasmVM {};
const ARB_SYS: u8 = 0x64;

/// Who called.
pub fn sender() -> Address {
    VM.msg_sender()
}

pub(super) fn value() -> U256 {
    VM.msg_value()
}

/// This contract.
pub fn this() -> Address {
    VM.contract_address()
}

/// The block's time.
pub fn now() -> u64 {
    VM.block_timestamp()
}

/// The number by which this chain's logs are found. The host's own `block_number` is the parent chain's.
pub fn block_number() -> Result<u64> {
    let arb_sys = Address::with_last_byte(ARB_SYS);
    let answer = ask(arb_sys, &encode_call::<arbBlockNumberCall>(()));
    answer.and_then(|word| Reader::new(word.as_slice()).read()).ok_or_else(|| refuse::<CallFailed>(arb_sys))
}

/// The chain's id at this moment.
pub fn chain_id() -> u64 {
    VM.chain_id()
}

/// Keccak-256.
pub fn keccak(bytes: &[u8]) -> B256 {
    VM.native_keccak256(bytes)
}

/// Whether a contract is there. The code's hash is 700 gas cheaper to ask for than its size.
pub fn has_code(account: Address) -> bool {
    let hash = VM.code_hash(account);
    !hash.is_zero() && hash != KECCAK256_EMPTY
}

/// Logs the event `E`.
pub fn emit<E: SolEvent>(
    indexed: impl Topics<List = E::TopicList>,
    data: impl Fields<Tuple = E::DataTuple<'static>>,
) {
    fn count<T: Topics>(_: &T) -> usize {
        T::COUNT
    }
    let topics = count(&indexed);
    VM.emit_log(&encode_log::<E>(indexed, data), topics);
}

/// Calls the method `C`, after writing out all state, and passes its refusal on.
/// An account without code answers with nothing.
pub fn call<C: SolCall>(
    target: Address,
    arguments: impl Fields<Tuple = C::Parameters<'static>>,
) -> Result<Vec<u8>> {
    let calldata = encode_call::<C>(arguments);
    // SAFETY: the storage cache is flushed and emptied, so nothing stale outlives the call.
    let outcome = unsafe { RawCall::new(&VM).clear_storage_cache().call(target, &calldata) };
    outcome.map_err(|data| if data.is_empty() { refuse::<CallFailed>(target) } else { Revert::new(data) })
}

/// The first word that a static call returns, if it succeeds with one.
pub fn ask(target: Address, calldata: &[u8]) -> Option<B256> {
    // SAFETY: a static call changes no storage, so the cache stays true.
    let outcome = unsafe { RawCall::new_static(&VM).limit_return_data(0, 32).call(target, calldata) };
    B256::try_from(outcome.ok()?.as_slice()).ok()
}

/// Deploys by CREATE2 with init code that calls nothing.
pub fn create2(init_code: &[u8], salt: B256) -> Option<Address> {
    // SAFETY: such init code cannot come back here, so the storage cache stays true.
    unsafe { RawDeploy::new().salt(salt).deploy(&VM, init_code, U256::ZERO) }.ok()
}
