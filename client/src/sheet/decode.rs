//! From a file's bytes to text with plain line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::InputError;

pub(super) struct Text {
    pub(super) text: String,
    /// The file is in some code page that it does not name, so only its ASCII can be believed.
    pub(super) is_guess: bool,
}

pub(super) fn decode(bytes: &[u8], label: Option<&str>) -> Result<Text, InputError> {
    let refuse = |reason: &str| Err(InputError(reason.to_owned()));
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return refuse("this is a workbook, not CSV; save it as \"CSV UTF-8\"");
    }
    let named = label.map(named).transpose()?;
    let known = Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or(named).or_else(|| unmarked(bytes));
    let (text, encoding, is_malformed) = known.unwrap_or(WINDOWS_1252).decode(bytes);
    if is_malformed {
        return refuse(&format!("the file is not valid {}; save it as \"CSV UTF-8\"", encoding.name()));
    }
    if text.contains('\0') {
        return refuse("the file is not text in UTF-8, UTF-16 or a code page; save it as \"CSV UTF-8\"");
    }
    // DOS programs end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(Text { text: text.replace("\r\n", "\n").replace('\r', "\n"), is_guess: known.is_none() })
}

fn named(label: &str) -> Result<&'static Encoding, InputError> {
    let standard = match label.to_lowercase().as_str() {
        "cp949" => "euc-kr",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp950" => "big5",
        _ => label,
    };
    let advice = "is not an encoding; try windows-1252, euc-kr, shift_jis or gbk";
    Encoding::for_label_no_replacement(standard.as_bytes()).ok_or_else(|| InputError::about(label, advice))
}

/// Addresses are ASCII, so UTF-16 shows in a zero beside most bytes.
fn unmarked(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros_from = |start: usize| bytes.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    if zeros_from(1) > bytes.len() / 4 {
        Some(UTF_16LE)
    } else if zeros_from(0) > bytes.len() / 4 {
        Some(UTF_16BE)
    } else {
        str::from_utf8(bytes).is_ok().then_some(UTF_8)
    }
}
