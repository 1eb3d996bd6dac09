//! What counts as text on chain: UTF-8 without control bytes.

/// The longest group name, in bytes.
pub const MAX_NAME_BYTES: usize = 64;
/// The longest session origin, in bytes.
pub const MAX_ORIGIN_BYTES: usize = 256;

/// Whether this can name a group.
pub fn is_name(bytes: &[u8]) -> bool {
    (1..=MAX_NAME_BYTES).contains(&bytes.len()) && is_text(bytes)
}

/// Whether this can be a session's origin.
pub fn is_origin(bytes: &[u8]) -> bool {
    bytes.len() <= MAX_ORIGIN_BYTES && is_text(bytes)
}

/// Whether this is UTF-8 with no byte below 0x20 or equal to 0x7f.
pub fn is_text(mut bytes: &[u8]) -> bool {
    while !bytes.is_empty() {
        let Some(rest) = skip_character(bytes) else { return false };
        bytes = rest;
    }
    true
}

/// What follows the first character, unless that is a control byte or not UTF-8.
///
/// These are the well-formed sequences of the Unicode Standard's table 3-7. `str::from_utf8` would do, but its
/// 256-byte table costs 193 gas at every call of the program.
pub(crate) fn skip_character(bytes: &[u8]) -> Option<&[u8]> {
    match bytes {
        [0x20..=0x7e, rest @ ..]
        | [0xc2..=0xdf, 0x80..=0xbf, rest @ ..]
        | [0xe0, 0xa0..=0xbf, 0x80..=0xbf, rest @ ..]
        | [0xe1..=0xec | 0xee..=0xef, 0x80..=0xbf, 0x80..=0xbf, rest @ ..]
        | [0xed, 0x80..=0x9f, 0x80..=0xbf, rest @ ..]
        | [0xf0, 0x90..=0xbf, 0x80..=0xbf, 0x80..=0xbf, rest @ ..]
        | [0xf1..=0xf3, 0x80..=0xbf, 0x80..=0xbf, 0x80..=0xbf, rest @ ..]
        | [0xf4, 0x80..=0x8f, 0x80..=0xbf, 0x80..=0xbf, rest @ ..] => Some(rest),
        _ => None,
    }
}
