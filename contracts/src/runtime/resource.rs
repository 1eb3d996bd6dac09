//! A path that has been checked. The rules take no other, so the check cannot be forgotten.

use alloy_primitives::{Address, B256, FixedBytes};

use super::host;
use crate::abi::{Count, Result, Str, refuse};
use crate::interface::IRosterErrors::{InvalidPath, PathTooLong};
use crate::path::{self, PathFault};

/// A canonical path.
#[derive(Clone, Copy, Debug)]
pub struct Path<'a>(&'a [u8]);

impl<'a> Path<'a> {
    /// Refuses all but the canonical form.
    pub fn parse(Str(bytes): Str<'a>) -> Result<Self> {
        match path::check(bytes) {
            Ok(()) => Ok(Self(bytes)),
            Err(PathFault::TooLong) => Err(refuse::<PathTooLong>(Count::of(bytes))),
            Err(fault) => Err(refuse::<InvalidPath>((bytes, fault as u8))),
        }
    }

    /// Hands `visit` the path of a contract's function, which is canonical as it is made.
    pub fn of_function<T>(target: Address, selector: FixedBytes<4>, visit: impl FnOnce(Path) -> T) -> T {
        visit(Path(&crate::calls::spell(target, selector)))
    }

    /// As the ABI carries it.
    pub fn text(self) -> Str<'a> {
        Str(self.0)
    }

    /// Whether it is `/`.
    pub fn is_root(self) -> bool {
        self.0.len() == 1
    }

    /// Its size in bytes, which is at most [`path::MAX_BYTES`].
    pub fn length(self) -> u16 {
        self.0.len() as u16
    }

    /// Keccak-256 of its bytes.
    pub fn hash(self) -> B256 {
        host::keccak(self.0)
    }

    /// The paths that cover it, from the root down to itself.
    pub fn ancestors(self) -> impl DoubleEndedIterator<Item = Self> {
        let ends_one = move |&end: &usize| end == 1 || matches!(self.0.get(end), None | Some(b'/'));
        (1..self.0.len() + 1).filter(ends_one).map(move |end| Self(&self.0[..end]))
    }

    /// The path of this length that covers it, the root included.
    pub fn ancestor(self, length: u16) -> Option<Self> {
        let (ancestor, below) = self.0.split_at_checked(length.into())?;
        let whole_segments = length == 1 || matches!(below.first(), None | Some(b'/'));
        (length > 0 && whole_segments).then_some(Self(ancestor))
    }
}
