use super::prelude::*;

fn is_admin(group: &Group, account: Address) -> bool {
    group.view(isAdminCall { account })
}

#[test]
fn the_owner_makes_and_unmakes_admins_in_every_type_of_group() {
    for group_type in GroupType::ALL {
        let group = Group::new(group_type);
        let (member, owner) = (group.member(&[]), group.owner.address);
        let account = member.address;
        assert_eq!([owner, account].map(|it| is_admin(&group, it)), [true, false]);
        assert_logs!(group.send(setAdminCall { account, admin: true }), group.address => AdminSet { account, admin: true });
        assert!(is_admin(&group, account));
        member.send(group.address, addMembersCall { accounts: vec![someone()] });

        group.send(setAdminCall { account, admin: false });
        assert!(!is_admin(&group, account) && group.admits(account));
        group.refuses(account, addMembersCall { accounts: vec![] }, NotOwner { caller: account, owner });
    }
}

#[test]
fn only_a_member_who_is_not_the_owner_can_be_set() {
    let (group, guest) = (Group::new(UserDefined), someone());
    let owner = group.owner.address;
    group.lend(&group.owner, guest, "/", ALL);
    for admin in [true, false] {
        group.refuses(owner, setAdminCall { account: owner, admin }, OwnerIsAdmin { owner });
        group.refuses(owner, setAdminCall { account: guest, admin }, NotMember { account: guest });
    }
}

#[test]
fn an_admin_changes_members_grants_teams_and_delegations_and_holds_no_right() {
    let (group, guest) = (Group::new(UserDefined), someone());
    let (admin, member) = (group.admin(), someone());
    assert_eq!(group.rights(admin.address, "/"), 0);
    group.lend(&group.owner, guest, "/", READ);
    let changes = calls![
        addMembersCall { accounts: vec![member] },
        setRightsCall::from((vec![member], "/a".into(), READ, NEVER)),
        createTeamCall { team: 1, name: "One".into() },
        updateTeamCall { team: 1, name: "First".into(), leads: 1 },
        addToTeamCall { team: 1, accounts: vec![member] },
        setTeamRightsCall::from((1, "/a".into(), WRITE, NEVER)),
        revokeDelegationCall { temporary: guest },
    ];
    admin.send(group.address, multicallCall { calls: changes });
    assert_eq!((group.rights(member, "/a"), group.admits(guest)), (READ | WRITE, false));
    admin.send(group.address, removeMembersCall { accounts: vec![member] });
    assert!(!group.admits(member));

    let anonymous = Group::new(Anonymous);
    let admin = anonymous.admin();
    admin.send(anonymous.address, setSharedRightsCall::from(("/".into(), READ, NEVER)));
    assert_eq!(anonymous.rights(admin.address, "/"), READ);
}

#[test]
fn an_admin_cannot_do_what_is_the_owners_alone() {
    let group = Group::new(OwnerDefined);
    let (caller, other, owner) = (group.admin().address, group.admin().address, group.owner.address);
    let not_owner = || NotOwner { caller, owner };
    group.refuses(caller, setAdminCall { account: other, admin: false }, not_owner());
    group.refuses(caller, transferOwnershipCall { newOwner: caller }, not_owner());
    group.refuses(caller, setSignInLimitCall { limit: 1 }, not_owner());
    group.refuses(caller, updateAuthorityCall { target: net().store, newAuthority: caller }, not_owner());
    group.refuses(caller, removeMembersCall { accounts: vec![owner] }, OwnerMustStay { owner });
    for admin in [other, caller] {
        group.refuses(
            caller,
            removeMembersCall { accounts: vec![admin] },
            CannotRemoveAdmin { caller, admin },
        );
    }
}

#[test]
fn being_an_admin_ends_with_the_membership_and_with_owning() {
    let group = Group::new(OwnerDefined);
    let (removed, leaver, heir) = (group.admin(), group.admin(), group.admin());
    group.remove(&[removed.address]);
    leaver.send(group.address, leaveCall {});
    group.add(&[removed.address, leaver.address]);
    assert!(!is_admin(&group, removed.address) && !is_admin(&group, leaver.address));

    group.hand_over(&heir);
    assert!(!is_admin(&group, group.owner.address));
    heir.send(group.address, transferOwnershipCall { newOwner: leaver.address });
    leaver.send(group.address, acceptOwnershipCall {});
    assert!(!is_admin(&group, heir.address));
}
