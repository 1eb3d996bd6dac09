//! A few bytes that mark every path ever granted, so that a check skips the others.
//!
//! The first byte marks the paths' depths, and the rest is a Bloom filter with two bits for each path. Marks are
//! never erased, so they can cost a needless read but never change an answer.

use alloy_primitives::B256;
use roster_contracts::runtime::Path;

pub(crate) fn mark(filter: &mut [u8], path: Path) {
    filter[0] |= bit(path.ancestors().count() - 1);
    for (index, bit) in bloom_marks(filter, &path.hash()) {
        filter[index] |= bit;
    }
}

/// The hash of each path that covers this one and may have been granted, from the root down.
pub(crate) fn marked_ancestors(filter: &[u8], path: Path) -> impl Iterator<Item = B256> {
    let at_marked_depths = path.ancestors().enumerate().filter(|&(depth, _)| filter[0] & bit(depth) != 0);
    let is_marked =
        |hash: &B256| bloom_marks(filter, hash).iter().all(|&(index, bit)| filter[index] & bit != 0);
    at_marked_depths.map(|(_, ancestor)| ancestor.hash()).filter(is_marked)
}

fn bloom_marks(filter: &[u8], path_hash: &B256) -> [(usize, u8); 2] {
    let mark = |byte: u8, place: u8| (1 + usize::from(byte) % (filter.len() - 1), bit(place.into()));
    [mark(path_hash[0], path_hash[1]), mark(path_hash[2], path_hash[3])]
}

fn bit(place: usize) -> u8 {
    1 << (place % 8)
}
