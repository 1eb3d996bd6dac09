use super::prelude::*;

fn set(accounts: &[Address], resource: &str, rights: u32, expires_at: u64) -> setRightsCall {
    setRightsCall { accounts: accounts.to_vec(), resource: resource.into(), rights, expiresAt: expires_at }
}

fn share(resource: &str, rights: u32, expires_at: u64) -> setSharedRightsCall {
    setSharedRightsCall { resource: resource.into(), rights, expiresAt: expires_at }
}

fn grant_of(group: &Group, account: Address, resource: &str) -> (u32, u64) {
    group.view(grantOfCall { account, resource: resource.into() }).into()
}

#[test]
fn a_public_group_gives_members_everything_and_strangers_nothing() {
    let group = Group::new(Public);
    assert_eq!(group.rights(group.member(&[]).address, "/a/b"), ALL);
    assert_eq!(group.rights(someone(), "/a/b"), 0);
}

#[test]
fn an_anonymous_group_shares_one_acl_also_with_later_members() {
    let group = Group::new(Anonymous);
    let early = group.member(&[]).address;
    assert_eq!(group.rights(early, "/docs"), 0);
    assert_logs!(
        group.send(share("/docs", WRITE, NEVER)),
        group.address => RightsSet { account: Address::ZERO, resource: "/docs".into(), rights: WRITE, expiresAt: 0 },
    );
    group.send(share("/", READ, NEVER));
    for member in [early, group.member(&[]).address] {
        assert_eq!([group.rights(member, "/docs/a"), group.rights(member, "/b")], [READ | WRITE, READ]);
        assert_eq!(grant_of(&group, member, "/docs"), (0, 0));
    }
    assert_eq!(grant_of(&group, Address::ZERO, "/docs"), (WRITE, NEVER));
    assert_eq!([group.rights(someone(), "/docs"), group.rights(Address::ZERO, "/docs")], [0, 0]);

    group.send(share("/docs", 0, NEVER));
    assert_eq!(group.rights(early, "/docs"), READ);
}

#[test]
fn each_member_has_an_acl_of_their_own() {
    for group in [OwnerDefined, UserDefined].map(Group::new) {
        let [a, b, other] = [(); 3].map(|()| someone());
        group.add(&[a, b, other]);
        let event = |account| RightsSet { account, resource: "/docs".into(), rights: READ, expiresAt: NEVER };
        let receipt = group.send(set(&[a, b], "/docs", READ, NEVER));
        assert_logs!(receipt, group.address => event(a), group.address => event(b));
        assert_eq!([a, b, other].map(|account| group.rights(account, "/docs")), [READ, READ, 0]);
    }
}

#[test]
fn groups_share_no_state() {
    let (first, second) = (Group::new(OwnerDefined), Group::new(OwnerDefined));
    let member = first.member(&[("/docs", READ)]).address;
    assert!(!second.admits(member));
    second.add(&[member]);
    assert_eq!(second.rights(member, "/docs"), 0);
}

#[test]
fn a_method_for_another_type_is_refused() {
    for group_type in GroupType::ALL {
        let group = Group::new(group_type);
        let (owner, error) = (group.owner.address, || WrongGroupType { groupType: group_type as u8 });
        if matches!(group_type, Public | Anonymous) {
            group.refuses(owner, set(&[owner], "/", READ, NEVER), error());
        }
        if group_type != Anonymous {
            group.refuses(owner, share("/", READ, NEVER), error());
        }
        if group_type != UserDefined {
            let call =
                delegateCall { temporary: someone(), resource: "/".into(), rights: READ, expiresAt: NEVER };
            group.refuses(owner, call, error());
        }
    }
}

#[test]
fn a_right_covers_its_folder_and_nothing_beside_or_above() {
    let group = Group::new(OwnerDefined);
    let member = group.member(&[("/docs/q3", READ)]).address;
    for inside in ["/docs/q3", "/docs/q3/plan.md", "/docs/q3/a/b/c"] {
        assert!(group.allows(member, inside, READ), "{inside}");
    }
    for outside in
        ["/", "/docs", "/docs/q", "/docs/q3-private", "/docs/q30/a", "/Docs/q3", "/x/docs/q3", "/q3"]
    {
        assert!(!group.allows(member, outside, READ), "{outside}");
    }
}

#[test]
fn rights_add_up_along_a_path_of_any_depth() {
    let group = Group::new(OwnerDefined);
    let (member, path) = (group.member(&[]).address, "/a".repeat(32));
    for depth in 1..=32 {
        group.grant(member, &path[..2 * depth], 1 << (depth - 1));
        assert_eq!(group.rights(member, &path), ALL >> (32 - depth));
    }
    assert_eq!(group.rights(member, "/a/a/a/b"), 0b111);
}

#[test]
fn a_check_needs_every_bit_and_at_least_one() {
    let group = Group::new(OwnerDefined);
    let member = group.member(&[("/", 1 << 31), ("/docs", WRITE)]).address;
    assert!(group.allows(member, "/docs", WRITE | 1 << 31));
    assert!(!group.allows(member, "/docs", READ), "write does not imply read");
    assert!(!group.allows(member, "/docs", READ | WRITE));
    assert!(!group.allows(member, "/docs", 0));
    assert!(!group.allows(group.owner.address, "/docs", 0));
}

#[test]
fn a_grant_replaces_the_one_on_its_path_and_zero_clears_it() {
    let group = Group::new(OwnerDefined);
    for resource in ["/", "/docs"] {
        let member = group.member(&[(resource, READ), ("/docs/a", 4), (resource, WRITE)]).address;
        assert_eq!(grant_of(&group, member, resource), (WRITE, NEVER));
        assert_eq!(grant_of(&group, member, "/docs/b"), (0, 0), "grantOf is for that very path");
        group.send(set(&[member], resource, 0, net().now() + 1000));
        assert_eq!(grant_of(&group, member, resource), (0, 0));
        assert_eq!(group.rights(member, "/docs/a"), 4);
    }
}

#[test]
fn a_full_filter_changes_no_answer() {
    let group = Group::new(OwnerDefined);
    let (member, other) = (group.member(&[]).address, group.member(&[("/private", READ)]).address);
    for number in 0..150 {
        group.grant(member, &format!("/{number}"), READ);
    }
    for number in 130..170 {
        assert_eq!(group.allows(member, &format!("/{number}/a"), READ), number < 150);
    }
    assert!(group.allows(other, "/private", READ) && !group.allows(member, "/private", READ));
}

#[test]
fn only_members_get_grants() {
    let (group, guest) = (Group::new(UserDefined), someone());
    let owner = group.owner.address;
    group.lend(&group.owner, guest, "/", READ);
    for account in [someone(), guest, Address::ZERO] {
        group.refuses(owner, set(&[owner, account], "/", READ, NEVER), NotMember { account });
    }
}

#[test]
fn a_grant_holds_until_the_second_that_it_expires() {
    let (own, shared, end) = (Group::new(OwnerDefined), Group::new(Anonymous), net().now() + 10_000);
    let member = someone();
    own.add(&[member]);
    shared.add(&[member]);
    for (resource, rights, expires_at) in [("/", READ, end), ("/docs", WRITE, end + 1), ("/docs/a", 4, NEVER)]
    {
        own.send(set(&[member], resource, rights, expires_at));
        shared.send(share(resource, rights, expires_at));
    }
    for group in [&own, &shared] {
        assert_eq!([end - 1, end, end + 1].map(|time| group.rights_at(time, member, "/docs/a")), [7, 6, 4]);
    }
    let stored = net().view_at(end, own.address, grantOfCall { account: member, resource: "/".into() });
    assert_eq!((stored.rights, stored.expiresAt), (READ, end));
}

#[test]
fn an_expiry_that_is_past_is_refused() {
    let (own, shared, now) = (Group::new(OwnerDefined), Group::new(Anonymous), net().now() + 100);
    for (past, rights) in [(1, READ), (now, READ), (now, 0)] {
        let error = || ExpiryInPast { expiresAt: past, currentTime: now };
        let data = set(&[own.owner.address], "/", rights, past).abi_encode();
        net().refuses_at(now, own.owner.address, own.address, &data, error());
        net().refuses_at(
            now,
            shared.owner.address,
            shared.address,
            &share("/", rights, past).abi_encode(),
            error(),
        );
    }
}

#[test]
fn a_grant_on_the_root_keeps_an_expiry_of_any_size() {
    const FAR: u64 = 1 << 40;
    let (group, soon) = (Group::new(OwnerDefined), net().now() + 1000);
    let account = group.member(&[]).address;
    for end in [FAR - 2, FAR - 1, u64::MAX, FAR, soon] {
        group.send(setRightsCall::from((vec![account], "/".into(), READ, end)));
        assert_eq!(
            <(u32, u64)>::from(group.view(grantOfCall { account, resource: "/".into() })),
            (READ, end)
        );
        assert_eq!(group.rights_at(soon, account, "/a"), if end == soon { 0 } else { READ });
    }
}
