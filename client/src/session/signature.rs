//! Signatures. The contract takes one spelling of a key's signature, and wallets give several.
//!
//! The TypeScript library keeps the same rules, and both read vectors/signatures.json.

use alloy::{
    hex,
    primitives::{Address, B256, Bytes, Signature, U256, normalize_v},
    signers::{SignerSync, local::PrivateKeySigner},
    sol_types::{SolCall, SolValue},
};
use roster_contracts::interface::IERC1271::isValidSignatureCall;

use super::{ApprovalRequest, BatchRequest, terms::Request};
use crate::{Client, Error, Result, Store, Unsent, chain::Message};

/// The length of a key's signature, and valid for no one.
pub(super) const NOBODYS: Bytes = Bytes::from_static(&[0; 65]);
const ERC_6492_SUFFIX: [u8; 32] = hex!("6492649264926492649264926492649264926492649264926492649264926492");
/// Enough for a wallet that checks a passkey's signature without a precompile.
const WALLET_GAS: u64 = 3_000_000;

pub(super) fn sign(request: &impl Request, key: &PrivateKeySigner) -> Bytes {
    let signature =
        key.sign_hash_sync(&request.digest_for(key.address())).expect("a valid key signs any digest");
    signature.as_bytes().into()
}

impl Client {
    /// Approves a session as it is, with the client's key or wallet.
    pub async fn sign_request(&self, request: &ApprovalRequest) -> Result<Bytes> {
        let (approval, domain) = request.message(self.address()?);
        self.sign_message(Message::Session(approval), domain).await
    }

    /// Approves a batch as it is, with the client's key or wallet.
    pub async fn sign_batch(&self, request: &BatchRequest) -> Result<Bytes> {
        let (approval, domain) = request.message(self.address()?);
        self.sign_message(Message::Batch(approval), domain).await
    }

    /// Any wallet's signature in the form that the contract takes. It need not be valid.
    ///
    /// A key's gets 65 bytes, a low `s` and a `v` of 27 or 28. An ERC-6492 wrapper is taken off, which fails for an
    /// account that is not deployed. All else is a contract wallet's own business, and stays as it is.
    pub async fn normalize_signature(
        &self,
        digest: B256,
        signer: Address,
        signature: &[u8],
    ) -> Result<Bytes> {
        let inner = unwrapped(signature);
        if let Some(canonical) = by_key(digest, signer, inner.as_ref().map_or(signature, |inner| inner)) {
            return Ok(canonical);
        }
        match inner {
            Some(_) if self.code(signer).await?.is_empty() => Err(Error::NotDeployed { account: signer }),
            Some(inner) => Ok(inner),
            None => Ok(Bytes::copy_from_slice(signature)),
        }
    }
}

impl Store {
    /// Whether SessionAuth would take the signature, once [normalized](Client::normalize_signature), as the signer's.
    pub async fn verify_signature(&self, digest: B256, signer: Address, signature: &[u8]) -> Result<bool> {
        let client = self.client();
        let signature = client.normalize_signature(digest, signer, signature).await?;
        if by_key(digest, signer, &signature).is_some() {
            return Ok(true);
        }
        // A precompile has no code, and one of them answers with what it is asked.
        if client.code(signer).await?.is_empty() {
            return Ok(false);
        }
        let question = Unsent::call(signer, &isValidSignatureCall::from((digest, signature)));
        match client.call_within(WALLET_GAS, self.session_auth(), &question).await {
            Ok(answer) => {
                Ok(answer.starts_with(B256::right_padding_from(&isValidSignatureCall::SELECTOR).as_slice()))
            }
            Err(error) if error.is_failed_execution() => Ok(false),
            Err(error) => Err(error),
        }
    }
}

fn unwrapped(signature: &[u8]) -> Option<Bytes> {
    let wrapper = signature.strip_suffix(&ERC_6492_SUFFIX)?;
    <(Address, Bytes, Bytes)>::abi_decode_params(wrapper).ok().map(|(_factory, _deployment, inner)| inner)
}

/// The contract's spelling, if this is a signature by the signer's key in any spelling.
fn by_key(digest: B256, signer: Address, signature: &[u8]) -> Option<Bytes> {
    let (scalars, v) = signature.split_at_checked(64)?;
    let signature = match v.len() {
        0 => Signature::from_erc2098(scalars),
        1..=8 => Signature::from_bytes_and_parity(scalars, normalize_v(U256::from_be_slice(v).to())?),
        _ => return None,
    };
    let signature = signature.normalized_s();
    (signature.recover_address_from_prehash(&digest).ok()? == signer).then(|| signature.as_bytes().into())
}
