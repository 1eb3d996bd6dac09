use super::prelude::*;

const HOUR: u32 = 3600;

fn sign_in(key: Address, rights: u32, expires_at: u64) -> signInCall {
    signInCall { key, resource: "/".into(), rights, expiresAt: expires_at }
}

/// A group that allows an hour, and a time within it.
fn allowing(group_type: GroupType) -> (Group, u64) {
    let group = Group::new(group_type);
    group.send(setSignInLimitCall { limit: HOUR });
    (group, net().now() + 1000)
}

#[test]
fn signing_in_is_off_until_the_owner_sets_a_limit_of_at_most_30_days() {
    let (group, longest) = (Group::new(Public), 30 * 24 * HOUR);
    let owner = group.owner.address;
    assert_eq!(group.view(signInLimitCall {}), 0);
    group.refuses(owner, sign_in(someone(), READ, net().now() + 100), SignInDisabled {});
    group.refuses(
        owner,
        setSignInLimitCall { limit: longest + 1 },
        SignInLimitTooLong { limit: longest + 1, longest },
    );
    assert_logs!(group.send(setSignInLimitCall { limit: longest }), group.address => SignInLimitSet { limit: longest });
    assert_eq!(group.view(signInLimitCall {}), longest);
}

#[test]
fn a_key_works_for_its_member_in_every_type_of_group() {
    for group_type in GroupType::ALL {
        let ((group, end), key) = (allowing(group_type), net().user());
        let member = group.owner.address;
        assert_logs!(
            group.send(sign_in(key.address, READ | WRITE, end)),
            group.address => SignedIn { member, key: key.address, resource: "/".into(), rights: READ | WRITE, expiresAt: end },
        );
        let delegation: (Address, u32, u64) = group.view(delegationOfCall { temporary: key.address }).into();
        assert_eq!(delegation, (member, READ | WRITE, end));
        assert_eq!([end - 1, end].map(|time| group.rights_at(time, key.address, "/a")), [READ | WRITE, 0]);
        let work = key.send(group.address, recordWorkCall::from(("/a".into(), READ, B256::ZERO, B256::ZERO)));
        assert_eq!(work.events::<WorkRecorded>()[0].member, member);
    }
}

#[test]
fn a_key_holds_only_what_its_member_holds_now() {
    let ((group, end), key) = (allowing(OwnerDefined), someone());
    let member = group.member(&[]);
    member.send(group.address, sign_in(key, READ | WRITE, end));
    assert_eq!(group.rights(key, "/docs"), 0);
    group.grant(member.address, "/docs", READ | 4);
    assert_eq!([group.rights(key, "/docs"), group.rights(key, "/")], [READ, 0]);

    group.remove(&[member.address]);
    group.add(&[member.address]);
    group.grant(member.address, "/docs", READ);
    assert!(!group.admits(key));
}

#[test]
fn a_sign_in_ends_within_the_limit_and_outlives_a_lower_one() {
    let ((group, end), key, now) = (allowing(Public), someone(), net().now() + 10);
    let (owner, latest) = (group.owner.address, now + u64::from(HOUR));
    let data = |end| sign_in(key, READ, end).abi_encode();
    for too_late in [NEVER, latest + 1] {
        net().refuses_at(
            now,
            owner,
            group.address,
            &data(too_late),
            SignInTooLong { expiresAt: too_late, latest },
        );
    }
    net().refuses_at(
        now,
        owner,
        group.address,
        &data(now),
        ExpiryInPast { expiresAt: now, currentTime: now },
    );
    assert!(net().rehearse(now, owner, group.address, &data(latest)).is_ok());

    group.send(sign_in(key, READ, end));
    group.send(setSignInLimitCall { limit: 0 });
    assert!(group.admits(key));
    group.send(revokeDelegationCall { temporary: key });
    assert!(!group.admits(key));
}

#[test]
fn a_key_follows_the_rules_of_a_delegation() {
    let ((group, end), key) = (allowing(UserDefined), someone());
    let (owner, member) = (group.owner.address, group.member(&[]).address);
    group.refuses(owner, sign_in(Address::ZERO, READ, end), ZeroAddress {});
    group.refuses(owner, sign_in(key, 0, end), NoRights {});
    group.refuses(owner, sign_in(member, READ, end), AlreadyMember { account: member });
    group.lend(&group.owner, key, "/docs", WRITE);
    group.refuses(member, sign_in(key, READ, end), AlreadyDelegated { temporary: key, sponsor: owner });
    group.send(sign_in(key, READ, end));
    assert_eq!(group.rights(key, "/docs"), READ);
}

#[test]
fn even_the_owners_key_never_administers_delegates_or_signs_in() {
    let ((group, end), key, guest) = (allowing(UserDefined), someone(), someone());
    let owner = group.owner.address;
    group.send(sign_in(key, ALL, end));
    group.lend(&group.owner, guest, "/", READ);
    assert!(!group.view(isAdminCall { account: key }));
    group.refuses(key, addMembersCall { accounts: vec![key] }, NotOwner { caller: key, owner });
    group.refuses(
        key,
        revokeDelegationCall { temporary: guest },
        CannotRevoke { caller: key, temporary: guest },
    );
    group.refuses(key, delegateCall::from((someone(), "/".into(), READ, NEVER)), NotMember { account: key });
    group.refuses(key, sign_in(someone(), READ, end), NotMember { account: key });
}
