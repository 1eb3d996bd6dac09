//! Where keys come from. No error here ever quotes one.

use std::path::Path;

use alloy::{
    primitives::{Address, B256, address, b256},
    signers::local::PrivateKeySigner,
};
use serde_json::Value;

use crate::{Error, InputError, Invitation, Result};

/// The chain of `roster node` and of Nitro's dev node.
pub const DEV_CHAIN_ID: u64 = 412_346;
/// The account that is funded on the dev chain.
pub const DEV_ACCOUNT: Address = address!("0x3f1Eae7D46d88F08fc2F8ed27FCb2AB183EB2d0E");
const DEV_KEY: B256 = b256!("0xb6b15c8cb491557369f3c7d2c287b053eb229daa9c22138887752191c9520659");

/// The well-known key of [`DEV_ACCOUNT`]. A client on any other chain refuses it.
pub fn dev_key() -> PrivateKeySigner {
    PrivateKeySigner::from_bytes(&DEV_KEY).expect("the dev key is a valid key")
}

/// Reads a key written as 64 hex digits, or the one in a guest's invitation link.
pub fn parse(text: &str) -> Result<PrivateKeySigner, InputError> {
    if let Ok(invitation) = text.parse::<Invitation>() {
        return Ok(invitation.key);
    }
    text.trim()
        .parse()
        .map_err(|_| InputError("a private key is 64 hex digits, with or without 0x".to_owned()))
}

/// Decrypts a Web3 Secret Storage file, such as `cast wallet import` and geth write.
pub fn from_keystore(path: &Path, password: &str) -> Result<PrivateKeySigner> {
    let refused = |reason: String| Error::Keystore { path: path.to_owned(), reason };
    let bytes = std::fs::read(path).map_err(|error| refused(error.to_string()))?;
    // The decrypting library panics on a short key or IV, and its parser may quote a file that is a bare key.
    let crypto = &serde_json::from_slice::<Value>(&bytes).unwrap_or_default()["crypto"];
    let has_lengths = matches!(crypto["kdfparams"]["dklen"].as_u64(), Some(32..))
        && crypto["cipherparams"]["iv"].as_str().is_some_and(|iv| iv.len() == 32);
    if !has_lengths {
        return Err(refused("it is not a version 3 keystore, as Foundry and geth write".to_owned()));
    }
    PrivateKeySigner::decrypt_keystore(path, password).map_err(|error| match error.to_string() {
        reason if reason.contains("Mac Mismatch") => refused("the password is wrong".to_owned()),
        reason => refused(reason),
    })
}
