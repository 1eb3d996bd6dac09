//! The Rust types that stand for the ABI's, borrowing from the calldata where they can.

use alloc::vec::Vec;
use core::marker::PhantomData;

use alloy_primitives::{Address, B256, FixedBytes};
use alloy_sol_types::sol_data;

use super::WORD;
use crate::interface::{Batch, Session};

/// A Rust type that stands for a Solidity type.
pub trait Typed {
    /// That type, as alloy names it.
    type Sol;
}

/// A `string`, not yet known to be UTF-8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Str<'a>(pub &'a [u8]);

/// A `uint256` that counts things. Larger values decode as the largest, which no list reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count(pub u64);

impl Count {
    /// How many bytes there are.
    pub fn of(bytes: &[u8]) -> Self {
        Self(bytes.len() as u64)
    }
}

/// A `uint256` of flags, of which only the low 64 can be set.
#[derive(Clone, Copy, Debug)]
pub struct Mask(pub u64);

/// A `uint256` of ether, big-endian.
#[derive(Clone, Copy, Debug)]
pub struct Wei(pub B256);

/// An `address[]` in the calldata, all of it checked for dirty bits.
#[derive(Clone, Copy, Debug)]
pub struct Addresses<'a>(pub(super) &'a [[u8; WORD]]);

impl Addresses<'_> {
    /// The addresses in order.
    pub fn iter(&self) -> impl Iterator<Item = Address> {
        self.0.iter().map(|word| Address::from_word(B256::new(*word)))
    }
}

/// A `bytes[]` in the calldata, all of it checked to lie within bounds.
#[derive(Clone, Copy, Debug)]
pub struct Calls<'a> {
    pub(super) count: usize,
    /// From the array's length to the end of its furthest element, so that it can be passed on as it came.
    pub(super) encoded: &'a [u8],
}

/// A dynamic value of the Solidity type `S`, already encoded.
#[derive(Debug)]
pub struct Encoded<S>(pub(super) Vec<u8>, pub(super) PhantomData<S>);

/// An `address[]` to return.
pub type AddressPage = Encoded<sol_data::Array<sol_data::Address>>;
/// A `uint256[]` to return.
pub type CountList = Encoded<sol_data::Array<sol_data::Uint<256>>>;
/// A `string` to return that borrows from nothing.
pub type EncodedString = Encoded<sol_data::String>;

/// A [`Session`] in the calldata.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct SessionFields<'a> {
    pub group: Address,
    pub resource: Str<'a>,
    pub operation: u32,
    pub content_hash: B256,
    pub previous_hash: B256,
    pub account: Address,
    pub requester: Address,
    pub origin: Str<'a>,
    pub nonce: B256,
    pub expires_at: u64,
}

/// A [`Batch`] in the calldata.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct BatchFields<'a> {
    pub group: Address,
    pub calls: Calls<'a>,
    pub account: Address,
    pub requester: Address,
    pub origin: Str<'a>,
    pub nonce: B256,
    pub expires_at: u64,
}

macro_rules! typed {
    ($($rust:ty => $sol:ty,)*) => { $(impl Typed for $rust { type Sol = $sol; })* };
}

typed! {
    bool => sol_data::Bool,
    u8 => sol_data::Uint<8>,
    u32 => sol_data::Uint<32>,
    u64 => sol_data::Uint<64>,
    Count => sol_data::Uint<256>,
    Mask => sol_data::Uint<256>,
    Wei => sol_data::Uint<256>,
    Address => sol_data::Address,
    FixedBytes<1> => sol_data::FixedBytes<1>,
    FixedBytes<4> => sol_data::FixedBytes<4>,
    B256 => sol_data::FixedBytes<32>,
    &[u8] => sol_data::Bytes,
    Str<'_> => sol_data::String,
    Addresses<'_> => sol_data::Array<sol_data::Address>,
    Calls<'_> => sol_data::Array<sol_data::Bytes>,
    SessionFields<'_> => Session,
    BatchFields<'_> => Batch,
}

impl<S> Typed for Encoded<S> {
    type Sol = S;
}
