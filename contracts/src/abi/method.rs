//! Binds a plain Rust function to a method of the interface, and a refusal to one of its errors.

use alloc::{boxed::Box, vec::Vec};

use alloy_sol_types::{SolCall, SolError};

use super::{
    Decode, Fields, Reader,
    encode::{Value, with_selector},
};
use crate::interface::IRosterErrors::MalformedCalldata;

/// The data of a revert. It is one pointer wide, so that passing a refusal on takes next to no code.
#[derive(Debug)]
#[allow(clippy::box_collection)]
pub struct Revert(Box<Vec<u8>>);

impl Revert {
    /// A revert with this data.
    pub fn new(data: Vec<u8>) -> Self {
        Self(Box::new(data))
    }

    /// Its data.
    pub fn into_data(self) -> Vec<u8> {
        *self.0
    }

    #[inline(never)]
    fn encoding(selector: u32, values: &[Value]) -> Self {
        Self::new(with_selector(selector, values))
    }
}

/// What a method gives back.
pub type Result<T = ()> = core::result::Result<T, Revert>;

/// The error `E` with these arguments.
pub fn refuse<E: SolError>(arguments: impl Fields<Tuple = E::Parameters<'static>>) -> Revert {
    Revert::encoding(const { u32::from_ne_bytes(E::SELECTOR) }, arguments.values().as_ref())
}

/// Refuses with the error `E` unless the rule holds.
#[inline(always)]
pub fn ensure<E: SolError>(holds: bool, arguments: impl Fields<Tuple = E::Parameters<'static>>) -> Result {
    if holds { Ok(()) } else { Err(refuse::<E>(arguments)) }
}

/// A function whose arguments can be read from calldata.
pub trait Method<'a, Arguments> {
    /// The tuple of its arguments' Solidity types.
    type Parameters;
    /// What it returns.
    type Output: Fields;

    /// Runs it, unless the arguments are malformed. It starts only once all of them are read.
    fn run(self, reader: &mut Reader<'a>) -> Option<Result<Self::Output>>;
}

/// A function, and a first argument for it that does not come from the calldata.
#[derive(Debug)]
pub struct With<C, M>(pub C, pub M);

macro_rules! methods {
    ($(($($argument:ident)*))*) => {
        $(impl<'a, M, R, $($argument),*> Method<'a, ($($argument,)*)> for M
        where
            M: FnOnce($($argument),*) -> Result<R>,
            R: Fields,
            $($argument: Decode<'a>,)*
        {
            type Parameters = ($($argument::Sol,)*);
            type Output = R;

            fn run(self, _reader: &mut Reader<'a>) -> Option<Result<R>> {
                Some(self($(_reader.read::<$argument>()?),*))
            }
        }

        impl<'a, X, M, R, $($argument),*> Method<'a, ($($argument,)*)> for With<X, M>
        where
            M: FnOnce(X, $($argument),*) -> Result<R>,
            R: Fields,
            $($argument: Decode<'a>,)*
        {
            type Parameters = ($($argument::Sol,)*);
            type Output = R;

            fn run(self, _reader: &mut Reader<'a>) -> Option<Result<R>> {
                Some(self.1(self.0, $(_reader.read::<$argument>()?),*))
            }
        })*
    };
}

methods! { () (A) (A B) (A B C) (A B C D) (A B C D E F) }

/// Runs `method` for a call of `C`, whose arguments the reader is at.
pub fn serve<'a, C, A, M>(arguments: &mut Reader<'a>, method: M) -> Result<M::Output>
where
    C: SolCall,
    M: Method<'a, A, Parameters = C::Parameters<'static>, Output: Fields<Tuple = C::ReturnTuple<'static>>>,
{
    method.run(arguments).ok_or_else(|| refuse::<MalformedCalldata>(()))?
}
