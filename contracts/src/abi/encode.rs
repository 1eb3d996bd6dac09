//! Writes results, errors, calls and logs. The typed front erases its arguments to [`Value`]s, so that the
//! program holds one encoder however many shapes it sends.

use alloc::{vec, vec::Vec};
use core::marker::PhantomData;

use alloy_primitives::{Address, B256};
use alloy_sol_types::{SolCall, SolEvent};

use super::{
    AddressPage, Count, CountList, Encoded, EncodedString, Fields, SessionFields, Str, Topics, WORD, padded,
};
use crate::interface::Session;

/// A field, reduced to how it is laid out.
#[derive(Clone, Copy, Debug)]
pub enum Value<'a> {
    /// A number in one word.
    Number(u64),
    /// Bytes at the right of one word.
    Right(&'a [u8]),
    /// Bytes at the left of one word.
    Left(&'a [u8]),
    /// An offset, to a length and padded bytes.
    Bytes(&'a [u8]),
    /// An offset, to whole words.
    Words(&'a [u8]),
}

impl Value<'_> {
    fn tail_length(&self) -> usize {
        match self {
            Self::Bytes(bytes) => WORD + padded(bytes.len()),
            Self::Words(words) => words.len(),
            _ => 0,
        }
    }
}

fn put(out: &mut [u8], at: usize, bytes: &[u8]) {
    out[at..at + bytes.len()].copy_from_slice(bytes);
}

fn put_number(out: &mut [u8], word_at: usize, number: u64) {
    put(out, word_at + WORD - 8, &number.to_be_bytes());
}

/// Encodes `values` as a tuple into zeroed bytes.
fn write_tuple(out: &mut [u8], values: &[Value]) {
    let mut tail = values.len() * WORD;
    for (index, value) in values.iter().enumerate() {
        let head = index * WORD;
        match *value {
            Value::Number(number) => put_number(out, head, number),
            Value::Right(bytes) => put(out, head + WORD - bytes.len(), bytes),
            Value::Left(bytes) => put(out, head, bytes),
            Value::Bytes(bytes) => {
                put_number(out, head, tail as u64);
                put_number(out, tail, bytes.len() as u64);
                put(out, tail + WORD, bytes);
            }
            Value::Words(words) => {
                put_number(out, head, tail as u64);
                put(out, tail, words);
            }
        }
        tail += value.tail_length();
    }
}

/// The tuple, after `gap` zero bytes. One allocation of the exact size, because the allocator never frees.
#[inline(never)]
fn tuple_after(gap: usize, values: &[Value]) -> Vec<u8> {
    let mut out = vec![0; values.iter().fold(gap, |size, value| size + WORD + value.tail_length())];
    write_tuple(&mut out[gap..], values);
    out
}

#[inline(never)]
pub(super) fn with_selector(selector: u32, values: &[Value]) -> Vec<u8> {
    let mut out = tuple_after(4, values);
    put(&mut out, 0, &selector.to_ne_bytes());
    out
}

/// The signature comes as four numbers, which compile to instructions: as static data it would cost 24 gas at
/// every call of the program.
#[inline(never)]
fn with_topics(a: u64, b: u64, c: u64, d: u64, topics: &[Value], data: &[Value]) -> Vec<u8> {
    let mut out = tuple_after(WORD + topics.len() * WORD, data);
    put(&mut out, 0, [a, b, c, d].map(u64::to_ne_bytes).as_flattened());
    write_tuple(&mut out[WORD..], topics);
    out
}

const fn quarter(hash: B256, index: usize) -> u64 {
    u64::from_ne_bytes(hash.0.as_chunks().0[index])
}

/// The fields as a tuple: a method's result, or the preimage of an EIP-712 hash.
pub fn encode(fields: impl Fields) -> Vec<u8> {
    tuple_after(0, fields.values().as_ref())
}

/// Calldata for the method `C`.
pub fn encode_call<C: SolCall>(arguments: impl Fields<Tuple = C::Parameters<'static>>) -> Vec<u8> {
    with_selector(const { u32::from_ne_bytes(C::SELECTOR) }, arguments.values().as_ref())
}

/// The event `E` as the host takes it: its topics, then its data.
pub fn encode_log<E: SolEvent>(
    indexed: impl Topics<List = E::TopicList>,
    data: impl Fields<Tuple = E::DataTuple<'static>>,
) -> Vec<u8> {
    with_topics(
        const { quarter(E::SIGNATURE_HASH, 0) },
        const { quarter(E::SIGNATURE_HASH, 1) },
        const { quarter(E::SIGNATURE_HASH, 2) },
        const { quarter(E::SIGNATURE_HASH, 3) },
        indexed.values().as_ref(),
        data.values().as_ref(),
    )
}

impl From<Str<'_>> for EncodedString {
    fn from(Str(bytes): Str<'_>) -> Self {
        let mut out = vec![0; WORD + padded(bytes.len())];
        put_number(&mut out, 0, bytes.len() as u64);
        put(&mut out, WORD, bytes);
        Self(out, PhantomData)
    }
}

impl CountList {
    /// An array of nothing.
    pub fn empty() -> Self {
        Self(vec![0; WORD], PhantomData)
    }
}

impl AddressPage {
    /// Up to `limit` entries, from `offset`, of a list of `length` addresses.
    pub fn page(length: u32, offset: Count, limit: Count, entry: impl Fn(u32) -> Address) -> Self {
        let start = offset.0.min(length.into()) as u32;
        let count = limit.0.min((length - start).into()) as u32;
        let mut out = vec![0; (count as usize).saturating_add(1).saturating_mul(WORD)];
        put_number(&mut out, 0, count.into());
        for (word, index) in out[WORD..].chunks_exact_mut(WORD).zip(start..length) {
            put(word, WORD - Address::len_bytes(), entry(index).as_slice());
        }
        Self(out, PhantomData)
    }
}

impl From<&SessionFields<'_>> for Encoded<Session> {
    fn from(session: &SessionFields<'_>) -> Self {
        let fields = (
            session.group,
            session.resource,
            session.operation,
            session.content_hash,
            session.previous_hash,
            session.account,
            session.requester,
            session.origin,
            session.nonce,
            session.expires_at,
        );
        Self(encode(fields), PhantomData)
    }
}
