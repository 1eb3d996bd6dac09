//! What host functions return and cost, apart from calls.

use alloy::primitives::{Address, B256, U256};
use roster_devnode::{Chain, DEV_ADDRESS, Message, Status};

use crate::support::STRANGER;
use crate::support::wasm::{Programs, host, module};

const H: u64 = 8_400;
const P: u64 = 5_040;
const E: u64 = 59_673;
const GAS: u64 = 10_000;

/// The ink inside one call to a host function, which comes after `before`.
fn price(chain: &mut Chain, before: &str, name: &str, args: &[u32], input: &[u8]) -> u64 {
    let has_result = ["account_code", "account_code_size", "read_return_data"].contains(&name);
    let call = if has_result { format!("(drop {})", host(name, args)) } else { host(name, args) };
    chain.ink_of("", before, &call, input) - (2_450 + 3_800 + args.len() as u64 + 9 * u64::from(has_result))
}

fn words(values: &[u64]) -> Vec<u8> {
    values.iter().flat_map(|value| U256::from(*value).to_be_bytes::<32>()).collect()
}

#[test]
fn arithmetic_is_the_evms_at_its_own_price() {
    let cases = [
        ("math_div", &[17, 5][..], 3, H + 3 * P + 20_000),
        ("math_div", &[17, 0], 0, H + 3 * P + 20_000),
        ("math_mod", &[17, 5], 2, H + 3 * P + 20_000),
        ("math_mod", &[17, 0], 0, H + 3 * P + 20_000),
        ("math_pow", &[0, 0], 1, H + 3 * P + 20_500),
        ("math_pow", &[3, 4], 81, H + 3 * P + 20_500 + 17_500),
        ("math_pow", &[2, 256], 0, H + 3 * P + 20_500 + 2 * 17_500),
        ("math_add_mod", &[7, 8, 4], 3, H + 4 * P + 21_000),
        ("math_mul_mod", &[7, 8, 5], 1, H + 4 * P + 24_100),
        ("math_mul_mod", &[7, 8, 0], 0, H + 4 * P + 24_100),
    ];
    let mut chain = Chain::new();
    for (name, operands, result, ink) in cases {
        let (args, input) = (&[1024, 1056, 1088][..operands.len()], words(operands));
        let body = host(name, args) + &host("write_result", &[1024, 32]);
        assert_eq!(chain.run_body(&body, &input).output, words(&[result]), "{name} {operands:?}");
        assert_eq!(price(&mut chain, "", name, args, &input), ink, "{name} {operands:?}");
    }
}

#[test]
fn the_block_is_described() {
    let mut chain = Chain::new();
    let body = format!(
        "{} {} (i64.store (i32.const 52) (call $block_timestamp)) (i32.store (i32.const 60) (call $tx_ink_price)) {}",
        host("block_basefee", &[0]),
        host("block_coinbase", &[32]),
        host("write_result", &[0, 64]),
    );
    let coinbase = alloy::hex!("a4b000000000000000000073657175656e636572");
    let expected =
        [&words(&[100_000_000]), &coinbase[..], &chain.timestamp().to_le_bytes(), &10_000u32.to_le_bytes()];
    assert_eq!(chain.run_body(&body, &[]).output, expected.concat());
    for name in ["block_basefee", "block_coinbase", "tx_gas_price"] {
        assert_eq!(price(&mut chain, "", name, &[0], &[]), H + P, "{name}");
    }
}

#[test]
fn the_storage_cache_spares_reads_until_it_is_cleared() {
    let mut chain = Chain::new();
    let load = host("storage_load_bytes32", &[64, 96]);
    let mut gas_after =
        |before: &str| (price(&mut chain, before, "storage_load_bytes32", &[64, 96], &[]) - H - 2 * P) / GAS;
    assert_eq!(gas_after(""), 2_105);
    assert_eq!(gas_after(&load), 0);
    assert_eq!(gas_after(&(load.clone() + &host("storage_flush_cache", &[0]))), 0);
    assert_eq!(gas_after(&(load.clone() + &host("storage_flush_cache", &[1]))), 105);
    assert_eq!([31, 32, 127, 128].map(|hits| gas_after(&load.repeat(hits))), [0, 2, 2, 10]);
}

#[test]
fn a_flush_stores_only_what_is_not_known_to_be_there() {
    let mut chain = Chain::new();
    let (load, write) = (host("storage_load_bytes32", &[64, 96]), host("storage_cache_bytes32", &[64, 96]));
    let mut gas_after =
        |before: &str| (price(&mut chain, before, "storage_flush_cache", &[0], &[]) - H - E) / GAS;
    assert_eq!(gas_after(&write), 2_200);
    assert_eq!(gas_after(&(load + &write)), 0);
    assert_eq!(gas_after(&(write.clone() + &host("storage_flush_cache", &[0]) + &write)), 0);
}

#[test]
fn a_slot_that_was_flushed_can_be_written_again() {
    let mut chain = Chain::new();
    let store = |value| host("storage_cache_bytes32", &[64, value]) + &host("storage_flush_cache", &[0]);
    let program = chain.install(&module("", &(store(1024) + &store(1056))));
    assert!(chain.run(program, &words(&[7, 8])).succeeded());
    assert_eq!(chain.storage(program, U256::ZERO), U256::from(8));
}

#[test]
fn writes_that_were_not_flushed_are_dropped() {
    let mut chain = Chain::new();
    let write = host("storage_cache_bytes32", &[64, 1024]);
    for (body, stored) in [(write.clone(), 0), (write + &host("storage_flush_cache", &[0]), 7)] {
        let program = chain.install(&module("", &body));
        assert!(chain.run(program, &words(&[7])).succeeded());
        assert_eq!(chain.storage(program, U256::ZERO), U256::from(stored));
    }
}

#[test]
fn some_functions_need_gas_left_that_they_do_not_use() {
    let mut chain = Chain::new();
    for (call, needed) in [
        (host("storage_cache_bytes32", &[0, 0]), 2_310),
        (host("storage_flush_cache", &[0]), 2_300),
        (host("account_balance", &[1024, 0]), 2_600 - 100),
    ] {
        let program = chain.install(&module("", &call));
        let with_gas = |gas| {
            chain
                .call_message(Message::new(DEV_ADDRESS, program, DEV_ADDRESS.to_vec()).with_gas(gas))
                .unwrap()
        };
        let used = with_gas(100_000).gas_used;
        assert_eq!(with_gas(used + needed - 2).status, Status::Halt, "{call}");
        assert_eq!(with_gas(used + needed).status, Status::Success, "{call}");
    }
}

#[test]
fn the_last_code_loaded_is_free_unless_it_was_empty() {
    let mut chain = Chain::new();
    let contract = chain.put(&[1; 100]);
    let before = format!("(drop {})", host("account_code_size", &[1024]));
    let mut size_again =
        |address: Address| price(&mut chain, &before, "account_code_size", &[1024], address.as_slice());
    assert_eq!(size_again(contract), H + E);
    assert_eq!(size_again(STRANGER), H + E + 800 * GAS);
    let whole_code = 5_040 + 30 * 68;
    assert_eq!(
        price(&mut chain, "", "account_code", &[1024, 0, 1, 0], contract.as_slice()),
        H + E + 3_300 * GAS + whole_code
    );
}

#[test]
fn code_is_clipped_without_padding() {
    let mut chain = Chain::new();
    let contract = chain.put(&[1, 2, 3, 4]);
    for (offset, expected) in [(2, &[3, 4][..]), (9, &[]), (u32::MAX, &[])] {
        let body =
            format!("(call $write_result (i32.const 0) {})", host("account_code", &[1024, offset, 50, 0]));
        assert_eq!(chain.run_body(&body, contract.as_slice()).output[..], *expected);
    }
}

#[test]
fn an_account_that_does_not_exist_has_code_hash_zero() {
    let body = host("account_codehash", &[1024, 1024]) + &host("write_result", &[1024, 32]);
    assert_eq!(Chain::new().run_body(&body, STRANGER.as_slice()).output[..], B256::ZERO[..]);
}

#[test]
fn precompiles_and_the_coinbase_start_warm() {
    let mut chain = Chain::new();
    let mut access = |address: Address| {
        (price(&mut chain, "", "account_balance", &[1024, 0], address.as_slice()) - H - 2 * P - E) / GAS
    };
    let at = |number: u64| Address::from_word(U256::from(number).into());
    for warm in [0x01, 0x11, 0x64, 0x69, 0x6b, 0x73, 0xff, 0x100, 0xa4b05] {
        assert_eq!(access(at(warm)), 100, "{warm:#x}");
    }
    assert_eq!([0x12, 0x6a, 0x74].map(|cold| access(at(cold))), [2_600; 3]);
    assert_eq!(access(alloy::primitives::address!("0xa4b000000000000000000073657175656e636572")), 100);
}

#[test]
fn a_bad_pointer_or_log_traps_and_keeps_the_gas() {
    let mut chain = Chain::new();
    for call in [
        host("msg_sender", &[65_536 - 19]),
        host("write_result", &[u32::MAX, 2]),
        host("native_keccak256", &[65_536, 1, 0]),
        host("emit_log", &[0, 63, 2]),
        host("emit_log", &[0, 0, u32::MAX]),
    ] {
        let outcome = chain.run_body(&(host("write_result", &[0, 1]) + &call), &[]);
        assert_eq!((outcome.status, outcome.output.len()), (Status::Revert, 0), "{call}");
        assert!(outcome.gas_used < 31_000, "{call}");
    }
}
