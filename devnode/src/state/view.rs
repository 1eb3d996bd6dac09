//! The state after one block, with a call's overrides, as revm reads it.

use std::convert::Infallible;

use alloy::primitives::{Address, B256, U256, keccak256};
use alloy::rpc::types::state::{AccountOverride, StateOverride};
use revm::Database;
use revm::bytecode::Bytecode;
use revm::state::AccountInfo;

use super::{State, analyse};

/// Where the hashes of earlier blocks come from.
pub(crate) trait BlockHashes {
    fn hash_of(&self, number: u64) -> Option<B256>;
}

#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    state: &'a State,
    block: u64,
    overrides: Option<&'a StateOverride>,
    hashes: Option<&'a dyn BlockHashes>,
}

impl<'a> View<'a> {
    pub(crate) fn new(state: &'a State, block: u64) -> Self {
        Self { state, block, overrides: None, hashes: None }
    }

    pub(crate) fn with_overrides(self, overrides: &'a StateOverride) -> Self {
        Self { overrides: Some(overrides), ..self }
    }

    pub(crate) fn with_hashes(self, hashes: &'a dyn BlockHashes) -> Self {
        Self { hashes: Some(hashes), ..self }
    }

    /// A block's own hash, or zero if there is no such block.
    pub(crate) fn true_hash(&self, number: u64) -> B256 {
        self.hashes.and_then(|hashes| hashes.hash_of(number)).unwrap_or_default()
    }

    pub(crate) fn account(&self, address: Address) -> AccountInfo {
        let account = self.state.account(address, self.block);
        let code = self.state.bytecode(account.code_hash);
        let mut info = AccountInfo::new(account.balance, account.nonce, account.code_hash, code);
        if let Some(replacement) = self.override_of(address) {
            info.balance = replacement.balance.unwrap_or(info.balance);
            info.nonce = replacement.nonce.unwrap_or(info.nonce);
            if let Some(code) = &replacement.code {
                info = info.with_code_and_hash(analyse(code.clone()), keccak256(code));
            }
        }
        info
    }

    pub(crate) fn slot(&self, address: Address, key: U256) -> U256 {
        let overridden = self.overridden_slot(address, key.into());
        overridden.map_or_else(|| self.state.slot(address, key, self.block), Into::into)
    }

    fn override_of(&self, address: Address) -> Option<&'a AccountOverride> {
        self.overrides?.get(&address)
    }

    fn overridden_slot(&self, address: Address, key: B256) -> Option<B256> {
        let replacement = self.override_of(address)?;
        match &replacement.state {
            Some(whole) => Some(whole.get(&key).copied().unwrap_or_default()),
            None => replacement.state_diff.as_ref()?.get(&key).copied(),
        }
    }
}

impl Database for View<'_> {
    type Error = Infallible;

    fn basic(&mut self, address: Address) -> Result<Option<AccountInfo>, Infallible> {
        Ok(Some(self.account(address)).filter(|info| !info.is_empty()))
    }

    fn code_by_hash(&mut self, hash: B256) -> Result<Bytecode, Infallible> {
        Ok(self.state.bytecode(hash))
    }

    fn storage(&mut self, address: Address, key: U256) -> Result<U256, Infallible> {
        Ok(self.slot(address, key))
    }

    /// On Arbitrum too, `BLOCKHASH` is a made-up value and no block's hash.
    fn block_hash(&mut self, number: u64) -> Result<B256, Infallible> {
        Ok(keccak256(number.to_be_bytes()))
    }
}
