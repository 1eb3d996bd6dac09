//! Binds a plain Rust function to a method of the interface, and a refusal to one of its errors.

use alloc::vec::Vec;

use alloy_sol_types::{SolCall, SolError};

use super::{Decode, Fields, Reader, encode, encode::with_selector};
use crate::interface::IRosterErrors::MalformedCalldata;

/// The data of a revert.
#[derive(Debug)]
pub struct Revert(pub Vec<u8>);

/// What a method gives back.
pub type Result<T = ()> = core::result::Result<T, Revert>;

/// The error `E` with these arguments.
pub fn refuse<E: SolError>(arguments: impl Fields<Tuple = E::Parameters<'static>>) -> Revert {
    Revert(with_selector(const { u32::from_ne_bytes(E::SELECTOR) }, arguments.values().as_ref()))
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

/// Answers a call of `C`, whose selector is already taken off `arguments`, with `method`.
pub fn serve<'a, C, A, M>(arguments: &'a [u8], method: M) -> Result<Vec<u8>>
where
    C: SolCall,
    M: Method<'a, A, Parameters = C::Parameters<'static>, Output: Fields<Tuple = C::ReturnTuple<'static>>>,
{
    let outcome = method.run(&mut Reader::new(arguments));
    outcome.ok_or_else(|| refuse::<MalformedCalldata>(()))?.map(encode)
}
