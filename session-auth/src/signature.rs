//! Whether an account signed a digest: with its key, or as a contract that vouches by ERC-1271.

use alloy_primitives::{Address, B256, b256};
use roster_contracts::abi::{Reader, encode, encode_call};
use roster_contracts::interface::IERC1271::isValidSignatureCall;
use roster_contracts::runtime::host;

const ECRECOVER: Address = Address::with_last_byte(1);

/// Half the order of secp256k1. Each signature has a twin above it, which anyone can compute.
const HIGHEST_S: B256 = b256!("7fffffffffffffffffffffffffffffff5d576e7357a4501ddfe92f46681b20a0");

const ERC_1271_MAGIC: B256 = b256!("1626ba7e00000000000000000000000000000000000000000000000000000000");

/// An EIP-7702 account has both a key and code, so it can sign either way.
pub(crate) fn is_valid(signer: Address, digest: B256, signature: &[u8]) -> bool {
    let signed_with_key = !signer.is_zero() && recover(digest, signature) == Some(signer.into_word());
    signed_with_key || vouches(signer, digest, signature)
}

/// The precompile takes only 27 and 28 for `v`, and fails by returning nothing.
fn recover(digest: B256, signature: &[u8]) -> Option<B256> {
    let (scalars, &[v]) = signature.split_at_checked(64)? else { return None };
    let mut scalars = Reader::new(scalars);
    let (r, s) = (scalars.read::<B256>()?, scalars.read::<B256>()?);
    if s > HIGHEST_S {
        return None;
    }
    host::ask(ECRECOVER, &encode((digest, v, r, s)))
}

fn vouches(signer: Address, digest: B256, signature: &[u8]) -> bool {
    host::has_code(signer)
        && host::ask(signer, &encode_call::<isValidSignatureCall>((digest, signature)))
            == Some(ERC_1271_MAGIC)
}
