use super::prelude::*;

fn lend(temporary: Address, resource: &str, rights: u32) -> delegateCall {
    delegateCall { temporary, resource: resource.into(), rights, expiresAt: NEVER }
}

fn delegation(group: &Group, temporary: Address) -> (Address, u32, u64) {
    group.view(delegationOfCall { temporary }).into()
}

/// A group, and a member who may read and write `/docs`.
fn team() -> (Group, User) {
    let group = Group::new(UserDefined);
    let sponsor = group.member(&[("/docs", READ | WRITE)]);
    (group, sponsor)
}

#[test]
fn a_guest_is_admitted_but_is_no_member() {
    let ((group, sponsor), guest) = (team(), someone());
    assert_logs!(
        group.lend(&sponsor, guest, "/docs/q3", READ),
        group.address => Delegated {
            sponsor: sponsor.address,
            temporary: guest,
            resource: "/docs/q3".into(),
            rights: READ,
            expiresAt: NEVER,
        },
    );
    assert_eq!(delegation(&group, guest), (sponsor.address, READ, NEVER));
    assert!(group.admits(guest) && !group.view(isMemberCall { account: guest }));
    assert_eq!(group.members(), [group.owner.address, sponsor.address]);
    group.refuses(guest, lend(someone(), "/docs/q3", READ), NotMember { account: guest });
    group.refuses(guest, leaveCall {}, NotMember { account: guest });
    assert!(group.remove(&[guest]).logs.is_empty());
}

#[test]
fn a_guest_holds_the_lent_rights_on_the_lent_folder_alone() {
    let ((group, sponsor), guest) = (team(), someone());
    group.lend(&sponsor, guest, "/docs/q3", READ);
    for (resource, rights) in [
        ("/docs/q3", READ),
        ("/docs/q3/a/b", READ),
        ("/docs", 0),
        ("/docs/q4", 0),
        ("/docs/q3-old", 0),
        ("/", 0),
    ] {
        assert_eq!(group.rights(guest, resource), rights, "{resource}");
    }
}

#[test]
fn a_guests_rights_follow_the_sponsors_on_each_resource() {
    let ((group, sponsor), guest) = (team(), someone());
    group.lend(&sponsor, guest, "/docs", READ | WRITE);
    group.grant(sponsor.address, "/docs", 0);
    assert!(group.admits(guest) && group.rights(guest, "/docs/q3") == 0);
    group.grant(sponsor.address, "/docs/q3", WRITE | 4);
    assert_eq!([group.rights(guest, "/docs"), group.rights(guest, "/docs/q3/a")], [0, WRITE]);

    let end = net().now() + 10_000;
    group.send(setRightsCall {
        accounts: vec![sponsor.address],
        resource: "/".into(),
        rights: READ,
        expiresAt: end,
    });
    assert_eq!([end - 1, end].map(|time| group.rights_at(time, guest, "/docs")), [READ, 0]);
}

#[test]
fn a_member_lends_only_what_they_hold_there() {
    let (group, sponsor) = team();
    let account = sponsor.address;
    for (resource, rights) in [("/", READ), ("/docs-private", READ), ("/docs", READ | 4)] {
        let error = PermissionDenied { account, resource: resource.into(), rights };
        group.refuses(account, lend(someone(), resource, rights), error);
    }
    group.refuses(account, lend(someone(), "/docs", 0), NoRights {});
    let stranger = someone();
    group.refuses(stranger, lend(someone(), "/docs", READ), NotMember { account: stranger });
}

#[test]
fn a_guest_is_neither_zero_nor_a_member_nor_someone_elses() {
    let ((group, sponsor), taken) = (team(), someone());
    let owner = group.owner.address;
    group.lend(&group.owner, taken, "/", READ);
    group.refuses(sponsor.address, lend(Address::ZERO, "/docs", READ), ZeroAddress {});
    for account in [sponsor.address, owner] {
        group.refuses(sponsor.address, lend(account, "/docs", READ), AlreadyMember { account });
    }
    let error = AlreadyDelegated { temporary: taken, sponsor: owner };
    group.refuses(sponsor.address, lend(taken, "/docs", READ), error);
}

#[test]
fn delegating_again_replaces_the_earlier_one() {
    let ((group, sponsor), guest) = (team(), someone());
    group.lend(&sponsor, guest, "/docs/a", READ);
    group.lend(&sponsor, guest, "/docs/b", WRITE);
    assert_eq!([group.rights(guest, "/docs/a"), group.rights(guest, "/docs/b")], [0, WRITE]);
}

#[test]
fn a_delegation_is_live_until_the_second_that_it_expires() {
    let ((group, sponsor), guest, end) = (team(), someone(), net().now() + 10_000);
    let (net, address) = (net(), group.address);
    let call = delegateCall { expiresAt: end, ..lend(guest, "/docs", READ) };
    let error = ExpiryInPast { expiresAt: end, currentTime: end };
    net.refuses_at(end, sponsor.address, address, &call.abi_encode(), error);
    sponsor.send(address, call);

    for (time, live) in [(end - 1, true), (end, false)] {
        assert_eq!(net.view_at(time, address, verifyGroupMemberCall { account: guest }), live);
        assert_eq!(group.rights_at(time, guest, "/docs"), if live { READ } else { 0 });
        let seen: (Address, u32, u64) =
            net.view_at(time, address, delegationOfCall { temporary: guest }).into();
        assert_eq!(seen, if live { (sponsor.address, READ, end) } else { Default::default() });
        let taken_over =
            net.rehearse(time, group.owner.address, address, &lend(guest, "/", READ).abi_encode());
        assert_eq!(taken_over.is_err(), live);
    }
}

#[test]
fn the_sponsor_the_owner_and_the_guest_may_revoke() {
    let ((group, sponsor), guest) = (team(), net().user());
    let (temporary, caller) = (guest.address, group.member(&[("/", ALL)]).address);
    for revoker in [&sponsor, &group.owner, &guest] {
        group.lend(&sponsor, temporary, "/docs", READ);
        group.refuses(caller, revokeDelegationCall { temporary }, CannotRevoke { caller, temporary });
        let receipt = revoker.send(group.address, revokeDelegationCall { temporary });
        assert_logs!(receipt, group.address => DelegationRevoked { temporary });
        assert!(!group.admits(temporary) && group.rights(temporary, "/docs") == 0);
        assert_eq!(delegation(&group, temporary), Default::default());
    }
}

#[test]
fn revoking_what_is_not_live_does_nothing() {
    let ((group, sponsor), orphan, stranger) = (team(), someone(), net().user());
    group.lend(&sponsor, orphan, "/docs", READ);
    sponsor.send(group.address, leaveCall {});
    for temporary in [orphan, someone(), group.owner.address] {
        assert!(stranger.send(group.address, revokeDelegationCall { temporary }).logs.is_empty());
    }
    assert_eq!(group.rights(group.owner.address, "/"), ALL);
    assert!(Group::new(Public).send(revokeDelegationCall { temporary: orphan }).logs.is_empty());
}

#[test]
fn the_guest_of_a_former_member_is_free_for_another() {
    let ((group, sponsor), guest) = (team(), someone());
    group.lend(&sponsor, guest, "/docs", READ);
    group.remove(&[sponsor.address]);
    assert_eq!(delegation(&group, guest), Default::default());
    group.lend(&group.owner, guest, "/other", WRITE);
    assert_eq!([group.rights(guest, "/docs"), group.rights(guest, "/other")], [0, WRITE]);
}

#[test]
fn becoming_a_member_ends_the_delegation_for_good() {
    let ((group, sponsor), guest) = (team(), someone());
    group.lend(&sponsor, guest, "/docs", READ);
    assert_logs!(group.add(&[guest]), group.address => MemberAdded { account: guest });
    assert_eq!(group.rights(guest, "/docs"), 0);
    assert_eq!(delegation(&group, guest), Default::default());
    group.remove(&[guest]);
    assert!(!group.admits(guest));
}
