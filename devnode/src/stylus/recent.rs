//! The programs that a block has called most recently, which cost what cached ones do.

use alloy::primitives::B256;

const REMEMBERED: usize = 32;

/// Code hashes, the most recent last.
#[derive(Default)]
pub(crate) struct Recent(Vec<B256>);

impl Recent {
    /// Notes a call, and tells whether the program was remembered.
    pub(super) fn visit(&mut self, hash: B256) -> bool {
        let position = self.0.iter().position(|known| *known == hash);
        if position.is_some() || self.0.len() == REMEMBERED {
            self.0.remove(position.unwrap_or(0));
        }
        self.0.push(hash);
        position.is_some()
    }
}
