//! Keystores as other wallets and editors leave them.

use alloy::primitives::Address;
use roster_client::{Result, keys};
use serde_json::{Value, json};

use crate::world::key;

/// Made by ethers 6, which composes the password's last two characters into one.
const ETHERS: &str = include_str!("ethers.keystore.json");
const PASSWORD: &str = "cafe\u{301}";

fn open(bytes: impl AsRef<[u8]>, password: &str) -> Result<Address> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    keys::from_keystore(file.path(), password).map(|key| key.address())
}

fn edited(pointer: &str, value: Value) -> String {
    let mut keystore: Value = serde_json::from_str(ETHERS).unwrap();
    *keystore.pointer_mut(pointer).unwrap() = value;
    keystore.to_string()
}

#[test]
fn each_spelling_of_a_keystore_opens() {
    let utf_16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{ETHERS}").encode_utf16().flat_map(bytes).collect();
    let spellings: [Vec<u8>; 7] = [
        ETHERS.into(),
        ETHERS.replace("Crypto", "crypto").into(),
        format!("\u{feff}{}", ETHERS.replace(',', ",\r\n")).into(),
        utf_16(u16::to_le_bytes),
        utf_16(u16::to_be_bytes),
        edited("/address", json!(key(1).address().to_string())).into(),
        edited("/id", Value::Null).into(),
    ];
    for bytes in spellings {
        assert_eq!(open(&bytes, PASSWORD).unwrap(), key(1).address());
        assert!(open(&bytes, "cafe").unwrap_err().to_string().contains("the password is wrong"));
    }
}

/// Made by eth-keyfile 0.6.1, as for Brownie and Ape: scrypt with `r` = 1 and an `n` past RFC 7914's bound, and pbkdf2.
#[test]
fn pythons_keystores_open() {
    let keystores: [Value; 2] = serde_json::from_str(include_str!("python.keystores.json")).unwrap();
    for keystore in keystores {
        assert_eq!(open(keystore.to_string(), PASSWORD).unwrap(), key(1).address());
    }
}

#[test]
fn what_would_open_as_another_account_or_never_finish_is_refused() {
    let bare_key = "5a".repeat(32);
    let cases = [
        (edited("/Crypto/cipher", json!("aes-128-cbc")), "its cipher is not aes-128-ctr"),
        // The MAC does not cover the IV, so only the address shows this.
        (edited("/Crypto/cipherparams/iv", json!("00".repeat(16))), "holds the key of another account"),
        (edited("/address", json!(key(2).address())), "holds the key of another account"),
        (edited("/address", json!("12")), "its address is damaged"),
        (edited("/Crypto/kdf", json!("argon2")), "neither by scrypt nor by pbkdf2"),
        (edited("/Crypto/kdfparams/n", json!(1u64 << 31)), "more memory or time"),
        (edited("/Crypto/kdfparams/dklen", json!(4)), "not a version 3 keystore"),
        (edited("/Crypto/kdfparams/r", json!(0)), "not a version 3 keystore"),
        (edited("/Crypto/kdfparams/salt", json!("salt")), "not a version 3 keystore"),
        (edited("/Crypto/ciphertext", json!("")), "not a version 3 keystore"),
        (edited("/version", json!(4)), "not a version 3 keystore"),
        (format!("\"{bare_key}\""), "not a version 3 keystore"),
    ];
    for (text, cause) in cases {
        let sentence = open(text, PASSWORD).unwrap_err().to_string();
        assert!(sentence.contains(cause) && !sentence.contains(&bare_key), "{sentence}");
    }
}
