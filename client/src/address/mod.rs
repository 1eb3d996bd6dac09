//! Addresses as people paste them, with the accidents that befall them on the way.

mod holder;
mod prefix;

use alloy::primitives::Address;

pub use self::{
    holder::{Holder, Named, TeamName, check_team_name, team_label},
    prefix::Pasted,
};
use crate::InputError;

/// The word for all members of a group.
pub const EVERYONE: &str = "everyone";

/// Reads an address, which may name its chain as in `arb1:0x…` if that is the chain `chain_id`.
///
/// ```
/// use roster_client::address::parse_on;
/// assert!(parse_on("arb1:0x3f1Eae7D46d88F08fc2F8ed27FCb2AB183EB2d0E", 42161).is_ok());
/// assert!(parse_on("eth:0x3f1Eae7D46d88F08fc2F8ed27FCb2AB183EB2d0E", 42161).is_err());
/// ```
pub fn parse_on(typed: &str, chain_id: u64) -> Result<Address, InputError> {
    typed.parse::<Pasted>()?.on(chain_id)
}

/// Reads an address that names no chain. One in mixed case must have the right checksum, and zero is refused.
///
/// ```
/// use roster_client::address::parse;
/// assert!(parse("0x3f1Eae7D46d88F08fc2F8ed27FCb2AB183EB2d0E").is_ok());
/// assert!(parse("0x3f1Eae7D46d88F08fc2F8ed27FCb2AB183EB2d0e").unwrap_err().to_string().contains("checksum"));
/// ```
pub fn parse(typed: &str) -> Result<Address, InputError> {
    match typed.parse()? {
        Pasted { address, chain_id: None } => Ok(address),
        _ => Err(InputError::about(
            typed.trim(),
            "names a chain, which cannot be checked here; give the address alone",
        )),
    }
}

fn bare(typed: &str) -> Result<Address, InputError> {
    let typed = typed.trim();
    let refuse = |problem: &str| Err(InputError::about(typed, problem));
    let prefixed = typed.strip_prefix("0x").or(typed.strip_prefix("0X"));
    let digits = prefixed.unwrap_or(typed);
    let is_hex = digits.bytes().all(|digit| digit.is_ascii_hexdigit());

    if is_hex && digits.len() == 64 {
        return Err(InputError(
            "this is not an address: it has 64 hex digits, like a private key or a hash".into(),
        ));
    }
    if prefixed.is_none() && is_number(typed) {
        return refuse(
            "is a number, not an address. A spreadsheet may have converted it: format the column as text and paste \
             the address again",
        );
    }
    let Some(address) = digits.parse::<Address>().ok().filter(|_| is_hex) else {
        return match is_hex && prefixed.is_some() {
            true => refuse(&format!("has {} hex digits, and an address has 40", digits.len())),
            false => refuse("is not an address, which is 0x and 40 hex digits"),
        };
    };
    let mixed_case = digits.contains(char::is_uppercase) && digits.contains(char::is_lowercase);
    if mixed_case && address.to_checksum(None)[2..] != *digits {
        return refuse("has a wrong checksum, so a character may be mistyped; copy the address again");
    }
    if address.is_zero() {
        return refuse("is the zero address, which belongs to nobody");
    }
    Ok(address)
}

/// Digits alone, in groups or in scientific notation.
fn is_number(text: &str) -> bool {
    let is_decimal = |part: &str| {
        part.starts_with(|c: char| c.is_ascii_digit())
            && part.chars().all(|c| c.is_ascii_digit() || ".,' ".contains(c))
    };
    match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => {
            text.len() != 40 && is_decimal(mantissa) && is_decimal(exponent.trim_start_matches(['+', '-']))
        }
        None => is_decimal(text),
    }
}
