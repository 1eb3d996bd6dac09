//! From the host's call to one method.

use alloy_primitives::FixedBytes;

use super::host;
use crate::abi::{Result, Wei, ensure, refuse};
use crate::interface::IRosterErrors::{EtherNotAccepted, MalformedCalldata};

/// The selector and the arguments of a call that brings no ether.
pub fn split_selector(input: &[u8]) -> Result<(FixedBytes<4>, &[u8])> {
    let value = host::value();
    ensure::<EtherNotAccepted>(value.is_zero(), Wei(value.into()))?;
    let (selector, arguments) = input.split_first_chunk().ok_or_else(|| refuse::<MalformedCalldata>(()))?;
    Ok((FixedBytes(*selector), arguments))
}

/// Makes the crate a Stylus program that answers each listed call with a function.
///
/// Selectors are tried in the order given, so the methods that guard other contracts go first.
#[macro_export]
macro_rules! program {
    ($($call:ty => $method:expr,)*) => {
        /// Answers one call.
        pub fn route(input: &[u8]) -> $crate::abi::Result<Vec<u8>> {
            let (selector, arguments) = $crate::runtime::split_selector(input)?;
            let wanted = u32::from_ne_bytes(selector.0);
            $(if wanted == const { u32::from_ne_bytes(<$call as ::stylus_sdk::alloy_sol_types::SolCall>::SELECTOR) } {
                return $crate::abi::serve::<$call, _, _>(arguments, $method);
            })*
            Err($crate::abi::refuse::<$crate::interface::IRosterErrors::UnknownMethod>(selector))
        }

        // The host's functions exist only on chain, so other targets get nothing that must link to them.
        #[cfg(target_arch = "wasm32")]
        #[allow(missing_docs, unreachable_pub)]
        mod entry {
            use ::stylus_sdk::prelude::*;

            #[entrypoint]
            fn enter(input: Vec<u8>, _: ::stylus_sdk::host::VM) -> ::stylus_sdk::ArbResult {
                super::route(&input).map_err(|revert| revert.0)
            }
        }
    };
}
