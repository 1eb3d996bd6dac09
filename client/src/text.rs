//! Text from the chain is anyone's text. These functions keep it from acting on a terminal or in a spreadsheet.

use std::borrow::Cow;

/// Whether a character steers a terminal, reorders the text around it or hides in it.
pub fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(
            character,
            '\u{061c}'
                | '\u{200b}'
                | '\u{200e}'..='\u{200f}'
                | '\u{2028}'..='\u{202e}'
                | '\u{2060}'..='\u{206f}'
                | '\u{feff}'
                | '\u{fff9}'..='\u{fffb}'
        )
}

/// Spells out control codes and direction overrides.
///
/// ```
/// assert_eq!(roster_client::text::printable("/\u{202e}fdp.exe"), "/\\u{202e}fdp.exe");
/// ```
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let mut safe = String::new();
    for character in text.chars() {
        if is_unprintable(character) {
            safe.extend(character.escape_unicode());
        } else {
            safe.push(character);
        }
    }
    Cow::Owned(safe)
}

/// Whether a mistaken value may be a private key, perhaps with a slip in it, and so must not be repeated.
pub fn may_be_key(text: &str) -> bool {
    // More hex digits than an address has: in a row, or with little else.
    let hex_digits = text.bytes().filter(u8::is_ascii_hexdigit).count();
    longest_hex_run(text) > 44 || (hex_digits > 56 && text.len() < 72)
}

pub(crate) fn longest_hex_run(text: &str) -> usize {
    text.split(|character: char| !character.is_ascii_hexdigit()).map(str::len).max().unwrap_or(0)
}
