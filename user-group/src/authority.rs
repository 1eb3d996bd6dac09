//! The group as the authority of contracts written for OpenZeppelin's `AccessManaged` or solmate's `Auth`.

use alloy_primitives::{Address, FixedBytes};
use roster_contracts::abi::{Result, ensure};
use roster_contracts::interface::{
    IManaged::setAuthorityCall, IRosterErrors::NoCode, IUserGroup::AuthorityUpdated,
};
use roster_contracts::rights::CALL;
use roster_contracts::runtime::{Path, host};

use crate::act::Act;
use crate::checks::access;

pub(crate) fn can_call(caller: Address, target: Address, selector: FixedBytes<4>) -> Result<bool> {
    Ok(Path::of_function(target, selector, |path| access(&caller, path, CALL).rights == CALL))
}

pub(crate) fn update_authority(act: &mut Act, target: Address, new_authority: Address) -> Result {
    act.as_owner()?;
    ensure::<NoCode>(host::has_code(target), target)?;

    host::call::<setAuthorityCall>(target, new_authority)?;
    act.log::<AuthorityUpdated>((target, new_authority), ());
    Ok(())
}
