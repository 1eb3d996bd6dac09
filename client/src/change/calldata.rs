//! A change as the contract takes it, and back.

use alloy::{hex, primitives::Bytes, sol_types::SolInterface};
use roster_contracts::interface::IUserGroup::{IUserGroupCalls as Call, *};

use super::Change;
use crate::{InputError, Resource, Work};

impl Change {
    /// The call of the group that makes it.
    pub fn calldata(&self) -> Bytes {
        self.clone().into_call().abi_encode().into()
    }

    /// The change that this calldata makes. It refuses all that it cannot account for, down to a stray byte.
    pub fn decode(calldata: &[u8]) -> Result<Self, InputError> {
        let selector = hex::encode_prefixed(&calldata[..calldata.len().min(4)]);
        let unknown = || InputError(format!("the call that begins {selector} is not a change to a group"));
        let call = Call::abi_decode_validate(calldata).map_err(|_| unknown())?;
        let change = Self::from_call(call)?.ok_or_else(unknown)?;
        if change.calldata()[..] != *calldata {
            return Err(InputError(format!(
                "the call that begins {selector} is not in its canonical encoding"
            )));
        }
        Ok(change)
    }

    fn into_call(self) -> Call {
        match self {
            Self::AddMembers(accounts) => Call::addMembers(addMembersCall { accounts }),
            Self::RemoveMembers(accounts) => Call::removeMembers(removeMembersCall { accounts }),
            Self::Leave => Call::leave(leaveCall),
            Self::TransferOwnership(nominee) => {
                Call::transferOwnership(transferOwnershipCall { newOwner: nominee.unwrap_or_default() })
            }
            Self::AcceptOwnership => Call::acceptOwnership(acceptOwnershipCall),
            Self::Grant { members, path, rights, expires_at } => {
                Call::setRights((members, path.to_string(), rights, expires_at).into())
            }
            Self::GrantShared { path, rights, expires_at } => {
                Call::setSharedRights((path.to_string(), rights, expires_at).into())
            }
            Self::GrantTeam { team, path, rights, expires_at } => {
                Call::setTeamRights((team, path.to_string(), rights, expires_at).into())
            }
            Self::Delegate { guest, path, rights, expires_at } => {
                Call::delegate((guest, path.to_string(), rights, expires_at).into())
            }
            Self::SignIn { key, path, rights, expires_at } => {
                Call::signIn((key, path.to_string(), rights, expires_at).into())
            }
            Self::Revoke(temporary) => Call::revokeDelegation(revokeDelegationCall { temporary }),
            Self::SetAdmin { account, admin } => Call::setAdmin(setAdminCall { account, admin }),
            Self::CreateTeam { team, name } => Call::createTeam(createTeamCall { team, name }),
            Self::UpdateTeam { team, name, leads } => Call::updateTeam(updateTeamCall { team, name, leads }),
            Self::AddToTeam { team, accounts } => Call::addToTeam(addToTeamCall { team, accounts }),
            Self::RemoveFromTeam { team, accounts } => {
                Call::removeFromTeam(removeFromTeamCall { team, accounts })
            }
            Self::SetSignInLimit(limit) => Call::setSignInLimit(setSignInLimitCall { limit }),
            Self::UpdateAuthority { target, new_authority } => {
                Call::updateAuthority((target, new_authority).into())
            }
            Self::Record(Work { resource, operation, content_hash, previous_hash }) => {
                Call::recordWork((resource.to_string(), operation, content_hash, previous_hash).into())
            }
        }
    }

    fn from_call(call: Call) -> Result<Option<Self>, InputError> {
        Ok(Some(match call {
            Call::addMembers(call) => Self::AddMembers(call.accounts),
            Call::removeMembers(call) => Self::RemoveMembers(call.accounts),
            Call::leave(_) => Self::Leave,
            Call::transferOwnership(call) => {
                Self::TransferOwnership(Some(call.newOwner).filter(|nominee| !nominee.is_zero()))
            }
            Call::acceptOwnership(_) => Self::AcceptOwnership,
            Call::setRights(setRightsCall { accounts: members, resource, rights, expiresAt: expires_at }) => {
                Self::Grant { members, path: Resource::exact(&resource)?, rights, expires_at }
            }
            Call::setSharedRights(setSharedRightsCall { resource, rights, expiresAt: expires_at }) => {
                Self::GrantShared { path: Resource::exact(&resource)?, rights, expires_at }
            }
            Call::setTeamRights(setTeamRightsCall { team, resource, rights, expiresAt: expires_at }) => {
                Self::GrantTeam { team, path: Resource::exact(&resource)?, rights, expires_at }
            }
            Call::delegate(delegateCall { temporary: guest, resource, rights, expiresAt: expires_at }) => {
                Self::Delegate { guest, path: Resource::exact(&resource)?, rights, expires_at }
            }
            Call::signIn(signInCall { key, resource, rights, expiresAt: expires_at }) => {
                Self::SignIn { key, path: Resource::exact(&resource)?, rights, expires_at }
            }
            Call::revokeDelegation(call) => Self::Revoke(call.temporary),
            Call::setAdmin(setAdminCall { account, admin }) => Self::SetAdmin { account, admin },
            Call::createTeam(createTeamCall { team, name }) => Self::CreateTeam { team, name },
            Call::updateTeam(updateTeamCall { team, name, leads }) => Self::UpdateTeam { team, name, leads },
            Call::addToTeam(addToTeamCall { team, accounts }) => Self::AddToTeam { team, accounts },
            Call::removeFromTeam(removeFromTeamCall { team, accounts }) => {
                Self::RemoveFromTeam { team, accounts }
            }
            Call::setSignInLimit(call) => Self::SetSignInLimit(call.limit),
            Call::updateAuthority(call) => {
                Self::UpdateAuthority { target: call.target, new_authority: call.newAuthority }
            }
            Call::recordWork(call) => Self::Record(Work {
                resource: Resource::exact(&call.resource)?,
                operation: call.operation,
                content_hash: call.contentHash,
                previous_hash: call.previousHash,
            }),
            _ => return Ok(None),
        }))
    }
}
