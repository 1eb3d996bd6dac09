//! Reads calldata in place. Nothing is allocated, so a wild length costs nothing.

use alloy_primitives::{Address, B256, FixedBytes};

use super::{Addresses, BatchFields, Calls, Count, SessionFields, Str, Typed, WORD, padded};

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

    /// The bytes that the next word points at, and all that follows their padding.
    fn bytes(&mut self) -> Option<(&'a [u8], &'a [u8])> {
        let mut body = self.follow()?;
        let length = body.size()?;
        // Missing padding is calldata cut short.
        let (own, after) = body.unread.split_at_checked(padded(length))?;
        Some((own.get(..length)?, after))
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

impl Decode<'_> for bool {
    fn decode(reader: &mut Reader<'_>) -> Option<Self> {
        reader.read::<u64>().filter(|&number| number <= 1).map(|number| number == 1)
    }
}

impl Decode<'_> for FixedBytes<4> {
    fn decode(reader: &mut Reader<'_>) -> Option<Self> {
        let (bytes, padding) = reader.word()?.split_first_chunk()?;
        padding.iter().all(|&byte| byte == 0).then_some(Self(*bytes))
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
        reader.bytes().map(|(bytes, _)| bytes)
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

impl<'a> Decode<'a> for Calls<'a> {
    fn decode(reader: &mut Reader<'a>) -> Option<Self> {
        let mut body = reader.follow()?;
        let count = body.size()?;
        let mut elements = Reader::new(body.unread);
        // Elements may come in any order, or overlap each other and the offsets.
        let mut spare = elements.unread.len();
        for _ in 0..count {
            let (_, after) = elements.bytes()?;
            spare = spare.min(after.len()).min(elements.unread.len());
        }
        Some(Self { count, encoded: &body.tuple[..body.tuple.len() - spare] })
    }
}

impl<'a> Calls<'a> {
    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The calls in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &'a [u8]> {
        let mut elements = Reader::new(&self.encoded[WORD..]);
        (0..self.count).map(move |_| elements.read().expect("decoding checked every element"))
    }
}

impl<'a> Decode<'a> for BatchFields<'a> {
    fn decode(reader: &mut Reader<'a>) -> Option<Self> {
        let mut body = reader.follow()?;
        Some(Self {
            group: body.read()?,
            calls: body.read()?,
            account: body.read()?,
            requester: body.read()?,
            origin: body.read()?,
            nonce: body.read()?,
            expires_at: body.read()?,
        })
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
