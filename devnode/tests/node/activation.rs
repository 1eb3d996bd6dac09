//! What activation refuses, and that it says why.

use alloy::primitives::U256;
use alloy::sol_types::{SolCall, SolError};
use roster_devnode::{Chain, DEV_ADDRESS, Status};

use crate::support::wasm::{Programs, pack, recorded};
use crate::support::*;

const MEMORY: &str = r#"(memory (export "memory") 1 1)"#;
const ENTRYPOINT: &str = r#"(func (export "user_entrypoint") (param i32) (result i32) (i32.const 0))"#;

fn with(items: &str) -> Vec<u8> {
    wat::parse_str(format!("(module {items} {MEMORY} {ENTRYPOINT})")).unwrap()
}

/// Why the code is refused. A refusal must burn all the gas.
fn refusal(code: &[u8]) -> Option<String> {
    let mut chain = Chain::new();
    let program = chain.put(code);
    let outcome = chain.activate(program);
    assert!(outcome.succeeded() || (outcome.status, outcome.gas_used) == (Status::Halt, 32_000_000));
    outcome.fault
}

#[track_caller]
fn assert_refused(wasm: &[u8], cause: &str) {
    assert_mentions(refusal(&pack(wasm)).expect("it was activated"), cause);
}

#[test]
fn a_host_function_that_does_not_exist_is_refused_by_name() {
    assert_refused(
        &with(r#"(import "vm_hooks" "teleport" (func))"#),
        "unknown host function vm_hooks.teleport",
    );
    assert_refused(&with(r#"(import "console" "log_i32" (func (param i32)))"#), "console.log_i32");
    assert_refused(
        &with(r#"(import "vm_hooks" "chainid" (func (result i32)))"#),
        "chainid is imported with the wrong type",
    );
    assert_refused(&with(r#"(import "vm_hooks" "chainid" (global i32))"#), "no function");
}

#[test]
fn features_that_stylus_lacks_are_refused() {
    let three = "(i32.const 0) (i32.const 0) (i32.const 0)";
    for (items, cause) in [
        ("(func (drop (f64.const 1)))".to_owned(), "floating-point"),
        ("(func (drop (v128.const i64x2 0 0)))".into(), "SIMD"),
        ("(table 1 funcref) (func (drop (table.size)))".into(), "reference types"),
        (format!("(table 1 funcref) (func (table.copy {three}))"), "TableCopy"),
        (format!(r#"(data "x") (func (memory.init 0 {three}))"#), "DataCount"),
        ("(func $f (return_call $f))".into(), "tail call"),
        ("(func $f) (start $f)".into(), "start function"),
        (r#"(data (i32.const 65536) "x")"#.into(), "out of bounds"),
    ] {
        assert_refused(&with(&items), cause);
    }
}

#[test]
fn the_overlong_call_indirect_of_rusts_std_is_refused() {
    let mut wasm = with("(table 1 funcref) (func (call_indirect (i32.const 0)) (nop))");
    assert_eq!(refusal(&pack(&wasm)), None);
    // The `nop` makes room for a table index of two bytes.
    let at = wasm.windows(4).position(|bytes| bytes == [0x11, 0, 0, 0x01]).unwrap();
    wasm[at + 2..at + 4].copy_from_slice(&[0x80, 0]);
    assert_refused(&wasm, "zero byte expected");
}

#[test]
fn the_exports_must_be_there() {
    let only = |items: &str| wat::parse_str(format!("(module {items})")).unwrap();
    assert_refused(&only(MEMORY), "user_entrypoint");
    assert_refused(
        &only(&format!(r#"{MEMORY} (func (export "user_entrypoint"))"#)),
        "user_entrypoint(i32) -> i32",
    );
    assert_refused(&only(&format!("(memory 1 1) {ENTRYPOINT}")), "`memory`");
    assert_refused(&recorded("refused-growable"), "pay_for_memory_grow");
}

#[test]
fn each_limit_admits_its_own_value_and_no_more() {
    type Build = fn(usize) -> Vec<u8>;
    let limits: [(&str, usize, Build); 5] = [
        ("locals", 348, |count| with(&format!("(func (param i32) (local {}))", "i32 ".repeat(count)))),
        ("functions", 4_096, |count| with(&"(func)".repeat(count - 1))),
        ("data segments", 128, |count| with(&r#"(data (i32.const 0) "x")"#.repeat(count))),
        ("memory pages", 128, |count| {
            wat::parse_str(format!(r#"(module (memory (export "memory") {count} {count}) {ENTRYPOINT})"#))
                .unwrap()
        }),
        ("unpacks to more", 256 * 1024, |bytes| {
            let padded = |padding| with(&format!(r#"(@custom "padding" "{}")"#, "x".repeat(padding)));
            padded(100_000 + bytes - padded(100_000).len())
        }),
    ];
    for (what, limit, build) in limits {
        assert_eq!(refusal(&pack(&build(limit))), None, "{what}");
        assert_refused(&build(limit + 1), what);
    }
}

#[test]
fn multi_value_is_refused() {
    assert_refused(&with("(func (result i32 i32) (i32.const 1) (i32.const 2))"), "multi-value");
    assert_refused(&with("(func (i32.const 1) (block (param i32) (drop)))"), "multi-value");
}

#[test]
fn an_owner_can_make_activation_dear_or_impossible() {
    let mut chain = Chain::new();
    let program = chain.put(&pack(&recorded("empty")));
    let usual = chain.clone().activate(program).gas_used;
    let set = |gas| setWasmActivationGasCall { gas }.abi_encode();
    assert!(!chain.send(STRANGER, ARB_OWNER, set(1)).succeeded());
    for gas in [0, 1_000_000, 32_000_000, u64::MAX] {
        assert!(chain.send(DEV_ADDRESS, ARB_OWNER, set(gas)).succeeded());
        let shown = chain.call(STRANGER, ARB_WASM, activationGasCall.abi_encode()).output;
        assert_eq!(activationGasCall::abi_decode_returns(&shown), Ok(gas));
        let outcome = chain.clone().activate(program);
        assert_eq!(outcome.succeeded(), gas < 32_000_000);
        assert_eq!(outcome.gas_used, usual.saturating_add(gas).min(32_000_000));
    }
}

#[test]
fn code_that_is_no_program_is_refused() {
    let packed = pack(&recorded("empty"));
    assert_mentions(refusal(&packed[..packed.len() - 3]).unwrap(), "brotli");
    assert_mentions(refusal(&[&[0xef, 0xf0, 0, 7], &packed[4..]].concat()).unwrap(), "dictionary 7");
    let mut chain = Chain::new();
    for address in [STRANGER, chain.put(&[0x60, 0])] {
        assert_eq!(chain.activate(address).output, ProgramNotWasm.abi_encode());
    }
}

#[test]
fn the_data_fee_is_taken_and_the_rest_sent_back() {
    let mut chain = Chain::new();
    let program = chain.put(&pack(&recorded("empty")));
    let unpaid = chain.send(DEV_ADDRESS, ARB_WASM, activateProgramCall { program }.abi_encode());
    let fee = ProgramInsufficientValue::abi_decode(&unpaid.output).unwrap().want;
    assert!((U256::from(6e13)..=U256::from(1e14)).contains(&fee));

    let before = chain.balance(DEV_ADDRESS);
    let paid = activateProgramCall::abi_decode_returns(&chain.activate(program).output).unwrap();
    assert_eq!((paid.version, paid.dataFee), (3, fee));
    assert_eq!((before - chain.balance(DEV_ADDRESS), chain.balance(ARB_WASM)), (fee, U256::ZERO));
}
