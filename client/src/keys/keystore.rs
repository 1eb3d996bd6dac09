//! Web3 Secret Storage files. alloy's library decrypts them, but reads only geth's spelling, assumes the cipher, and
//! panics or quotes the file on some mistakes. So each file is checked and respelled first.

use std::{
    fs::File,
    io::{self, Read, Write},
    path::Path,
};

use alloy::{primitives::Address, signers::local::PrivateKeySigner};
use serde_json::{Value, json};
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
    let mut keystore = respelled(serde_json::from_str(&text).map_err(|_| NOT_A_KEYSTORE)?);
    check(&keystore)?;
    let address = match keystore["address"].as_str() {
        Some(address) => Some(address.parse::<Address>().map_err(|_| "its address is damaged")?),
        None => None,
    };

    let is_geths = serde_json::from_slice::<Value>(&bytes).is_ok_and(|it| it["crypto"] == keystore["crypto"])
        && keystore["id"].as_str().is_some_and(|id| id.len() == 36)
        && path.is_file();
    let key = if is_geths {
        decrypt(path, password)?
    } else {
        keystore = json!({ "version": 3, "id": "00000000-0000-0000-0000-000000000000", "crypto": keystore["crypto"] });
        // The copy is as encrypted as the file, and only this user can read it.
        let mut copy = tempfile::NamedTempFile::new().map_err(|error| error.to_string())?;
        write!(copy, "{keystore}").map_err(|error| error.to_string())?;
        decrypt(copy.path(), password)?
    };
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

fn decrypt(path: &Path, password: &str) -> Result<PrivateKeySigner, String> {
    // ethers encrypts with the composed form of a password, and geth with the password as it was typed.
    let composed: String = password.nfkc().collect();
    for password in std::iter::once(password).chain(Some(&*composed).filter(|it| *it != password)) {
        match PrivateKeySigner::decrypt_keystore(path, password) {
            Err(error) if error.to_string().contains("Mac Mismatch") => {}
            outcome => return outcome.map_err(|error| error.to_string()),
        }
    }
    Err("the password is wrong".to_owned())
}
