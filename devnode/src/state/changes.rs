//! What one transaction did to the state. The RLP of these types is part of the stored format.

use alloy::primitives::{Address, B256, Bytes, KECCAK256_EMPTY, U256, keccak256};
use alloy_rlp::{RlpDecodable, RlpEncodable};
use revm::state::{AccountInfo, EvmState};

/// The default value stands for an account that does not exist.
#[derive(Clone, Copy, PartialEq, RlpEncodable, RlpDecodable)]
pub(crate) struct Account {
    pub(crate) balance: U256,
    pub(crate) nonce: u64,
    pub(crate) code_hash: B256,
}

impl Default for Account {
    fn default() -> Self {
        Self { balance: U256::ZERO, nonce: 0, code_hash: KECCAK256_EMPTY }
    }
}

impl From<&AccountInfo> for Account {
    fn from(info: &AccountInfo) -> Self {
        Self { balance: info.balance, nonce: info.nonce, code_hash: info.code_hash }
    }
}

#[derive(RlpEncodable, RlpDecodable)]
pub(super) struct AccountChange {
    pub(super) address: Address,
    pub(super) account: Account,
}

#[derive(RlpEncodable, RlpDecodable)]
pub(super) struct SlotChange {
    pub(super) address: Address,
    pub(super) key: U256,
    pub(super) value: U256,
}

#[derive(Default, RlpEncodable, RlpDecodable)]
pub(crate) struct Changes {
    pub(super) accounts: Vec<AccountChange>,
    pub(super) slots: Vec<SlotChange>,
    pub(super) code: Vec<Bytes>,
}

impl Changes {
    pub(crate) fn set_account(&mut self, address: Address, account: Account) {
        self.accounts.push(AccountChange { address, account });
    }

    pub(crate) fn set_slot(&mut self, address: Address, key: U256, value: U256) {
        self.slots.push(SlotChange { address, key, value });
    }

    pub(crate) fn create_with_code(&mut self, address: Address, code: Bytes) {
        self.set_account(address, Account { code_hash: keccak256(&code), ..Account::default() });
        self.code.push(code);
    }
}

impl From<EvmState> for Changes {
    fn from(state: EvmState) -> Self {
        let mut changes = Self::default();
        for (address, account) in state.into_iter().filter(|(_, account)| account.is_touched()) {
            // Since EIP-6780 only an account made in this transaction can go, so it has no slots.
            if account.is_selfdestructed() {
                changes.set_account(address, Account::default());
                continue;
            }
            let (before, after) = (Account::from(&account.original_info()), Account::from(&account.info));
            if after != before {
                changes.set_account(address, after);
            }
            if after.code_hash != before.code_hash {
                changes.code.extend(account.info.code.as_ref().map(|code| code.original_bytes()));
            }
            for (key, slot) in account.changed_storage_slots() {
                changes.set_slot(address, *key, slot.present_value());
            }
        }
        changes
    }
}
