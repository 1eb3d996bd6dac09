//! What each refusal of Roster's contracts and of ArbWasm means, in words.

use alloy::{
    primitives::{B256, Selector},
    sol_types::SolCall,
};
use roster_contracts::{
    GroupType, MAX_TEAMS, SessionStatus,
    interface::{
        IRosterErrors::IRosterErrorsErrors as Refusal,
        IUserGroup::{transferOwnershipCall, updateAuthorityCall},
    },
    path,
    text::{MAX_NAME_BYTES, MAX_ORIGIN_BYTES},
};

use crate::{deployment::ArbWasm::ArbWasmErrors, group_type_name, rights, session_status_name, time};

pub(super) fn of_roster(refusal: Refusal) -> String {
    use Refusal::*;
    match refusal {
        MalformedCalldata(_) => "the call's data is malformed".to_owned(),
        UnknownMethod(e) => format!("the contract has no method {}", e.selector),
        EtherNotAccepted(e) => format!("the contract takes no ether, and was sent {} wei", e.value),
        NoCode(e) => format!("there is no contract at {}", e.target),
        CallFailed(e) => {
            format!("the call to {} failed; `roster doctor` shows whether its program has expired", e.target)
        }
        AlreadyInitialized(_) => "the contract is initialised already".to_owned(),
        NotInitialized(_) => "the store is not wired yet; run `roster deploy` again".to_owned(),
        ZeroAddress(_) => "the zero address cannot be used here".to_owned(),

        InvalidPath(e) => {
            let fault = path::check(&e.resource).err().map(|fault| format!(": {fault}")).unwrap_or_default();
            format!("\"{}\" is not a valid path{fault}", String::from_utf8_lossy(&e.resource))
        }
        PathTooLong(e) => format!("the path has {} bytes, and the limit is {}", e.length, path::MAX_BYTES),
        InvalidName(e) => {
            format!(
                "a name is 1 to {MAX_NAME_BYTES} bytes without control characters, and this has {}",
                e.length
            )
        }
        InvalidOrigin(e) => {
            format!(
                "an origin is at most {MAX_ORIGIN_BYTES} bytes without control characters, and this has {}",
                e.length
            )
        }
        InvalidGroupType(e) => format!("there is no group type {}", e.groupType),
        UnknownGroup(e) => format!("{} is not a group of this store", e.caller),

        NotOwner(e) => format!(
            "only the owner, {}, may do this, and the sender is {}. Admins and a team's leads may do only their part",
            e.owner, e.caller
        ),
        OwnerIsAdmin(e) => format!("{} owns the group, and so is always an admin", e.owner),
        CannotRemoveAdmin(e) => {
            format!("{} is an admin, whom only the owner may remove, and the sender is {}", e.admin, e.caller)
        }
        UnknownTeam(e) => format!("the group has no team {}", e.team),
        WrongTeamNumber(e) => format!(
            "the next team is number {}, not {}; someone may have just made one, so look at the teams again",
            e.next, e.team
        ),
        TooManyTeams(_) => {
            format!("a group has at most {MAX_TEAMS} teams; empty one, rename it and use it again")
        }
        TeamIsEveryone(_) => "everyone, which is team 0, takes grants and no other change".to_owned(),
        SignInDisabled(_) => "the group allows no signing in until its owner sets a sign-in limit".to_owned(),
        SignInTooLong(e) => {
            format!("a sign-in must end within the group's limit, which is by {}", time::format(e.latest))
        }
        SignInLimitTooLong(e) => {
            format!(
                "the sign-in limit is at most {} days, and this is {} seconds",
                e.longest / 86_400,
                e.limit
            )
        }
        EmptyBatch(_) => "a batch must hold at least one call".to_owned(),
        NotBatchable(e) => not_batchable(e.selector),
        NotPendingOwner(e) if e.pendingOwner.is_zero() => "nobody is nominated as the next owner".to_owned(),
        NotPendingOwner(e) => {
            format!("the nominated owner is {}, and the sender is {}", e.pendingOwner, e.caller)
        }
        OwnerMustStay(e) => format!("{} owns the group, and stays a member until someone else does", e.owner),
        NotMember(e) => format!("{} is not a member of the group", e.account),
        AlreadyMember(e) => format!("{} is a member, and so cannot be a guest", e.account),
        WrongGroupType(e) => wrong_group_type(e.groupType),
        ExpiryInPast(e) => {
            format!(
                "the expiry {} is past: it is {} now",
                time::format(e.expiresAt),
                time::format(e.currentTime)
            )
        }
        NoRights(_) => "a guest or a sign-in must be lent at least one right".to_owned(),
        AlreadyDelegated(e) => format!("{} is already a guest of {}", e.temporary, e.sponsor),
        CannotRevoke(e) => {
            format!(
                "only the guest {}, its sponsor, the owner or an admin may revoke it, and the sender is {}",
                e.temporary, e.caller
            )
        }
        PermissionDenied(e) => {
            format!("{} does not hold {} on {}", e.account, rights::format(e.rights), e.resource)
        }
        ContentChanged(e) => {
            format!(
                "{} has changed: its content is {}, not {}",
                e.resource,
                content(e.actual),
                content(e.expected)
            )
        }
        NotSessionAuth(e) => {
            format!("only the group's SessionAuth may record this, and the sender is {}", e.caller)
        }

        NotRequester(e) => {
            format!("only the requester, {}, may do this, and the sender is {}", e.requester, e.caller)
        }
        SessionExpired(e) => format!("the session expired at {}", time::format(e.expiresAt)),
        SessionTooLong(e) => {
            format!("a session must end within an hour, which is by {}", time::format(e.latest))
        }
        WrongSessionStatus(e) => {
            format!(
                "the session is already {}",
                SessionStatus::from_u8(e.status).map_or("over", session_status_name)
            )
        }
        WrongSigner(e) => {
            format!("only {} may approve this session, and the signer is {}", e.account, e.signer)
        }
        InvalidSignature(e) => format!("the signature is not {}'s for this session", e.signer),
    }
}

pub(super) fn of_arb_wasm(refusal: ArbWasmErrors) -> String {
    use ArbWasmErrors::*;
    match refusal {
        ProgramNotWasm(_) => "there is no Stylus program at that address".to_owned(),
        ProgramNotActivated(_) => "the program is not active; run `roster keepalive`".to_owned(),
        ProgramUpToDate(_) => "the program is active already".to_owned(),
        ProgramExpired(e) => {
            format!(
                "the program has expired, {} days after its activation; run `roster keepalive`",
                e.age / 86_400
            )
        }
        ProgramKeepaliveTooSoon(e) => {
            format!("the program was activated {} days ago, which is too soon to extend it", e.age / 86_400)
        }
        ProgramNeedsUpgrade(e) => format!(
            "the program was activated for Stylus version {}, and the chain is at {}; run `roster keepalive`",
            e.version, e.stylusVersion
        ),
        ProgramInsufficientValue(e) => {
            format!("the program's data fee is {} wei, and {} was sent", e.want, e.have)
        }
    }
}

fn not_batchable(selector: Selector) -> String {
    match selector.0 {
        transferOwnershipCall::SELECTOR | updateAuthorityCall::SELECTOR => {
            "a signed batch cannot hand over the group or a contract's authority; the owner must send that itself"
                .to_owned()
        }
        _ => format!("a batch holds only the group's own changes, and {selector} is not one"),
    }
}

fn wrong_group_type(number: u8) -> String {
    let Some(group_type) = GroupType::from_u8(number) else {
        return "this is not for the group's type".to_owned();
    };
    let rule = match group_type {
        GroupType::Public => "every member holds every right, and there are no grants or guests, nor teams",
        GroupType::Anonymous => "all members share the same grants, and there are no guests or teams",
        GroupType::OwnerDefined => "grants go to named members, and there are no guests",
        GroupType::UserDefined => "grants go to named members",
    };
    format!("the group is {}: {rule}", group_type_name(group_type))
}

fn content(hash: B256) -> String {
    if hash.is_zero() { "absent".to_owned() } else { hash.to_string() }
}
