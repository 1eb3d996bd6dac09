//! Rights as people write them: `read,write`, `all`, `none`, `call`, `bit7` or a number.

pub use roster_contracts::rights::{ALL, CALL, READ, WRITE, allows};
use roster_contracts::{calls, path::covers};

use crate::InputError;

/// Reads a list of rights, in any case and with any usual separator.
///
/// ```
/// use roster_client::rights::{READ, WRITE, parse};
/// assert_eq!(parse("read,write"), Ok(READ | WRITE));
/// assert_eq!(parse("Read + bit4"), Ok(READ | 16));
/// ```
pub fn parse(typed: &str) -> Result<u32, InputError> {
    // A hyphen joins words. Anywhere else it could mean "without", and must not pass for a separator.
    let lower =
        typed.to_lowercase().replace("read-write", "rw").replace("d-only", "d").replace("e-only", "e");
    let mut words: Vec<_> = lower
        .split(|character: char| character.is_whitespace() || ",;+|/&".contains(character))
        .filter(|word| !matches!(*word, "" | "and"))
        .collect();
    // "Read only" beside another right contradicts it. After a whole list, "only" says nothing more.
    let is_restricted =
        typed.to_lowercase().contains("-only") || words.iter().rev().skip(1).any(|word| *word == "only");
    words.retain(|word| *word != "only");
    let bits = match words[..] {
        [] => None,
        ["none"] => Some(0),
        ["all"] => Some(ALL),
        ["ro" | "readonly"] => Some(READ),
        // A number stands alone too, so that a decimal comma does not pass for a list.
        [word] => named(word).or_else(|| number(word)),
        _ if words.contains(&"all") => {
            let advice = "is not a list of rights: all is every right, and stands alone; write all, read or read,write";
            return Err(InputError::about(typed, advice));
        }
        _ if is_restricted => None,
        _ => words.iter().try_fold(0, |bits, word| Some(bits | named(word)?)),
    };
    let advice =
        "is not a list of rights; write read, write, read,write, call, all, none, bit2 to bit31 or a number";
    bits.ok_or_else(|| InputError::about(typed, advice))
}

fn named(word: &str) -> Option<u32> {
    match word {
        "read" | "r" => Some(READ),
        "write" | "w" => Some(WRITE),
        "rw" | "readwrite" => Some(READ | WRITE),
        "call" => Some(CALL),
        _ => 1u32.checked_shl(word.strip_prefix("bit")?.parse().ok()?),
    }
}

fn number(word: &str) -> Option<u32> {
    match word.strip_prefix("0x") {
        Some(hex) => u32::from_str_radix(hex, 16).ok(),
        None => word.strip_suffix(".0").unwrap_or(word).parse().ok(),
    }
}

/// Writes rights so that [`parse`] reads them back.
///
/// ```
/// assert_eq!(roster_client::rights::format(7), "read,write,bit2");
/// ```
pub fn format(rights: u32) -> String {
    let name = |bit: u32| match 1 << bit {
        READ => "read".to_owned(),
        WRITE => "write".to_owned(),
        _ => format!("bit{bit}"),
    };
    match rights {
        0 => "none".to_owned(),
        ALL => "all".to_owned(),
        _ => (0..u32::BITS).filter(|bit| rights >> bit & 1 == 1).map(name).collect::<Vec<_>>().join(","),
    }
}

/// [`format()`], with the last bit called `call` on the paths where it allows calls.
///
/// ```
/// use roster_client::rights::{CALL, format_on};
/// assert_eq!([format_on("/calls", CALL), format_on("/docs", CALL)], ["call", "bit31"]);
/// ```
pub fn format_on(path: &str, rights: u32) -> String {
    if covers(calls::ROOT, path) { format(rights).replace("bit31", "call") } else { format(rights) }
}
