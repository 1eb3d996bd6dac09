use super::prelude::*;

fn teams_of(group: &Group, account: Address) -> u64 {
    group.view(teamsOfCall { account }).to()
}

fn team_of(group: &Group, team: u8) -> (String, u8) {
    group.view(teamOfCall { team }).into()
}

#[test]
fn teams_are_numbered_in_turn_up_to_63() {
    let group = Group::new(OwnerDefined);
    let (owner, member) = (group.owner.address, group.member(&[]).address);
    let create = |team| createTeamCall { team, name: format!("Team {team}") };
    for team in [0, 2] {
        group.refuses(owner, create(team), WrongTeamNumber { team, next: 1 });
    }
    assert_logs!(group.send(create(1)), group.address => TeamSet { team: 1, name: "Team 1".into(), leads: 0 });
    group.refuses(owner, create(1), WrongTeamNumber { team: 1, next: 2 });

    group.send(multicallCall { calls: (2..=63).flat_map(|team| calls![create(team)]).collect() });
    assert_eq!((group.view(teamCountCall {}), team_of(&group, 63)), (63, ("Team 63".into(), 0)));
    group.refuses(owner, create(64), TooManyTeams {});
    group.send(addToTeamCall { team: 63, accounts: vec![member] });
    group.grant_team(63, "/last", READ | 8);
    assert_eq!((teams_of(&group, member), group.rights(member, "/last")), (1 << 63 | 1, READ | 8));
    assert_eq!(group.view(nameCall {}), "Research team");
}

#[test]
fn a_team_is_named_like_a_group_and_can_be_renamed() {
    let group = Group::new(UserDefined);
    let (owner, team) = (group.owner.address, group.team(&"x".repeat(64), &[]));
    for name in [String::new(), "x".repeat(65), "a\nb".into()] {
        let error = || InvalidName { length: U256::from(name.len()) };
        group.refuses(owner, createTeamCall { team: 2, name: name.clone() }, error());
        group.refuses(owner, updateTeamCall { team, name: name.clone(), leads: 0 }, error());
    }
    assert_logs!(
        group.send(updateTeamCall { team, name: "편집".into(), leads: team }),
        group.address => TeamSet { team, name: "편집".into(), leads: team },
    );
    assert_eq!(team_of(&group, team), ("편집".into(), team));
}

#[test]
fn teams_are_only_for_types_that_tell_members_apart() {
    for group_type in [Public, Anonymous] {
        let group = Group::new(group_type);
        let (owner, error) = (group.owner.address, || WrongGroupType { groupType: group_type as u8 });
        group.refuses(owner, createTeamCall { team: 1, name: "One".into() }, error());
        group.refuses(owner, updateTeamCall { team: 1, name: "One".into(), leads: 0 }, error());
        group.refuses(owner, addToTeamCall { team: 1, accounts: vec![] }, error());
        group.refuses(owner, removeFromTeamCall { team: 1, accounts: vec![] }, error());
        group.refuses(owner, setTeamRightsCall::from((EVERYONE, "/".into(), READ, NEVER)), error());
        assert_eq!((group.view(teamCountCall {}), teams_of(&group, owner)), (0, 1));
    }
}

#[test]
fn team_zero_takes_only_grants_and_an_unknown_team_nothing() {
    let group = Group::new(OwnerDefined);
    let (owner, known) = (group.owner.address, group.team("One", &[]));
    assert_eq!(team_of(&group, EVERYONE), (String::new(), 0));
    group.refuses(owner, updateTeamCall { team: EVERYONE, name: "All".into(), leads: 0 }, TeamIsEveryone {});
    group.refuses(owner, addToTeamCall { team: EVERYONE, accounts: vec![owner] }, TeamIsEveryone {});
    group.refuses(owner, removeFromTeamCall { team: EVERYONE, accounts: vec![owner] }, TeamIsEveryone {});
    for team in [2, 64, 65, 255] {
        let error = || UnknownTeam { team };
        group.refuses(owner, teamOfCall { team }, error());
        group.refuses(owner, teamGrantOfCall { team, resource: "/".into() }, error());
        group.refuses(owner, setTeamRightsCall::from((team, "/".into(), READ, NEVER)), error());
        group.refuses(owner, addToTeamCall { team, accounts: vec![] }, error());
        group.refuses(owner, removeFromTeamCall { team, accounts: vec![] }, error());
        group.refuses(owner, updateTeamCall { team, name: "Other".into(), leads: 0 }, error());
        group.refuses(owner, updateTeamCall { team: known, name: "One".into(), leads: team }, error());
    }
}

#[test]
fn only_members_join_and_a_repeat_does_nothing() {
    let (group, guest) = (Group::new(UserDefined), someone());
    let (account, team) = (group.member(&[]).address, group.team("One", &[]));
    group.lend(&group.owner, guest, "/", READ);
    group.refuses(
        group.owner.address,
        addToTeamCall { team, accounts: vec![account, guest] },
        NotMember { account: guest },
    );

    let accounts = vec![account, account];
    assert_logs!(group.send(addToTeamCall { team, accounts }), group.address => TeamMemberAdded { team, account });
    assert_eq!([account, guest].map(|it| teams_of(&group, it)), [0b11, 0]);
    assert_logs!(
        group.send(removeFromTeamCall { team, accounts: vec![guest, account, account, Address::ZERO] }),
        group.address => TeamMemberRemoved { team, account },
    );
    assert_eq!(teams_of(&group, account), 1);
}

#[test]
fn the_end_of_a_membership_ends_its_teams_for_good() {
    let group = Group::new(OwnerDefined);
    let account = group.member(&[]).address;
    group.grant_team(group.team("One", &[account]), "/", READ);
    assert_logs!(group.remove(&[account]), group.address => MemberRemoved { account });
    group.add(&[account]);
    assert_eq!((teams_of(&group, account), group.rights(account, "/")), (1, 0));
}

#[test]
fn leads_fill_and_empty_their_team_and_do_nothing_else() {
    let group = Group::new(UserDefined);
    let (lead, member, key) = (group.member(&[("/", ALL)]), group.member(&[]).address, someone());
    let (leads, team) = (group.team("Leads", &[lead.address]), group.team("Staff", &[]));
    let refusal = |caller| NotOwner { caller, owner: group.owner.address };
    let join = |team| addToTeamCall { team, accounts: vec![member] };
    // 0 is nobody, although every member is in team 0.
    group.refuses(lead.address, join(team), refusal(lead.address));

    group.send(updateTeamCall { team, name: "Staff".into(), leads });
    lead.send(group.address, join(team));
    assert_eq!(teams_of(&group, member), 0b101);
    group.lend(&lead, key, "/", ALL);
    for caller in [member, key] {
        group.refuses(caller, removeFromTeamCall { team, accounts: vec![member] }, refusal(caller));
    }
    let caller = lead.address;
    group.refuses(caller, join(leads), refusal(caller));
    group.refuses(caller, updateTeamCall { team, name: "Mine".into(), leads }, refusal(caller));
    group.refuses(caller, setTeamRightsCall::from((team, "/".into(), READ, NEVER)), refusal(caller));
    group.refuses(caller, addMembersCall { accounts: vec![key] }, refusal(caller));
    lead.send(group.address, removeFromTeamCall { team, accounts: vec![member] });
    assert_eq!(teams_of(&group, member), 1);

    group.send(removeFromTeamCall { team: leads, accounts: vec![caller] });
    group.refuses(caller, join(team), refusal(caller));
}
