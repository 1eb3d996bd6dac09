//! Accounts, storage and code, as they stood after any block.

mod changes;
mod history;
mod view;

use alloy::primitives::map::{AddressMap, B256Map, HashMap};
use alloy::primitives::{Address, B256, Bytes, U256, keccak256};
use revm::bytecode::Bytecode;

pub(crate) use changes::{Account, Changes};
use history::History;
pub(crate) use view::{BlockHashes, View};

#[derive(Clone, Default)]
pub(crate) struct State {
    accounts: AddressMap<History<Account>>,
    slots: HashMap<(Address, U256), History<U256>>,
    code: B256Map<Bytecode>,
}

impl State {
    pub(crate) fn account(&self, address: Address, block: u64) -> Account {
        self.accounts.get(&address).and_then(|history| history.at(block)).unwrap_or_default()
    }

    pub(crate) fn slot(&self, address: Address, key: U256, block: u64) -> U256 {
        self.slots.get(&(address, key)).and_then(|history| history.at(block)).unwrap_or_default()
    }

    /// The account's slots that are not zero. It looks through those of all accounts.
    pub(crate) fn slots(&self, address: Address, block: u64) -> impl Iterator<Item = (U256, U256)> {
        let own = self.slots.iter().filter(move |((owner, _), _)| *owner == address);
        own.filter_map(move |((_, key), history)| {
            Some((*key, history.at(block).filter(|value| !value.is_zero())?))
        })
    }

    pub(crate) fn code(&self, address: Address, block: u64) -> Bytes {
        self.bytecode(self.account(address, block).code_hash).original_bytes()
    }

    fn bytecode(&self, hash: B256) -> Bytecode {
        self.code.get(&hash).cloned().unwrap_or_default()
    }

    /// Records what `block` changed. It must be the newest block; applying to it again overwrites.
    pub(crate) fn apply(&mut self, block: u64, changes: Changes) {
        for change in changes.accounts {
            self.accounts.entry(change.address).or_default().set(block, change.account);
        }
        for change in changes.slots {
            self.slots.entry((change.address, change.key)).or_default().set(block, change.value);
        }
        for code in changes.code {
            self.code.entry(keccak256(&code)).or_insert_with(|| analyse(code));
        }
    }

    /// Forgets all that happened after `block`.
    pub(crate) fn rewind(&mut self, block: u64) {
        self.accounts.retain(|_, history| history.rewind(block));
        self.slots.retain(|_, history| history.rewind(block));
    }
}

fn analyse(code: Bytes) -> Bytecode {
    // Only an override can hold something that begins like an EIP-7702 delegation and is none.
    Bytecode::new_raw_checked(code.clone()).unwrap_or_else(|_| Bytecode::new_legacy(code))
}
