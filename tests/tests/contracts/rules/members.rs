use super::prelude::*;

#[test]
fn adding_and_removing_converge() {
    let (group, a, b) = (Group::new(Public), someone(), someone());
    let (address, owner) = (group.address, group.owner.address);
    assert_logs!(
        group.add(&[a, a, owner, b]),
        address => MemberAdded { account: a },
        address => MemberAdded { account: b },
    );
    assert!(group.add(&[a, b]).logs.is_empty());
    assert!(group.admits(a) && group.view(isMemberCall { account: a }));
    assert_eq!(group.view(memberCountCall {}), U256::from(3));

    assert_logs!(group.remove(&[a, a, someone(), Address::ZERO]), address => MemberRemoved { account: a });
    assert!(group.remove(&[a]).logs.is_empty());
    assert!(!group.admits(a) && !group.view(isMemberCall { account: a }));
    assert_eq!(group.members(), [owner, b]);
}

#[test]
fn adding_a_member_again_keeps_their_grants() {
    let group = Group::new(OwnerDefined);
    let member = group.member(&[("/docs", READ)]).address;
    group.add(&[member]);
    assert_eq!(group.rights(member, "/docs"), READ);
}

#[test]
fn the_zero_address_cannot_join() {
    let group = Group::new(Public);
    let call = addMembersCall { accounts: vec![someone(), Address::ZERO] };
    group.refuses(group.owner.address, call, ZeroAddress {});
    assert!(!group.admits(Address::ZERO));
}

#[test]
fn a_member_may_leave_once() {
    let group = Group::new(Public);
    let member = group.member(&[]);
    let account = member.address;
    assert_logs!(member.send(group.address, leaveCall {}), group.address => MemberRemoved { account });
    assert_eq!(group.rights(account, "/"), 0);
    group.refuses(account, leaveCall {}, NotMember { account });
}

#[test]
fn the_list_stays_whole_as_members_move_within_it() {
    let (group, [a, b, c, d]) = (Group::new(OwnerDefined), [(); 4].map(|()| someone()));
    let owner = group.owner.address;
    group.add(&[a, b, c, d]);
    group.grant(d, "/", READ);
    group.remove(&[a]);
    assert_eq!(group.members(), [owner, d, b, c]);
    assert_eq!(group.rights(d, "/"), READ);
    group.remove(&[d, b]);
    assert_eq!(group.members(), [owner, c]);
}

#[test]
fn a_page_past_the_end_is_short_or_empty() {
    let (group, a, b) = (Group::new(Public), someone(), someone());
    group.add(&[a, b]);
    let page = |offset, limit| group.view(membersCall { offset, limit });
    let number = U256::from;
    assert_eq!(page(number(1), number(1)), [a]);
    assert_eq!(page(number(1), U256::MAX), [a, b]);
    assert_eq!(page(number(1), U256::ONE << 32), [a, b]);
    assert!(page(number(0), number(0)).is_empty());
    for offset in [number(3), U256::ONE << 32, U256::ONE << 64, U256::MAX] {
        assert!(page(offset, U256::MAX).is_empty());
    }
}

#[test]
fn removal_ends_grants_and_delegations_for_good() {
    let (group, guest) = (Group::new(UserDefined), someone());
    let member = group.member(&[("/", READ), ("/docs", WRITE)]);
    group.lend(&member, guest, "/docs", WRITE);
    assert_logs!(group.remove(&[member.address]), group.address => MemberRemoved { account: member.address });
    group.add(&[member.address]);
    assert_eq!(group.rights(member.address, "/docs/a"), 0);
    assert_eq!(group.view(grantOfCall { account: member.address, resource: "/docs".into() }).rights, 0);

    group.grant(member.address, "/docs", WRITE);
    assert!(!group.admits(guest));
    assert_eq!(group.rights(guest, "/docs"), 0);
}

#[test]
fn gas_alone_bounds_a_batch() {
    let (group, accounts) = (Group::new(OwnerDefined), Vec::from_iter((0..600).map(|_| someone())));
    group.add(&accounts);
    assert_eq!(group.members()[1..], accounts);
    let resource = format!("/{}", "x".repeat(1023));
    group.send(setRightsCall {
        accounts: accounts.clone(),
        resource: resource.clone(),
        rights: READ,
        expiresAt: 0,
    });
    assert!(group.allows(accounts[599], &resource, READ));
    group.remove(&accounts);
    assert_eq!(group.members(), [group.owner.address]);
}
