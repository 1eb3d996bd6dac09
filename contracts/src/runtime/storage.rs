//! Storage as whole words, each packed with all that one step needs, because a cold read costs 2,100 gas.

use core::marker::PhantomData;

use alloy_primitives::{Address, B256, FixedBytes, U256};
use stylus_sdk::{host::WasmVM, prelude::*};

/// A value of fixed size within a word. Integers are little-endian, as WASM loads them.
pub trait Packed: Sized {
    /// How many bytes it takes.
    const SIZE: usize;

    /// Reads it from the start of `bytes`.
    fn unpack(bytes: &[u8]) -> Self;

    /// Writes it to the start of `bytes`.
    fn pack(&self, bytes: &mut [u8]);
}

macro_rules! packed_leaves {
    ($($leaf:ty: $from_bytes:expr, $to_bytes:expr;)*) => {
        $(impl Packed for $leaf {
            const SIZE: usize = size_of::<Self>();

            #[inline(always)]
            fn unpack(bytes: &[u8]) -> Self {
                let mut own = [0; Self::SIZE];
                own.copy_from_slice(&bytes[..Self::SIZE]);
                $from_bytes(own)
            }

            #[inline(always)]
            fn pack(&self, bytes: &mut [u8]) {
                bytes[..Self::SIZE].copy_from_slice(&$to_bytes(*self));
            }
        })*
    };
}

packed_leaves! {
    u8: u8::from_le_bytes, u8::to_le_bytes;
    u16: u16::from_le_bytes, u16::to_le_bytes;
    u32: u32::from_le_bytes, u32::to_le_bytes;
    u64: u64::from_le_bytes, u64::to_le_bytes;
    Address: Address::new, Address::into_array;
    FixedBytes<20>: FixedBytes::new, <[u8; 20]>::from;
    B256: B256::new, <[u8; 32]>::from;
}

impl<const N: usize> Packed for [u8; N] {
    const SIZE: usize = N;

    #[inline(always)]
    fn unpack(bytes: &[u8]) -> Self {
        let mut own = [0; N];
        own.copy_from_slice(&bytes[..N]);
        own
    }

    #[inline(always)]
    fn pack(&self, bytes: &mut [u8]) {
        bytes[..N].copy_from_slice(self);
    }
}

/// A number that is stored in `N` bytes, fewer than eight. Storing a larger one traps.
#[derive(Clone, Copy, Debug, Default)]
pub struct Narrow<const N: usize>(pub u64);

impl<const N: usize> Narrow<N> {
    /// The largest that fits.
    pub const MAX: u64 = (1 << (8 * N)) - 1;
}

impl<const N: usize> Packed for Narrow<N> {
    const SIZE: usize = N;

    #[inline(always)]
    fn unpack(bytes: &[u8]) -> Self {
        let mut own = [0; 8];
        own[..N].copy_from_slice(&bytes[..N]);
        Self(u64::from_le_bytes(own))
    }

    #[inline(always)]
    fn pack(&self, bytes: &mut [u8]) {
        assert!(self.0 <= Self::MAX);
        bytes[..N].copy_from_slice(&self.0.to_le_bytes()[..N]);
    }
}

/// Declares a struct whose fields lie one after another in a word.
#[macro_export]
macro_rules! packed {
    ($(#[$meta:meta])* $vis:vis struct $name:ident {
        $($(#[$field_meta:meta])* $field_vis:vis $field:ident: $kind:ty,)*
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Default)]
        $vis struct $name { $($(#[$field_meta])* $field_vis $field: $kind,)* }

        #[allow(unused_assignments)]
        impl $crate::runtime::storage::Packed for $name {
            const SIZE: usize = 0 $(+ <$kind>::SIZE)*;

            #[inline(always)]
            fn unpack(mut bytes: &[u8]) -> Self {
                $(let $field = <$kind>::unpack(bytes); bytes = &bytes[<$kind>::SIZE..];)*
                Self { $($field),* }
            }

            #[inline(always)]
            fn pack(&self, mut bytes: &mut [u8]) {
                $(self.$field.pack(bytes); bytes = &mut bytes[<$kind>::SIZE..];)*
            }
        }
    };
}

/// The place of one `T`, which reads as all zeros until it is set.
///
/// A key is the table's number and then the row, unhashed. Tables therefore cannot collide.
#[derive(Debug)]
pub struct Slot<T> {
    key: B256,
    holds: PhantomData<T>,
}

impl<T: Packed> Slot<T> {
    /// The slot of a table with one row.
    #[inline(always)]
    pub fn only(table: u8) -> Self {
        Self::row(table, 0u8)
    }

    /// The slot of `row` in a table.
    #[inline(always)]
    pub fn row<R: Packed>(table: u8, row: R) -> Self {
        const { assert!(R::SIZE < 32) };
        let mut key = B256::ZERO;
        key[0] = table;
        row.pack(&mut key[1..]);
        Self::at(key)
    }

    /// The slot of a row that is named by a hash, of which the last 31 bytes count.
    #[inline(always)]
    pub fn hashed(table: u8, mut hash: B256) -> Self {
        hash[0] = table;
        Self::at(hash)
    }

    /// The slot with this very key, for a contract with one table.
    #[inline(always)]
    pub fn at(key: B256) -> Self {
        const { assert!(T::SIZE <= 32) };
        Self { key, holds: PhantomData }
    }

    /// The same slot, for a word whose first byte says what it holds.
    #[inline(always)]
    pub fn holding<U: Packed>(&self) -> Slot<U> {
        Slot::at(self.key)
    }

    /// Reads it.
    #[inline(always)]
    pub fn get(&self) -> T {
        T::unpack(load(&self.key).as_slice())
    }

    /// Writes it.
    #[inline(always)]
    pub fn set(&self, value: T) {
        let mut word = B256::ZERO;
        value.pack(word.as_mut_slice());
        store(&self.key, &word);
    }

    /// Zeroes it, which earns a refund.
    #[inline(always)]
    pub fn clear(&self) {
        store(&self.key, &B256::default());
    }
}

#[inline(never)]
fn load(key: &B256) -> B256 {
    WasmVM {}.storage_load_bytes32(U256::from_be_bytes(key.0))
}

#[inline(never)]
fn store(key: &B256, word: &B256) {
    // SAFETY: every read and write goes through the host's cache, and no SDK storage type holds a copy.
    unsafe { WasmVM {}.storage_cache_bytes32(U256::from_be_bytes(key.0), *word) }
}
