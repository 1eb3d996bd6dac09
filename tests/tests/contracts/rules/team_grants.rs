use super::prelude::*;

#[test]
fn own_grants_and_those_of_all_teams_add_up_along_the_path() {
    let group = Group::new(OwnerDefined);
    let (member, outsider) = (group.member(&[("/docs/q3", 16)]).address, group.member(&[]).address);
    let [one, two, other] = [&[member][..], &[member], &[]].map(|members| group.team("Team", members));
    assert_logs!(
        group.grant_team(one, "/docs", READ),
        group.address => TeamRightsSet { team: one, resource: "/docs".into(), rights: READ, expiresAt: NEVER },
    );
    group.grant_team(two, "/docs/q3", WRITE | 4);
    group.grant_team(other, "/docs", ALL);
    group.grant_team(EVERYONE, "/", 8);

    let paths = ["/docs/q3/plan.md", "/docs", "/docs-private"];
    assert_eq!(paths.map(|path| group.rights(member, path)), [READ | WRITE | 4 | 8 | 16, READ | 8, 8]);
    assert!(
        group.allows(member, "/docs/q3", READ | WRITE | 16) && !group.allows(member, "/docs", READ | WRITE)
    );
    let latecomer = group.member(&[]).address;
    assert_eq!([outsider, latecomer, someone()].map(|account| group.rights(account, "/docs")), [8, 8, 0]);
}

#[test]
fn each_grant_replaces_the_teams_last_one_and_no_other_teams() {
    let (group, later) = (Group::new(OwnerDefined), net().now() + 1000);
    let member = group.member(&[]).address;
    let (team, other) = (group.team("One", &[member]), group.team("Two", &[]));
    let stored = |team| <(u32, u64)>::from(group.view(teamGrantOfCall { team, resource: "/a".into() }));
    group.grant_team(other, "/a", ALL);
    let grants = [
        (ALL, NEVER),
        (READ, NEVER),
        (WRITE, later),
        (CALL, NEVER),
        (4, NEVER),
        (READ | CALL, later),
        (0, NEVER),
    ];
    for (rights, end) in grants {
        group.send(setTeamRightsCall::from((team, "/a".into(), rights, end)));
        assert_eq!((stored(team), stored(other)), ((rights, end), (ALL, NEVER)));
        assert_eq!(group.rights_at(later - 1, member, "/a/b"), rights);
        assert_eq!(group.rights_at(later, member, "/a/b"), if end == NEVER { rights } else { 0 });
    }
}

#[test]
fn a_team_grant_follows_the_rules_of_any_grant() {
    let (group, now) = (Group::new(UserDefined), net().now());
    let (owner, caller) = (group.owner.address, group.member(&[("/", ALL)]).address);
    let grant = |path: &str, end| setTeamRightsCall::from((EVERYONE, path.into(), READ, end));
    group.refuses(caller, grant("/", NEVER), NotOwner { caller, owner });
    group.refuses(owner, grant("/a/", NEVER), InvalidPath { resource: "/a/".into(), fault: 2 });
    let past = ExpiryInPast { expiresAt: now + 9, currentTime: now + 9 };
    net().refuses_at(now + 9, owner, group.address, &grant("/", now + 9).abi_encode(), past);
}

#[test]
fn leaving_a_team_narrows_a_guest_at_once() {
    let (group, guest) = (Group::new(UserDefined), someone());
    let sponsor = group.member(&[("/docs", READ)]);
    let team = group.team("Editors", &[sponsor.address]);
    group.grant_team(team, "/docs", WRITE);
    group.grant_team(EVERYONE, "/", 4);
    group.lend(&sponsor, guest, "/docs", READ | WRITE);
    assert_eq!(group.rights(guest, "/docs"), READ | WRITE);
    group.send(removeFromTeamCall { team, accounts: vec![sponsor.address] });
    assert_eq!(group.rights(guest, "/docs"), READ);
}
