//! Resources are paths. The contracts take one spelling of each, so that a right cannot be dodged by another.

use core::fmt;

use crate::text::skip_character;

/// Everything that a group shares.
pub const ROOT: &str = "/";
/// The longest path, in bytes.
pub const MAX_BYTES: usize = 1024;
/// The most segments in a path.
pub const MAX_SEGMENTS: usize = 32;

/// Why a path is not canonical. The numbers are those of the `InvalidPath` error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum PathFault {
    /// It has more than [`MAX_BYTES`] bytes.
    TooLong = 0,
    /// It does not begin with `/`.
    NotAbsolute = 1,
    /// It has a doubled or trailing `/`.
    EmptySegment = 2,
    /// It has a segment `.` or `..`.
    DotSegment = 3,
    /// It has a `\`, a control byte or invalid UTF-8.
    BadCharacter = 4,
    /// It has more than [`MAX_SEGMENTS`] segments.
    TooDeep = 5,
}

impl fmt::Display for PathFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLong => write!(f, "it is longer than {MAX_BYTES} bytes"),
            Self::NotAbsolute => f.write_str("it does not begin with /"),
            Self::EmptySegment => f.write_str("it has a doubled or trailing /"),
            Self::DotSegment => f.write_str("it has a . or .. segment"),
            Self::BadCharacter => f.write_str("it has a backslash, a control character or invalid UTF-8"),
            Self::TooDeep => write!(f, "it has more than {MAX_SEGMENTS} segments"),
        }
    }
}

impl core::error::Error for PathFault {}

/// Accepts a canonical path, or names its first fault.
pub fn check(path: &[u8]) -> Result<(), PathFault> {
    if path.len() > MAX_BYTES {
        return Err(PathFault::TooLong);
    }
    let mut rest = match path {
        [b'/'] => return Ok(()),
        [b'/', rest @ ..] => rest,
        _ => return Err(PathFault::NotAbsolute),
    };
    for _ in 0..MAX_SEGMENTS {
        match skip_segment(rest)? {
            [] => return Ok(()),
            [_slash, next @ ..] => rest = next,
        }
    }
    Err(PathFault::TooDeep)
}

/// Checks the segment that `bytes` begins with, and returns what follows it: nothing, or a `/` and the rest.
fn skip_segment(bytes: &[u8]) -> Result<&[u8], PathFault> {
    let mut rest = bytes;
    loop {
        rest = match rest {
            // Most characters are these; taking them first halves the gas of a long path.
            [b'a'..=b'z', rest @ ..] => rest,
            [] | [b'/', ..] => break,
            [b'\\', ..] => return Err(PathFault::BadCharacter),
            _ => skip_character(rest).ok_or(PathFault::BadCharacter)?,
        };
    }
    match bytes[..bytes.len() - rest.len()] {
        [] => Err(PathFault::EmptySegment),
        [b'.'] | [b'.', b'.'] => Err(PathFault::DotSegment),
        _ => Ok(rest),
    }
}

/// Whether a right on the canonical path `folder` reaches the canonical path `resource`.
///
/// ```
/// use roster_contracts::path::covers;
/// assert!(covers("/docs", "/docs/plan.md"));
/// assert!(!covers("/docs", "/docs-private"));
/// ```
pub fn covers(folder: &str, resource: &str) -> bool {
    ancestors(resource).any(|ancestor| ancestor == folder)
}

/// The paths whose rights reach the canonical path `resource`, from the root down to itself.
///
/// ```
/// use roster_contracts::path::ancestors;
/// assert!(ancestors("/docs/plan.md").eq(["/", "/docs", "/docs/plan.md"]));
/// assert!(ancestors("/").eq(["/"]));
/// ```
pub fn ancestors(resource: &str) -> impl Iterator<Item = &str> {
    core::iter::once(ROOT).chain(segment_ends(resource.as_bytes()).map(|end| &resource[..end]))
}

/// The offset at which each segment of a canonical path ends. The root has none.
pub fn segment_ends(path: &[u8]) -> impl Iterator<Item = usize> {
    (2..path.len() + 1).filter(|&end| matches!(path.get(end), None | Some(b'/')))
}
