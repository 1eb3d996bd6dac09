//! UserGroup: one group's members, their rights, their guests and their work.
//!
//! Each method is documented at `roster_contracts::interface::IUserGroup`, and reads as checks, writes, event.
//! `state` has the storage layout.

mod acl;
mod checks;
mod grants;
mod guests;
mod members;
mod ownership;
mod setup;
mod state;
mod work;

use roster_contracts::interface::IUserGroup::*;

roster_contracts::program! {
    verifyPermissionCall => checks::verify_permission,
    verifyGroupMemberCall => checks::verify_group_member,
    rightsOfCall => checks::rights_of,
    isMemberCall => members::is_member,

    recordSessionWorkCall => work::record_session_work,
    recordWorkCall => work::record_work,
    contentOfCall => work::content_of,

    addMembersCall => members::add_members,
    removeMembersCall => members::remove_members,
    leaveCall => members::leave,
    memberCountCall => members::member_count,
    membersCall => members::members,

    setRightsCall => grants::set_rights,
    setSharedRightsCall => grants::set_shared_rights,
    grantOfCall => grants::grant_of,

    delegateCall => guests::delegate,
    revokeDelegationCall => guests::revoke_delegation,
    delegationOfCall => guests::delegation_of,

    ownerCall => ownership::owner,
    pendingOwnerCall => ownership::pending_owner,
    transferOwnershipCall => ownership::transfer_ownership,
    acceptOwnershipCall => ownership::accept_ownership,

    initializeCall => setup::initialize,
    nameCall => setup::name,
    groupTypeCall => setup::group_type,
    storeCall => setup::store,
    sessionAuthCall => setup::session_auth,
}
