//! The ABI codec inside Roster's contracts. alloy's generic one would not fit the size and gas ceilings.
//!
//! Each Rust type here names the Solidity type that it stands for, and every method, event and error is bound to
//! its declaration in [`interface`](crate::interface): a wrong or missing argument does not compile.
//! The bytes themselves are fuzzed against alloy.

mod decode;
mod encode;
mod fields;
mod method;
mod types;

pub use decode::{Decode, Reader};
pub use encode::{encode, encode_call, encode_log};
pub use fields::{Encode, Fields, Topics};
pub use method::{Method, Result, Revert, With, ensure, refuse, serve};
pub use types::{
    AddressPage, Addresses, BatchFields, Calls, Count, CountList, Encoded, EncodedString, Mask,
    SessionFields, Str, Typed, Wei,
};

const WORD: usize = 32;

/// Bytes padded to whole words.
const fn padded(length: usize) -> usize {
    length.next_multiple_of(WORD)
}
