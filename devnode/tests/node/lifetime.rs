//! Expiry, keepalive, reactivation and the cache.

use alloy::primitives::{Address, keccak256, utils::Unit};
use alloy::sol_types::{SolCall, SolError};
use roster_devnode::{Chain, DEV_ADDRESS, Message, Outcome, Status};

use crate::support::wasm::{Programs, pack, recorded};
use crate::support::*;

fn with_program() -> (Chain, Address) {
    let mut chain = Chain::new();
    let program = chain.deploy_program(&recorded("storage")).unwrap();
    (chain, program)
}

fn keep_alive(chain: &mut Chain, program: Address) -> Outcome {
    let call = codehashKeepaliveCall { codehash: keccak256(chain.code(program)) };
    chain
        .send_message(Message::new(DEV_ADDRESS, ARB_WASM, call.abi_encode()).with_value(Unit::ETHER.wei()))
        .unwrap()
}

fn time_left(chain: &Chain, program: Address) -> u64 {
    let outcome = chain.call(STRANGER, ARB_WASM, programTimeLeftCall { program }.abi_encode());
    programTimeLeftCall::abi_decode_returns(&outcome.output).unwrap()
}

#[test]
fn a_program_stops_after_365_days_and_comes_back_with_its_storage() {
    let (mut chain, program) = with_program();
    chain.run(program, &[1, 42, 0]);
    let read = [1, 0xff, 0];
    chain.advance_time(365 * DAY);
    let before = chain.run(program, &read);
    assert_eq!(before.output[31], 42);
    assert_eq!(chain.activate(program).output, ProgramUpToDate.abi_encode());

    chain.advance_time(1);
    let stopped = chain.run(program, &read);
    assert_eq!((stopped.status, stopped.gas_used), (Status::Halt, 32_000_000));
    assert_eq!(keep_alive(&mut chain, program).output, ProgramExpired { age: 365 * DAY + 1 }.abi_encode());

    assert!(chain.activate(program).succeeded());
    assert_eq!(chain.run(program, &read), before);
    assert_eq!(time_left(&chain, program), 365 * DAY);
}

#[test]
fn a_keepalive_starts_a_new_year_once_31_days_have_passed() {
    let (mut chain, program) = with_program();
    chain.advance_time(31 * DAY - 1);
    assert_eq!(
        keep_alive(&mut chain, program).output,
        ProgramKeepaliveTooSoon { age: 31 * DAY - 1 }.abi_encode()
    );
    chain.advance_time(1);
    assert_eq!(time_left(&chain, program), 334 * DAY);

    let unpaid = codehashKeepaliveCall { codehash: keccak256(chain.code(program)) }.abi_encode();
    assert!(
        chain.send(DEV_ADDRESS, ARB_WASM, unpaid).output.starts_with(&ProgramInsufficientValue::SELECTOR)
    );
    assert!(keep_alive(&mut chain, program).succeeded());
    assert_eq!(time_left(&chain, program), 365 * DAY);
}

#[test]
fn only_an_owner_or_cache_manager_may_cache() {
    let (mut chain, program) = with_program();
    let cache = cacheProgramCall { program }.abi_encode();
    let appoint = addWasmCacheManagerCall { manager: STRANGER }.abi_encode();
    let is_cached = codehashIsCachedCall { codehash: keccak256(chain.code(program)) }.abi_encode();
    assert!(!chain.send(STRANGER, ARB_WASM_CACHE, cache.clone()).succeeded());
    assert!(!chain.send(STRANGER, ARB_OWNER, appoint.clone()).succeeded());
    assert_eq!(chain.call(STRANGER, ARB_WASM_CACHE, is_cached.clone()).output[31], 0);

    assert!(chain.send(DEV_ADDRESS, ARB_OWNER, appoint).succeeded());
    assert!(chain.send(STRANGER, ARB_WASM_CACHE, cache).succeeded());
    assert_eq!(chain.call(STRANGER, ARB_WASM_CACHE, is_cached).output[31], 1);
}

#[test]
fn a_program_must_be_active_to_be_cached() {
    let (mut chain, expired) = with_program();
    let never = chain.put(&pack(&recorded("empty")));
    chain.advance_time(400 * DAY);
    let mut cache =
        |program| chain.send(DEV_ADDRESS, ARB_WASM_CACHE, cacheProgramCall { program }.abi_encode()).output;
    assert_eq!(cache(never), ProgramNeedsUpgrade { version: 0, stylusVersion: 3 }.abi_encode());
    assert_eq!(cache(expired), ProgramExpired { age: 400 * DAY }.abi_encode());
}

#[test]
fn a_clone_of_a_chain_is_a_snapshot() {
    let (mut chain, program) = with_program();
    let mut before = chain.clone();
    chain.set_cached(program, true).unwrap();
    let read = [1, 0xff, 0];
    assert!(before.run(program, &read).gas_used > chain.run(program, &read).gas_used + 8_832);
}

#[test]
fn an_accounts_storage_is_listed_without_what_was_cleared() {
    let (mut chain, program) = with_program();
    chain.run(program, &[3, 9, 0]);
    chain.run(program, &[1, 0, 0]);
    let listed = chain.storage_of(program);
    assert_eq!(listed.len(), 2);
    assert!(listed.into_iter().all(|(key, value)| chain.storage(program, key) == value && !value.is_zero()));
}
