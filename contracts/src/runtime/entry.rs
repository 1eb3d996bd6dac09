//! From the host's call to one method.

use alloy_primitives::FixedBytes;

use super::host;
use crate::abi::{Result, Wei, ensure, refuse};
use crate::interface::IRosterErrors::{EtherNotAccepted, MalformedCalldata, UnknownMethod};

/// Calldata, taken apart.
#[derive(Clone, Copy, Debug)]
pub struct Call<'a> {
    /// Which method.
    pub selector: FixedBytes<4>,
    /// All that follows.
    pub arguments: &'a [u8],
}

impl<'a> Call<'a> {
    /// The program's own call, unless it brings ether.
    pub fn received(input: &'a [u8]) -> Result<Self> {
        let value = host::value();
        ensure::<EtherNotAccepted>(value.is_zero(), Wei(value.into()))?;
        Self::parse(input)
    }

    /// Refuses calldata that has no selector.
    pub fn parse(calldata: &'a [u8]) -> Result<Self> {
        let (selector, arguments) =
            calldata.split_first_chunk().ok_or_else(|| refuse::<MalformedCalldata>(()))?;
        Ok(Self { selector: FixedBytes(*selector), arguments })
    }

    /// Whether it calls the method `C`.
    #[inline(always)]
    pub fn is<C: alloy_sol_types::SolCall>(&self) -> bool {
        u32::from_ne_bytes(self.selector.0) == const { u32::from_ne_bytes(C::SELECTOR) }
    }

    /// The answer to a method that the program does not have.
    pub fn unknown(self) -> Result {
        Err(refuse::<UnknownMethod>(self.selector))
    }
}

/// The answer to a [`Call`] from the first listed function that is for it, or else `None`.
#[macro_export]
macro_rules! dispatch {
    ($call:ident { $($method:ty => $function:expr,)* }) => {
        $crate::dispatch!($call { $($method => $function,)* } then ::core::convert::identity)
    };
    ($call:ident { $($method:ty => $function:expr,)* } then $finish:path) => {{
        let arguments = &mut $crate::abi::Reader::new($call.arguments);
        $(if $call.is::<$method>() {
            Some($crate::abi::serve::<$method, _, _>(arguments, $function).map($finish))
        } else)* {
            None
        }
    }};
}

/// Makes the crate a Stylus program that answers each listed call with a function, and all others with the last,
/// which returns nothing.
///
/// Selectors are tried in the order given, so the methods that guard other contracts go first.
#[macro_export]
macro_rules! program {
    ({ $($methods:tt)* } else $otherwise:path) => {
        /// Answers one call.
        pub fn route(input: &[u8]) -> $crate::abi::Result<Vec<u8>> {
            let call = $crate::runtime::Call::received(input)?;
            let answer = $crate::dispatch!(call { $($methods)* } then $crate::abi::encode);
            answer.unwrap_or_else(|| $otherwise(call).map(|()| Vec::new()))
        }

        // The host's functions exist only on chain, so other targets get nothing that must link to them.
        #[cfg(target_arch = "wasm32")]
        #[allow(missing_docs, unreachable_pub)]
        mod entry {
            use ::stylus_sdk::prelude::*;

            #[entrypoint]
            fn enter(input: Vec<u8>, _: ::stylus_sdk::host::VM) -> ::stylus_sdk::ArbResult {
                super::route(&input).map_err($crate::abi::Revert::into_data)
            }
        }
    };
    ($($method:ty => $function:expr,)*) => {
        $crate::program! { { $($method => $function,)* } else $crate::runtime::Call::unknown }
    };
}

/// The `version()` of every program.
pub fn version() -> Result<u32> {
    Ok(crate::VERSION)
}
