//! The gas benchmark. docs/figures.md has the method and the results.

mod approvals;
pub mod growth;
mod operation;
pub mod peer;
mod scenes;
pub mod table;

use alloy::{
    primitives::{Address, B256, U256, keccak256},
    signers::local::PrivateKeySigner,
    sol_types::{SolCall, SolValue},
};

pub use self::operation::Operation;
use crate::{Net, User};

/// The most that a program may take, compressed.
pub const SIZE_CEILING: usize = 20_000;

/// The resource that is checked and written.
const FILE: &str = "/docs/q3/plan.md";

/// The size of a program's code on chain.
pub fn deployed_size(net: &Net, program: Address) -> usize {
    net.wait(net.dev.code(program)).len()
}

/// The same address for the same number. A zero byte of calldata is 12 gas cheaper, so it has none.
fn account(number: usize) -> Address {
    Address::from_word(keccak256(number.to_be_bytes()).0.map(|byte| byte.max(1)).into())
}

fn accounts(numbers: std::ops::Range<usize>) -> Vec<Address> {
    numbers.map(account).collect()
}

/// The same funded account for the same name.
fn user(net: &'static Net, name: &str) -> User {
    net.user_with(PrivateKeySigner::from_bytes(&keccak256(name)).unwrap())
}

/// The calldata with which [`gas_meter`](crate::evm::gas_meter) makes this call.
fn metered(target: Address, call: &impl SolCall) -> Vec<u8> {
    [target.into_word().to_vec(), call.abi_encode()].concat()
}

/// The gas in the meter's answer, for a check that must have given `expected`.
#[track_caller]
fn reading(answer: &[u8], expected: bool) -> u64 {
    let (word, succeeded, gas) = <(B256, bool, U256)>::abi_decode(answer).unwrap();
    assert!(
        succeeded && word == B256::with_last_byte(expected.into()),
        "the check did not answer {expected}"
    );
    gas.to()
}

/// What a contract pays for one cold `STATICCALL` of this check.
#[track_caller]
fn check_cost(net: &Net, meter: Address, target: Address, call: impl SolCall, expected: bool) -> u64 {
    reading(&net.rehearse(net.now(), Address::ZERO, meter, &metered(target, &call)).unwrap(), expected)
}
