//! Rights as people write them: `read,write`, `all`, `none`, `bit7` or a number.

pub use roster_contracts::rights::{ALL, READ, WRITE, allows};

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
    let words: Vec<_> = lower
        .split(|character: char| character.is_whitespace() || ",;+|/&".contains(character))
        .filter(|word| !matches!(*word, "" | "and" | "only"))
        .collect();
    let bits = match words[..] {
        ["none"] => Some(0),
        [] => None,
        // A number stands alone, so that a decimal comma does not pass for a list.
        [word] => named(word).or_else(|| number(word)),
        _ => words.iter().try_fold(0, |bits, word| Some(bits | named(word)?)),
    };
    let advice =
        "is not a list of rights; write read, write, read,write, all, none, bit2 to bit31 or a number";
    bits.ok_or_else(|| InputError::about(typed, advice))
}

fn named(word: &str) -> Option<u32> {
    match word {
        "read" | "r" | "ro" | "readonly" => Some(READ),
        "write" | "w" => Some(WRITE),
        "rw" | "readwrite" => Some(READ | WRITE),
        "all" => Some(ALL),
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
