//! Where keys come from. No error here ever quotes one.

mod keystore;

use alloy::{
    primitives::{Address, B256, address, b256},
    signers::local::PrivateKeySigner,
};

pub use self::keystore::{from_keystore, password_from};
use crate::{InputError, Invitation};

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
    let text = text.trim_start_matches('\u{feff}');
    if let Ok(invitation) = text.parse::<Invitation>() {
        return Ok(invitation.key);
    }
    text.trim()
        .parse()
        .map_err(|_| InputError("a private key is 64 hex digits, with or without 0x".to_owned()))
}
