//! Cuts changes into parts that each fit one transaction, in bytes and in gas.

use alloy::primitives::Address;

use super::Change;
use crate::Resource;

/// A sequencer takes 95,000 bytes in all.
pub(crate) const MAX_CALLDATA_BYTES: usize = 90_000;
/// What a transaction may use.
pub(crate) const TRANSACTION_GAS: u64 = 32_000_000;
/// What is planned of that: each call down keeps back a 64th.
const PLANNED_GAS: u64 = 30_000_000;
/// Room for a signed batch's terms, with the longest origin and a contract wallet's signature.
const WRAPPING: Size = Size { bytes: 2_000, gas: 200_000 };

#[derive(Clone, Copy)]
struct Size {
    bytes: usize,
    gas: u64,
}

/// The changes in order, in as few parts as each fit one transaction or one signed batch.
///
/// A change for more accounts than fit is cut in several.
pub fn split(changes: &[Change]) -> Vec<Vec<Change>> {
    split_within(changes, PLANNED_GAS)
}

/// [`split`], for a relayer that pays for no more than `gas` of execution at once.
pub fn split_within(changes: &[Change], gas: u64) -> Vec<Vec<Change>> {
    let empty = Size {
        bytes: MAX_CALLDATA_BYTES - WRAPPING.bytes,
        gas: gas.min(PLANNED_GAS).saturating_sub(WRAPPING.gas),
    };
    let (mut parts, mut part, mut room) = (Vec::new(), Vec::new(), empty);
    for change in changes {
        for piece in change.pieces(empty) {
            let size = piece.size();
            if !part.is_empty() && (size.bytes > room.bytes || size.gas > room.gas) {
                parts.push(std::mem::take(&mut part));
                room = empty;
            }
            room =
                Size { bytes: room.bytes.saturating_sub(size.bytes), gas: room.gas.saturating_sub(size.gas) };
            part.push(piece);
        }
    }
    parts.extend(Some(part).filter(|part| !part.is_empty()));
    parts
}

/// For a group without batches: one call for each transaction.
pub(crate) fn split_each(changes: &[Change]) -> Vec<Vec<Change>> {
    split(changes).into_iter().flatten().map(|change| vec![change]).collect()
}

impl Change {
    /// The most execution gas that it should take inside a batch.
    pub fn gas(&self) -> u64 {
        let (once, each) = self.costs();
        once + each * self.accounts().len() as u64
    }

    /// The gas of the call, and of each account in it.
    fn costs(&self) -> (u64, u64) {
        match self {
            Self::AddMembers(_) => (20_000, 48_000),
            Self::RemoveMembers(_) => (20_000, 24_000),
            Self::AddToTeam { .. } | Self::RemoveFromTeam { .. } => (20_000, 9_500),
            Self::Grant { path, .. } => (20_000 + path_gas(path), 34_000 + 12 * path.len() as u64),
            Self::GrantShared { path, .. }
            | Self::GrantTeam { path, .. }
            | Self::Delegate { path, .. }
            | Self::SignIn { path, .. } => (100_000 + path_gas(path), 0),
            Self::Record(work) => (34_000 + path_gas(&work.resource), 0),
            // The target's own code runs.
            Self::UpdateAuthority { .. } => (500_000, 0),
            _ => (120_000, 0),
        }
    }

    /// In a `bytes[]`, a call takes an offset, a length and whole words.
    fn size(&self) -> Size {
        Size { bytes: 64 + self.calldata().len().next_multiple_of(32), gas: self.gas() }
    }

    fn accounts(&self) -> &[Address] {
        match self {
            Self::AddMembers(accounts)
            | Self::RemoveMembers(accounts)
            | Self::Grant { members: accounts, .. }
            | Self::AddToTeam { accounts, .. }
            | Self::RemoveFromTeam { accounts, .. } => accounts,
            _ => &[],
        }
    }

    fn for_accounts(&self, accounts: &[Address]) -> Self {
        let accounts = accounts.to_vec();
        match *self {
            Self::AddMembers(_) => Self::AddMembers(accounts),
            Self::RemoveMembers(_) => Self::RemoveMembers(accounts),
            Self::Grant { ref path, rights, expires_at, .. } => {
                Self::Grant { members: accounts, path: path.clone(), rights, expires_at }
            }
            Self::AddToTeam { team, .. } => Self::AddToTeam { team, accounts },
            Self::RemoveFromTeam { team, .. } => Self::RemoveFromTeam { team, accounts },
            _ => self.clone(),
        }
    }

    fn pieces(&self, room: Size) -> Vec<Self> {
        if self.accounts().is_empty() {
            return vec![self.clone()];
        }
        let (bare, (_, each)) = (self.for_accounts(&[]).size(), self.costs());
        let by_gas = (room.gas.saturating_sub(bare.gas) / each) as usize;
        let by_bytes = room.bytes.saturating_sub(bare.bytes) / 32;
        self.accounts()
            .chunks(by_gas.min(by_bytes).max(1))
            .map(|accounts| self.for_accounts(accounts))
            .collect()
    }
}

/// A path is carried, hashed and logged, and each folder above it may be looked up for the member and for its teams.
fn path_gas(path: &Resource) -> u64 {
    40 * path.len() as u64 + 4_500 * path.matches('/').count() as u64
}
