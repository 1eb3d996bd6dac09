//! Tiny EVM contracts, as creation code: stand-ins for wallets and false groups, and a gas meter.

use alloy::{hex, primitives::keccak256};

/// The word with which a wallet accepts a signature under ERC-1271.
pub const MAGIC: [u8; 32] = hex!("1626ba7e00000000000000000000000000000000000000000000000000000000");

const RETURN: u8 = 0xf3;
const REVERT: u8 = 0xfd;

/// Code that runs `prelude` and then ends with `output`, by `RETURN` or `REVERT`.
fn ending_with(prelude: &[u8], opcode: u8, output: &[u8]) -> Vec<u8> {
    let length = u16::try_from(output.len()).unwrap().to_be_bytes();
    // codecopy(0, codesize - length, length); opcode(0, length)
    [prelude, &hex!("61"), &length, &hex!("80 80 38 03 5f 39 5f"), &[opcode], output].concat()
}

fn creating(runtime: &[u8]) -> Vec<u8> {
    ending_with(&[], RETURN, runtime)
}

/// Answers every call with `output`.
pub fn answering(output: &[u8]) -> Vec<u8> {
    creating(&ending_with(&[], RETURN, output))
}

/// Reverts every call with `output`.
pub fn reverting(output: &[u8]) -> Vec<u8> {
    creating(&ending_with(&[], REVERT, output))
}

/// Writes to its storage before it answers, which a static call does not allow.
pub fn writing_then_answering(output: &[u8]) -> Vec<u8> {
    creating(&ending_with(&hex!("6001 5f 55"), RETURN, output))
}

/// Answers exactly this calldata with `output`, and reverts on any other.
pub fn answering_only(calldata: &[u8], output: &[u8]) -> Vec<u8> {
    // if keccak(calldata) != expected { revert }
    let test =
        [&hex!("36 5f 5f 37 36 5f 20 7f")[..], &keccak256(calldata).0, &hex!("14 602f 57 5f 5f fd 5b")];
    creating(&ending_with(&test.concat(), RETURN, output))
}

/// Takes an address as one word and calldata after it, and makes that static call.
/// Returns the first word of the answer, whether the call succeeded, and the gas that `STATICCALL` took.
pub fn gas_meter() -> Vec<u8> {
    creating(&hex!(
        "36 5f 5f 37" // calldatacopy(0, 0, calldatasize)
        "5a 6020 5f 6020 36 03 6020 5f 35 5a fa 5a" // gas; staticcall(gas, target, 32, size - 32, 0, 32); gas
        "90 6020 52" // mstore(32, success)
        "6019 01 90 03 6040 52" // mstore(64, before - after - the 25 gas of the instructions around the call)
        "6060 5f f3"
    ))
}
