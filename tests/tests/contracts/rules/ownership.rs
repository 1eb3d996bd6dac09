use roster_contracts::interface::IGroupStore::{GroupOwnerChanged, ownerOfCall};

use super::prelude::*;

fn nominate(account: Address) -> transferOwnershipCall {
    transferOwnershipCall { newOwner: account }
}

#[track_caller]
fn assert_cannot_accept(group: &Group, caller: Address, nominee: Address) {
    assert_eq!(group.view(pendingOwnerCall {}), nominee);
    group.refuses(caller, acceptOwnershipCall {}, NotPendingOwner { caller, pendingOwner: nominee });
}

#[test]
fn only_the_owner_administers() {
    let group = Group::new(UserDefined);
    let (caller, owner) = (group.member(&[("/", ALL)]).address, group.owner.address);
    let (accounts, resource) = (vec![caller], "/".to_owned());
    let error = || NotOwner { caller, owner };
    group.refuses(caller, nominate(caller), error());
    group.refuses(caller, addMembersCall { accounts: vec![someone()] }, error());
    group.refuses(caller, removeMembersCall { accounts: accounts.clone() }, error());
    group.refuses(
        caller,
        setSharedRightsCall { resource: resource.clone(), rights: 1, expiresAt: 0 },
        error(),
    );
    group.refuses(caller, setRightsCall { accounts, resource, rights: 1, expiresAt: 0 }, error());
}

#[test]
fn the_owner_holds_every_right_and_stays() {
    for group_type in GroupType::ALL {
        let group = Group::new(group_type);
        let owner = group.owner.address;
        assert_eq!(group.rights(owner, "/any/thing"), ALL);
        group.refuses(owner, leaveCall {}, OwnerMustStay { owner });
        group.refuses(owner, removeMembersCall { accounts: vec![someone(), owner] }, OwnerMustStay { owner });
    }
}

#[test]
fn a_nomination_gives_nothing_until_it_is_accepted() {
    let (group, nominee) = (Group::new(OwnerDefined), someone());
    let owner = group.owner.address;
    assert_logs!(
        group.send(nominate(nominee)),
        group.address => OwnershipTransferStarted { previousOwner: owner, newOwner: nominee },
    );
    assert_eq!(group.view(ownerCall {}), owner);
    assert!(!group.admits(nominee));
    assert_cannot_accept(&group, owner, nominee);
    assert_cannot_accept(&group, someone(), nominee);
}

#[test]
fn accepting_makes_a_newcomer_owner_and_member_and_tells_the_store() {
    let (group, heir) = (Group::new(OwnerDefined), net().user());
    let (former, new) = (group.owner.address, heir.address);
    assert_logs!(
        group.hand_over(&heir),
        group.address => OwnershipTransferred { previousOwner: former, newOwner: new },
        group.address => MemberAdded { account: new },
        net().store => GroupOwnerChanged { group: group.address, previousOwner: former, newOwner: new },
    );
    assert_eq!(group.view(ownerCall {}), new);
    assert_eq!(net().view(net().store, ownerOfCall { group: group.address }), new);
    assert_eq!(group.members(), [former, new]);
    assert_eq!(group.rights(new, "/"), ALL);
    assert_cannot_accept(&group, new, Address::ZERO);
}

#[test]
fn the_former_owner_keeps_what_the_acl_gives_and_so_do_their_guests() {
    let group = Group::new(UserDefined);
    let (former, guest, heir) = (group.owner.address, someone(), group.member(&[]));
    group.grant(former, "/docs", READ);
    group.lend(&group.owner, guest, "/", READ | WRITE);
    assert!(group.hand_over(&heir).events::<MemberAdded>().is_empty());

    for account in [former, guest] {
        assert_eq!([group.rights(account, "/docs/a"), group.rights(account, "/")], [READ, 0]);
    }
    group.refuses(former, nominate(former), NotOwner { caller: former, owner: heir.address });
    group.owner.send(group.address, leaveCall {});
    assert_eq!(group.members(), [heir.address]);
}

#[test]
fn handing_over_to_oneself_changes_nothing() {
    let group = Group::new(OwnerDefined);
    group.hand_over(&group.owner);
    assert_eq!(group.rights(group.owner.address, "/"), ALL);
    assert_eq!(group.members(), [group.owner.address]);
}

#[test]
fn a_nomination_is_replaced_by_the_next_and_withdrawn_by_zero() {
    let (group, first, second) = (Group::new(Public), someone(), someone());
    group.send(nominate(first));
    group.send(nominate(second));
    assert_cannot_accept(&group, first, second);
    group.send(nominate(Address::ZERO));
    assert_cannot_accept(&group, second, Address::ZERO);
    assert_cannot_accept(&group, Address::ZERO, Address::ZERO);
}

#[test]
fn a_nomination_ends_silently_with_the_nominees_membership() {
    let group = Group::new(Public);
    let (removed, leaver, bystander) = (group.member(&[]), group.member(&[]), group.member(&[]));
    group.send(nominate(removed.address));
    group.remove(&[bystander.address]);
    assert_eq!(group.view(pendingOwnerCall {}), removed.address);
    assert_logs!(group.remove(&[removed.address]), group.address => MemberRemoved { account: removed.address });
    assert_cannot_accept(&group, removed.address, Address::ZERO);

    group.send(nominate(leaver.address));
    leaver.send(group.address, leaveCall {});
    assert_cannot_accept(&group, leaver.address, Address::ZERO);
}

#[test]
fn a_guest_who_becomes_owner_is_no_guest_any_more() {
    let (group, heir) = (Group::new(UserDefined), net().user());
    group.lend(&group.owner, heir.address, "/docs", READ);
    group.hand_over(&heir);
    assert_eq!(group.view(delegationOfCall { temporary: heir.address }).sponsor, Address::ZERO);
    assert_eq!(group.rights(heir.address, "/"), ALL);
}
