//! The paths on which [`rights::CALL`](crate::rights::CALL) lets an account call other contracts.
//!
//! ```
//! use alloy_primitives::{Address, fixed_bytes};
//! let path = roster_contracts::calls::function_path(Address::repeat_byte(0xAB), fixed_bytes!("40c10f19"));
//! assert_eq!(path, "/calls/0xabababababababababababababababababababab/0x40c10f19");
//! ```

use alloc::string::String;

use alloy_primitives::{Address, FixedBytes};

/// The folder of all such paths. A grant on it covers every function of every contract.
pub const ROOT: &str = "/calls";

const CONTRACT_END: usize = ROOT.len() + "/0x".len() + 2 * 20;
const FUNCTION_END: usize = CONTRACT_END + "/0x".len() + 2 * 4;

/// The path that covers all functions of a contract.
pub fn contract_path(target: Address) -> String {
    let mut path = function_path(target, FixedBytes::ZERO);
    path.truncate(CONTRACT_END);
    path
}

/// The path of one function of a contract.
pub fn function_path(target: Address, selector: FixedBytes<4>) -> String {
    spell(target, selector).into_iter().map(char::from).collect()
}

pub(crate) fn spell(target: Address, selector: FixedBytes<4>) -> [u8; FUNCTION_END] {
    let mut path = [0; FUNCTION_END];
    path[..ROOT.len()].copy_from_slice(ROOT.as_bytes());
    write_segment(&mut path[ROOT.len()..], target.as_slice());
    write_segment(&mut path[CONTRACT_END..], selector.as_slice());
    path
}

fn write_segment(out: &mut [u8], bytes: &[u8]) {
    // A table of digits would be static data, which costs gas at every call.
    let digit = |nibble: u8| if nibble < 10 { b'0' + nibble } else { b'a' - 10 + nibble };
    out[..3].copy_from_slice(b"/0x");
    for (pair, byte) in out[3..].as_chunks_mut().0.iter_mut().zip(bytes) {
        *pair = [digit(byte >> 4), digit(byte & 0xf)];
    }
}
