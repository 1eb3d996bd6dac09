//! Web3 Secret Storage files. alloy's reader takes only geth's spelling, assumes the cipher, refuses the scrypt
//! settings of Python's wallets, and panics or quotes the file on some mistakes. So this joins the same parts itself.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use aes::{
    Aes128,
    cipher::{KeyIvInit, StreamCipher},
};
use alloy::{
    hex,
    primitives::{Address, keccak256},
    signers::local::PrivateKeySigner,
};
use serde_json::Value;
use unicode_normalization::UnicodeNormalization;

use crate::{Error, Result};

const MAX_FILE_BYTES: u64 = 64 << 10;
/// geth's own settings take a quarter of this.
const MAX_SCRYPT_BYTES: u64 = 1 << 30;
const MAX_SCRYPT_LANES: u64 = 64;
const MAX_PBKDF2_ROUNDS: u64 = 50_000_000;
const NOT_A_KEYSTORE: &str = "it is not a version 3 keystore, as Foundry, geth and ethers write";

/// Decrypts a Web3 Secret Storage file, such as `cast wallet import`, geth and ethers write.
pub fn from_keystore(path: &Path, password: &str) -> Result<PrivateKeySigner> {
    open(path, password).map_err(|reason| Error::Keystore { path: path.to_owned(), reason })
}

/// Reads a password from a file, without the byte order mark and the line ends that editors and shells add.
pub fn password_from(path: &Path) -> io::Result<String> {
    match encoding_rs::UTF_8.decode(&std::fs::read(path)?) {
        (text, _, false) => Ok(text.trim_end_matches(['\r', '\n']).to_owned()),
        _ => Err(io::Error::other("it is not text in UTF-8 or UTF-16")),
    }
}

fn open(path: &Path, password: &str) -> Result<PrivateKeySigner, String> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(MAX_FILE_BYTES).read_to_end(&mut bytes));
    read.map_err(|error| error.to_string())?;
    // This goes by the byte order mark that Windows editors add, for UTF-16 too.
    let (text, _, _) = encoding_rs::UTF_8.decode(&bytes);
    let keystore = respelled(serde_json::from_str(&text).map_err(|_| NOT_A_KEYSTORE)?);
    check(&keystore)?;
    let address = match keystore["address"].as_str() {
        Some(address) => Some(address.parse::<Address>().map_err(|_| "its address is damaged")?),
        None => None,
    };

    let key = decrypt(&keystore["crypto"], password)?;
    match address {
        Some(address) if address != key.address() => {
            Err(format!("it is damaged: it names {address}, and holds the key of another account"))
        }
        _ => Ok(key),
    }
}

/// With names in lower case, and hex without `0x`.
fn respelled(value: Value) -> Value {
    match value {
        Value::Object(fields) => {
            fields.into_iter().map(|(name, it)| (name.to_lowercase(), respelled(it))).collect()
        }
        Value::String(text) => text.trim_start_matches("0x").to_lowercase().into(),
        other => other,
    }
}

fn check(keystore: &Value) -> Result<(), &'static str> {
    let (crypto, settings) = (&keystore["crypto"], &keystore["crypto"]["kdfparams"]);
    let require = |holds, otherwise| if holds { Ok(()) } else { Err(otherwise) };
    let has_bytes = |field: &Value, count: usize| field.as_str().is_some_and(|hex| hex.len() == 2 * count);
    let number = |name| settings[name].as_u64().unwrap_or(0);

    require(keystore["version"] == 3 && crypto.is_object(), NOT_A_KEYSTORE)?;
    require(
        crypto["cipher"] == "aes-128-ctr",
        "its cipher is not aes-128-ctr, the only one that Roster reads",
    )?;
    let has_lengths = (32..256).contains(&number("dklen"))
        && has_bytes(&crypto["cipherparams"]["iv"], 16)
        && has_bytes(&crypto["mac"], 32)
        // Old writers dropped a key's leading zeros.
        && (30..=32).any(|count| has_bytes(&crypto["ciphertext"], count));
    require(has_lengths, NOT_A_KEYSTORE)?;
    let is_affordable = match crypto["kdf"].as_str() {
        Some("scrypt") if number("n").is_power_of_two() && settings["c"].is_null() => {
            number("n").saturating_mul(number("r")) <= MAX_SCRYPT_BYTES / 128
                && number("p") <= MAX_SCRYPT_LANES
        }
        Some("pbkdf2") if settings["prf"] == "hmac-sha256" => number("c") <= MAX_PBKDF2_ROUNDS,
        _ => return Err("its key is derived neither by scrypt nor by pbkdf2 with hmac-sha256"),
    };
    require(is_affordable, "its settings ask for more memory or time than any wallet's")
}

/// `crypto` has passed [`check`].
fn decrypt(crypto: &Value, password: &str) -> Result<PrivateKeySigner, &'static str> {
    let (mut secret, mac) = (bytes_of(&crypto["ciphertext"])?, bytes_of(&crypto["mac"])?);
    // ethers encrypts with the composed form of a password, and geth with the password as it was typed.
    let composed: String = password.nfkc().collect();
    for password in std::iter::once(password).chain(Some(&*composed).filter(|it| *it != password)) {
        let derived = derive(crypto, password.as_bytes())?;
        let (cipher_key, mac_key) = derived.split_at(16);
        if keccak256([mac_key, &secret].concat())[..] == mac {
            let iv = bytes_of(&crypto["cipherparams"]["iv"])?;
            ctr::Ctr128BE::<Aes128>::new(cipher_key.into(), iv[..].into()).apply_keystream(&mut secret);
            return PrivateKeySigner::from_slice(&secret).map_err(|_| "what it holds is no key");
        }
    }
    Err("the password is wrong")
}

/// Whatever `dklen` says, only these bytes are used.
fn derive(crypto: &Value, password: &[u8]) -> Result<[u8; 32], &'static str> {
    let settings = &crypto["kdfparams"];
    let number = |name| settings[name].as_u64().and_then(|it| u32::try_from(it).ok()).ok_or(NOT_A_KEYSTORE);
    let (salt, mut derived) = (bytes_of(&settings["salt"])?, [0; 32]);
    if crypto["kdf"] == "scrypt" {
        let cost = scrypt::Params::new(number("n")?.ilog2() as u8, number("r")?, number("p")?);
        scrypt::scrypt(password, &salt, &cost.map_err(|_| NOT_A_KEYSTORE)?, &mut derived)
            .map_err(|_| NOT_A_KEYSTORE)?;
    } else {
        pbkdf2::pbkdf2::<hmac::Hmac<sha2::Sha256>>(password, &salt, number("c")?, &mut derived);
    }
    Ok(derived)
}

fn bytes_of(field: &Value) -> Result<Vec<u8>, &'static str> {
    field.as_str().and_then(|text| hex::decode(text).ok()).ok_or(NOT_A_KEYSTORE)
}
