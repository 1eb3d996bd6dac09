//! The balance and code of other accounts.

use alloy::primitives::{Address, B256, Bytes};
use revm::context::{ContextTr, JournalTr};
use revm::interpreter::gas::{COLD_ACCOUNT_ACCESS_COST, WARM_STORAGE_READ_COST};
use revm::state::AccountInfo;

use super::hooks::Args;
use super::{Answer, EVM, HOST, Host, POINTER, Reply, Stop, clip, copy_in};

const CODE_LOAD_GAS: u64 = 700;

impl Host<'_, '_> {
    /// Warms the account, and gives it with the gas for that access, which is not yet paid.
    pub(super) fn access(&mut self, address: Address) -> (AccountInfo, u64) {
        let Ok(load) = self.ctx.journal_mut().load_account_with_code(address);
        (load.info.clone(), if load.is_cold { COLD_ACCOUNT_ACCESS_COST } else { WARM_STORAGE_READ_COST })
    }

    fn account_at(&mut self, pointer: u64) -> Result<AccountInfo, Stop> {
        self.pay_ink(HOST + 2 * POINTER + EVM)?;
        self.require_gas(COLD_ACCOUNT_ACCESS_COST)?;
        let address = self.read_address(pointer)?;
        let (account, gas) = self.access(address);
        self.pay_gas(gas)?;
        Ok(account)
    }

    fn code_at(&mut self, pointer: u64) -> Result<Bytes, Stop> {
        self.pay_ink(HOST + EVM)?;
        self.require_gas(COLD_ACCOUNT_ACCESS_COST)?;
        let address = self.read_address(pointer)?;
        if let Some((last, code)) = &self.frame.last_code
            && *last == address
        {
            return Ok(code.clone());
        }
        let (account, gas) = self.access(address);
        self.pay_gas(CODE_LOAD_GAS + gas)?;
        let code = account.code.unwrap_or_default().original_bytes();
        if !code.is_empty() {
            self.frame.last_code = Some((address, code.clone()));
        }
        Ok(code)
    }
}

pub(super) fn account_balance(host: &mut Host, [address, destination, ..]: Args) -> Answer {
    let balance = host.account_at(address)?.balance;
    host.write_word(destination, balance)
}

pub(super) fn account_codehash(host: &mut Host, [address, destination, ..]: Args) -> Answer {
    let account = host.account_at(address)?;
    let hash = if account.is_empty() { B256::ZERO } else { account.code_hash };
    host.write(destination, hash.as_slice())
}

pub(super) fn account_code_size(host: &mut Host, [address, ..]: Args) -> Answer {
    Ok(Reply::I32(host.code_at(address)?.len() as u32))
}

pub(super) fn account_code(host: &mut Host, [address, offset, size, destination, ..]: Args) -> Answer {
    let code = host.code_at(address)?;
    host.pay_ink(copy_in(code.len() as u64))?;
    let part = clip(&code, offset, size);
    host.write(destination, part)?;
    Ok(Reply::I32(part.len() as u32))
}
