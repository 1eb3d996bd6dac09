//! Calls and creations by programs.

use alloy::hex;
use alloy::primitives::{Address, U256};
use roster_devnode::{Chain, DEV_ADDRESS, Message, Outcome};

use crate::support::wasm::{Programs, host, module, recorded};
use crate::support::{STRANGER, deploying};

const CALL: u8 = 0;
const STATIC: u8 = 1;
const DELEGATE: u8 = 2;
/// EVM code that returns the gas that it was given, less the 2 for asking.
const GAS_REPORTER: &[u8] = &hex!("5a5f5260205ff3");

/// The input of the `forward` program. It answers with the status, its re-entry flag and the output.
fn through(kind: u8, target: Address, data: &[u8]) -> Vec<u8> {
    [&[kind], target.as_slice(), data].concat()
}

fn with_forwarder() -> (Chain, Address) {
    let mut chain = Chain::new();
    let forward = chain.install(&recorded("forward"));
    (chain, forward)
}

/// Calls the address in its input with `gas`, and with the value that follows the address.
fn call_with(gas: i64) -> String {
    format!(
        "(call $call_contract (i32.const 1024) (i32.const 0) (i32.const 0) (i32.const 1044) (i64.const {gas}) (i32.const 64))"
    )
}

fn pay(chain: &mut Chain, body: &str, target: Address, value: u64) -> Outcome {
    let program = chain.install(&module("", body));
    chain.set_balance(program, U256::from(10));
    chain.run(program, &[target.as_slice(), &U256::from(value).to_be_bytes::<32>()].concat())
}

#[test]
fn a_callee_gets_what_was_asked_and_a_stipend_with_value() {
    let mut chain = Chain::new();
    let reporter = chain.put(GAS_REPORTER);
    let body = format!(
        "(drop {}) (call $write_result (i32.const 0) {})",
        call_with(5_000),
        host("read_return_data", &[0, 0, 99])
    );
    for (value, given) in [(0, 5_000), (1, 7_300)] {
        assert_eq!(
            U256::from_be_slice(&pay(&mut chain, &body, reporter, value).output),
            U256::from(given - 2)
        );
    }
}

#[test]
fn a_callee_that_burns_its_gas_leaves_the_caller_a_64th() {
    let (mut chain, forward) = with_forwarder();
    let invalid = chain.put(&[0xfe]);
    let message = Message::new(DEV_ADDRESS, forward, through(CALL, invalid, &[])).with_gas(6_433_000);
    let outcome = chain.send_message(message).unwrap();
    assert_eq!(outcome.output[..], [2, 0]);
    // About 6,400,000 were left at the call.
    assert!((99_900..=100_000).contains(&(6_433_000 - outcome.gas_used)), "{}", outcome.gas_used);
}

#[test]
fn paying_more_than_the_balance_fails_the_call_alone() {
    let mut chain = Chain::new();
    let body = format!("(i32.store8 (i32.const 0) {}) {}", call_with(-1), host("write_result", &[0, 1]));
    let outcome = pay(&mut chain, &body, STRANGER, 11);
    assert_eq!((outcome.output[0], chain.balance(STRANGER)), (2, U256::ZERO));
    assert!(outcome.gas_used < 70_000);
}

#[test]
fn a_static_call_traps_on_every_change() {
    let (mut chain, forward) = with_forwarder();
    let mut gas_in_static = |body: String| {
        let program = chain.install(&module("", &body));
        assert_eq!(chain.run(forward, &through(CALL, program, &[])).output[0], 0, "{body}");
        let outcome = chain.run(forward, &through(STATIC, program, &[]));
        assert_eq!(outcome.output[..], [2, 0], "{body}");
        outcome.gas_used
    };
    let create = gas_in_static(host("create1", &[0, 0, 0, 0, 0]));
    let log = gas_in_static(host("emit_log", &[0, 0, 0]));
    let transient = gas_in_static(host("transient_store_bytes32", &[0, 0]));
    // The log and the transient store pay first. The rest is a few gas of ink and calldata.
    assert!(
        log.abs_diff(create + 375) < 20 && transient.abs_diff(create + 100) < 20,
        "{create} {log} {transient}"
    );
}

#[test]
fn a_call_with_value_in_a_static_call_returns_2() {
    let (mut chain, forward) = with_forwarder();
    let body = format!("(i32.store8 (i32.const 0) {}) {}", call_with(-1), host("write_result", &[0, 1]));
    let payer = chain.install(&module("", &body));
    chain.set_balance(payer, U256::ONE);
    let input = [STRANGER.as_slice(), &U256::ONE.to_be_bytes::<32>()].concat();
    assert_eq!(chain.run(forward, &through(STATIC, payer, &input)).output[..], [0, 0, 2]);
    assert_eq!(chain.run(forward, &through(CALL, payer, &input)).output[..], [0, 0, 0]);
}

#[test]
fn delegate_calls_are_no_re_entry() {
    let (mut chain, forward) = with_forwarder();
    let innermost = through(CALL, STRANGER, &[]);
    assert_eq!(chain.run(forward, &through(DELEGATE, forward, &innermost)).output[..], [0, 0, 0, 0]);
    assert_eq!(chain.run(forward, &through(CALL, forward, &innermost)).output[..], [0, 0, 0, 1]);
}

#[test]
fn a_refund_survives_only_with_the_frame_that_earned_it() {
    let (mut chain, forward) = with_forwarder();
    let storage = chain.install(&recorded("storage"));
    chain.run(storage, &[1, 9, 0]);
    let gas_to_clear =
        |status| chain.call(DEV_ADDRESS, forward, through(CALL, storage, &[1, 0, status])).gas_used;
    // A non-zero byte of calldata costs 12 more.
    assert_eq!(gas_to_clear(1) - gas_to_clear(0), 4_800 + 12);
}

#[test]
fn a_call_neither_flushes_nor_clears_the_callers_cache() {
    let mut chain = Chain::new();
    let overwrite = chain.put(&hex!("5f5460015560095f55"));
    let body = format!(
        "(i32.store8 (i32.const 63) (i32.const 7)) {}
        (drop (call $delegate_call_contract (i32.const 1024) (i32.const 0) (i32.const 0) (i64.const -1) (i32.const 200))) {} {}",
        host("storage_cache_bytes32", &[0, 32]),
        host("storage_load_bytes32", &[0, 64]),
        host("write_result", &[95, 1]),
    );
    let program = chain.install(&module("", &body));
    assert_eq!(chain.run(program, overwrite.as_slice()).output[..], [7]);
    // The callee copied slot 0, as it found it, to slot 1, and then set it to 9.
    assert_eq!([0, 1].map(|slot| chain.storage(program, U256::from(slot))), [U256::from(9), U256::ZERO]);
}

#[test]
fn only_a_creation_that_reverts_leaves_return_data() {
    let mut chain = Chain::new();
    let body = format!(
        "(call $create1 (i32.const 1024) (local.get $length) (i32.const 100) (i32.const 0) (i32.const 200))
        (call $write_result (i32.const 0) (i32.add (i32.const 20) {}))",
        host("read_return_data", &[20, 0, 99])
    );
    let program = chain.install(&module("", &body));
    assert_eq!(chain.run(program, &deploying(&[1, 2, 3])).output[..], program.create(1)[..]);
    assert_eq!(chain.run(program, &hex!("60075f5360015ffd")).output, [&[0; 20][..], &[7]].concat());
    assert_eq!(chain.run(program, &[0xfe]).output[..], [0; 20]);
}

#[test]
fn code_may_begin_with_ef_only_as_a_program() {
    let mut chain = Chain::new();
    assert!(chain.deploy(deploying(&hex!("eff00000"))).is_ok());
    for code in [&hex!("ef")[..], &hex!("eff00100"), &hex!("ef0100")] {
        crate::support::assert_mentions(
            chain.deploy(deploying(code)).unwrap_err(),
            "must not begin with 0xef",
        );
    }
}

#[test]
fn a_program_cannot_be_made_to_destroy_itself() {
    let (mut chain, forward) = with_forwarder();
    let destroyer = chain.put(&hex!("33ff"));
    chain.set_balance(forward, U256::ONE);
    assert_eq!(chain.run(forward, &through(DELEGATE, destroyer, &[])).output[0], 2);
    assert_eq!(chain.balance(forward), U256::ONE);
}
