//! UserGroup: one group's members, their teams, their rights, their guests and their work.
//!
//! Each method is documented at `roster_contracts::interface::IUserGroup`, and reads as checks, writes, event.
//! A method that changes the group is handed an [`Act`], which knows who acts and keeps the trail, so the same
//! function serves a plain call and a batch. `state` has the storage layout.

mod acl;
mod act;
mod admins;
mod authority;
mod batch;
mod checks;
mod filter;
mod grants;
mod guests;
mod members;
mod names;
mod ownership;
mod setup;
mod state;
mod team_acl;
mod teams;
mod work;

use roster_contracts::abi::{Result, With};
use roster_contracts::interface::IUserGroup::*;
use roster_contracts::runtime::{self, Call};
use roster_contracts::{dispatch, program};

use crate::act::Act;

program! {
    {
        verifyPermissionCall => checks::verify_permission,
        canCallCall => authority::can_call,
        verifyGroupMemberCall => checks::verify_group_member,
        rightsOfCall => checks::rights_of,
        isMemberCall => members::is_member,
        isAdminCall => admins::is_admin,
        teamsOfCall => teams::teams_of,
        contentOfCall => work::content_of,

        recordSessionWorkCall => work::record_session_work,
        actForCall => batch::act_for,
        multicallCall => batch::multicall,
        initializeCall => setup::initialize,

        memberCountCall => members::member_count,
        membersCall => members::members,
        teamCountCall => teams::team_count,
        teamOfCall => teams::team_of,
        grantOfCall => grants::grant_of,
        teamGrantOfCall => grants::team_grant_of,
        delegationOfCall => guests::delegation_of,
        signInLimitCall => guests::sign_in_limit,
        ownerCall => ownership::owner,
        pendingOwnerCall => ownership::pending_owner,
        lastChangeCall => act::last_change,
        nameCall => setup::name,
        groupTypeCall => setup::group_type,
        storeCall => setup::store,
        sessionAuthCall => setup::session_auth,
        versionCall => runtime::version,
    } else change_as_caller
}

fn change_as_caller(call: Call) -> Result {
    Act::as_caller(|act| change(act, call).unwrap_or_else(|| call.unknown()))
}

/// The methods that a batch may hold. They are all that change a group, but for the four above that begin an act.
fn change(act: &mut Act, call: Call) -> Option<Result> {
    dispatch!(call {
        recordWorkCall => With(act, work::record_work),

        addMembersCall => With(act, members::add_members),
        removeMembersCall => With(act, members::remove_members),
        leaveCall => With(act, members::leave),
        setAdminCall => With(act, admins::set_admin),

        createTeamCall => With(act, teams::create_team),
        updateTeamCall => With(act, teams::update_team),
        addToTeamCall => With(act, teams::add_to_team),
        removeFromTeamCall => With(act, teams::remove_from_team),

        setRightsCall => With(act, grants::set_rights),
        setSharedRightsCall => With(act, grants::set_shared_rights),
        setTeamRightsCall => With(act, grants::set_team_rights),

        delegateCall => With(act, guests::delegate),
        signInCall => With(act, guests::sign_in),
        revokeDelegationCall => With(act, guests::revoke_delegation),
        setSignInLimitCall => With(act, guests::set_sign_in_limit),

        transferOwnershipCall => With(act, ownership::transfer_ownership),
        acceptOwnershipCall => With(act, ownership::accept_ownership),
        updateAuthorityCall => With(act, authority::update_authority),
    })
}
