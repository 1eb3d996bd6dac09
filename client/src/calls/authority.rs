//! The contract that another one asks before a call: reading it and replacing it.

use alloy::{
    primitives::{Address, Selector},
    sol,
    sol_types::SolCall,
};
use roster_contracts::interface::IUserGroup::{canCallCall, updateAuthorityCall};

use crate::{Client, Error, InputError, Result, Unsent};

sol! {
    function authority() view returns (address);
}

/// What `authority()` gives, as OpenZeppelin's `AccessManaged` and solmate's `Auth` have it; none without that.
pub async fn authority_of(client: &Client, contract: Address) -> Result<Option<Address>> {
    Ok(answer(client.call(contract, &authorityCall {}).await)?.filter(|authority| !authority.is_zero()))
}

/// The transaction that has the contract's present authority, a group or an AccessManager, hand it to another.
///
/// Only an authority can replace itself, so one that does not answer `canCall` is refused: it would stay for good.
pub async fn replacement(client: &Client, contract: Address, new_authority: Address) -> Result<Unsent> {
    let Some(authority) = authority_of(client, contract).await? else {
        return Err(InputError(format!("{contract} names no authority, so it has none to replace")).into());
    };
    let question = canCallCall { caller: contract, target: contract, selector: Selector::ZERO };
    if answer(client.call(new_authority, &question).await)?.is_none() {
        let problem = "does not answer canCall, as a version 2 group or an AccessManager does";
        return Err(
            InputError(format!("{new_authority} {problem}, and would lock {contract} for good")).into()
        );
    }
    if client.code(authority).await?.is_empty() {
        return Err(
            InputError(format!("the authority of {contract} is {authority}, which is no contract")).into()
        );
    }
    let data = updateAuthorityCall { target: contract, newAuthority: new_authority }.abi_encode();
    Ok(Unsent::new(authority, data))
}

/// None if the contract has no such method.
fn answer<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(Error::Reverted(_) | Error::BadAnswer { .. }) => Ok(None),
        outcome => outcome.map(Some),
    }
}
