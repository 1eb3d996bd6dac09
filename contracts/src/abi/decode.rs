//! Reads calldata in place. Nothing is allocated, so a wild length costs nothing.

use alloy_primitives::{Address, B256};

use super::{Addresses, Count, SessionFields, Str, Typed, WORD, padded};

/// A cursor over the head of a tuple. Every read gives `None` for data that is cut short, out of bounds or dirty.
#[derive(Debug)]
pub struct Reader<'a> {
    /// Offsets count from here.
    tuple: &'a [u8],
    unread: &'a [u8],
}

impl<'a> Reader<'a> {
    /// Reads the tuple that begins at the first byte.
    pub fn new(tuple: &'a [u8]) -> Self {
        Self { tuple, unread: tuple }
    }

    /// The next field.
    pub fn read<T: Decode<'a>>(&mut self) -> Option<T> {
        T::decode(self)
    }

    fn word(&mut self) -> Option<&'a [u8; WORD]> {
        let (word, rest) = self.unread.split_first_chunk()?;
        self.unread = rest;
        Some(word)
    }

    /// An offset or a length. None that is in bounds can pass the tuple's size, so sums of them cannot overflow.
    fn size(&mut self) -> Option<usize> {
        let size = self.read::<u64>()?;
        (size <= self.tuple.len() as u64).then_some(size as usize)
    }

    /// The dynamic value that the next word points at.
    fn follow(&mut self) -> Option<Self> {
        let offset = self.size()?;
        self.tuple.get(offset..).map(Self::new)
    }
}

/// A value that can be read from calldata.
pub trait Decode<'a>: Typed + Sized {
    /// Takes one word of the head.
    fn decode(reader: &mut Reader<'a>) -> Option<Self>;
}

/// The low 64 bits of a word, unless a higher one is set.
fn narrow(word: &[u8; WORD]) -> Option<u64> {
    let &[a, b, c, low] = word.as_chunks().0 else { return None };
    let high = u64::from_ne_bytes(a) | u64::from_ne_bytes(b) | u64::from_ne_bytes(c);
    (high == 0).then(|| u64::from_be_bytes(low))
}

fn is_address(word: &[u8; WORD]) -> bool {
    let &[a, b, c, ..] = word.as_chunks().0 else { return false };
    u32::from_ne_bytes(a) | u32::from_ne_bytes(b) | u32::from_ne_bytes(c) == 0
}

impl Decode<'_> for u64 {
    fn decode(reader: &mut Reader<'_>) -> Option<Self> {
        narrow(reader.word()?)
    }
}

impl Decode<'_> for u32 {
    fn decode(reader: &mut Reader<'_>) -> Option<Self> {
        reader.read::<u64>()?.try_into().ok()
    }
}

impl Decode<'_> for u8 {
    fn decode(reader: &mut Reader<'_>) -> Option<Self> {
        reader.read::<u64>()?.try_into().ok()
    }
}

impl Decode<'_> for Count {
    fn decode(reader: &mut Reader<'_>) -> Option<Self> {
        Some(Self(narrow(reader.word()?).unwrap_or(u64::MAX)))
    }
}

impl Decode<'_> for B256 {
    fn decode(reader: &mut Reader<'_>) -> Option<Self> {
        reader.word().map(|word| Self::new(*word))
    }
}

impl Decode<'_> for Address {
    fn decode(reader: &mut Reader<'_>) -> Option<Self> {
        reader.word().filter(|word| is_address(word))?.last_chunk().map(|bytes| Self::new(*bytes))
    }
}

impl<'a> Decode<'a> for &'a [u8] {
    fn decode(reader: &mut Reader<'a>) -> Option<Self> {
        let mut body = reader.follow()?;
        let length = body.size()?;
        // Missing padding is calldata cut short.
        body.unread.get(..padded(length))?.get(..length)
    }
}

impl<'a> Decode<'a> for Str<'a> {
    fn decode(reader: &mut Reader<'a>) -> Option<Self> {
        reader.read().map(Self)
    }
}

impl<'a> Decode<'a> for Addresses<'a> {
    fn decode(reader: &mut Reader<'a>) -> Option<Self> {
        let mut body = reader.follow()?;
        let length = body.size()?;
        let words = body.unread.as_chunks().0.get(..length)?;
        words.iter().all(is_address).then_some(Self(words))
    }
}

impl<'a> Decode<'a> for SessionFields<'a> {
    fn decode(reader: &mut Reader<'a>) -> Option<Self> {
        let mut body = reader.follow()?;
        Some(Self {
            group: body.read()?,
            resource: body.read()?,
            operation: body.read()?,
            content_hash: body.read()?,
            previous_hash: body.read()?,
            account: body.read()?,
            requester: body.read()?,
            origin: body.read()?,
            nonce: body.read()?,
            expires_at: body.read()?,
        })
    }
}
