//! Teams, admins and pruning in spreadsheets, and guesses that would grant too much.

use alloy::primitives::Address;
use roster_client::{
    Change, Deployer, Group, GroupType, NEVER, Resource, Result, Unsent,
    keys::DEV_ACCOUNT,
    rights::{CALL, READ, WRITE},
    sheet::{Plan, ReadOptions, Sheet},
};

use crate::{
    sheets::{A, B, exported},
    support::group_of_version,
    world::*,
};

async fn plan(group: &Group, file: &str, prune: bool) -> Result<Plan> {
    let (state, now) = (synced(group).await.state()?, group.client().now().await?);
    let sheet = Sheet::read(file.as_bytes(), &ReadOptions::default())?;
    if prune { sheet.plan_pruning(&state, now) } else { sheet.plan(&state, now) }
}

async fn import(group: &Group, file: &str, prune: bool) -> usize {
    let mut sent = 0;
    plan(group, file, prune).await.unwrap().apply(group, |_| sent += 1).await.unwrap();
    sent
}

fn organisation() -> String {
    format!(
        "address,path,rights,in team,led by,group admin
{A},,,\"Design, Leads\",,yes
{B},/own,read,design,,
team:Design,/design,\"read,write\",,Leads,
everyone,/handbook,read,,,"
    )
}

#[tokio::test]
async fn an_organisation_is_imported_in_one_transaction() {
    let (_world, group) = World::with_group().await;
    let (a, b): (Address, Address) = (A.parse().unwrap(), B.parse().unwrap());
    let planned = plan(&group, &organisation(), false).await.unwrap();
    assert_eq!(
        planned.summary(),
        "2 new members, 3 grants, 1 new admin, 2 new teams, 3 additions to teams and 1 change of leads"
    );
    assert!(planned.to_string().contains("\ngrant   team:Design  read,write on /design\n"), "{planned}");
    assert_eq!((planned.to_string().lines().count(), planned.removals()), (12, 0));

    let [data] = &planned.calls()[..] else { panic!("one transaction") };
    group.client().send_unsent(&Unsent::new(group.address(), data.clone())).await.unwrap();
    assert_eq!((group.admins().await.unwrap(), group.teams_of(a).await.unwrap()), (vec![a], vec![1, 2]));
    assert_eq!(group.team(1).await.unwrap().leads, 2);
    for (file, rights) in [("/design/a", READ | WRITE), ("/handbook", READ), ("/own", READ), ("/", 0)] {
        assert_eq!(group.rights_of(b, &path(file)).await.unwrap(), rights, "{file}");
    }
    assert_eq!(import(&group, &organisation(), true).await, 0);
}

#[tokio::test]
async fn an_import_that_is_refused_does_nothing_however_large() {
    let (world, group) = World::with_group().await;
    let admin = key(7).address();
    group
        .apply(&[Change::AddMembers(vec![admin]), Change::SetAdmin { account: admin, admin: true }])
        .await
        .unwrap();
    let (as_admin, before) = (group.with_client(&funded(&world.client, 7).await), exported(&group).await);
    for others in [0, 1_000] {
        let file = organisation()
            + &accounts(others).iter().map(|account| format!("\n{account}")).collect::<String>();
        let planned = plan(&group, &file, false).await.unwrap();
        assert_eq!(planned.transactions() > 1, others > 0);
        assert_eq!(planned.apply(&as_admin, drop).await.unwrap_err().code(), "reverted");
        assert_eq!(exported(&group).await, before);
    }
}

#[tokio::test]
async fn pruning_makes_the_group_what_the_file_says() {
    let (_world, group) = World::with_group().await;
    import(&group, &organisation(), false).await;
    let file = format!("address,path,rights,in team\n{B},,,Leads\nteam:Leads,/leads,read,");
    assert_eq!(plan(&group, &file, false).await.unwrap().removals(), 0);
    let pruning = plan(&group, &file, true).await.unwrap();
    assert_eq!(pruning.removals(), 7);
    assert!(
        pruning.summary().starts_with("1 grant, ") && pruning.summary().ends_with(" and 3 revoked grants")
    );
    assert_eq!(import(&group, &file, true).await, 1);
    let expected = format!(
        "address,path,rights,expiry,in team,led by,group admin
team:Design,,,,,,
team:Leads,,,,,,
{DEV_ACCOUNT},,,,,,
{B},,,,team:Leads,,
team:Leads,/leads,read,,,,
"
    );
    assert_eq!(exported(&group).await, expected);
    assert!(plan(&group, "address,path,rights\n", true).await.unwrap_err().to_string().contains("no rows"));
}

#[tokio::test]
async fn an_export_is_a_fixed_point_and_a_copy_whatever_the_teams_are_called() {
    let world = World::new().await;
    let (source, copy) =
        (world.group(GroupType::OwnerDefined).await, world.group(GroupType::OwnerDefined).await);
    let names = [
        "Same",
        "same",
        "Same",
        "a, b; c",
        "=1+1;=2",
        "#2",
        "#1:Same",
        "everyone",
        "none",
        "팀 \"é\"",
        "team:x",
        A,
    ];
    let mut changes =
        vec![Change::AddMembers(accounts(3)), Change::SetAdmin { account: accounts(1)[0], admin: true }];
    for (team, name) in (1..).zip(names.map(str::to_owned)) {
        changes.extend([
            Change::CreateTeam { team, name: name.clone() },
            Change::UpdateTeam { team, name, leads: team - 1 },
            Change::AddToTeam { team, accounts: accounts(u32::from(team) % 4) },
            Change::GrantTeam {
                team: team - 1,
                path: path(&format!("/calls/{team}")),
                rights: CALL,
                expires_at: NEVER,
            },
        ]);
    }
    source.apply(&changes).await.unwrap();
    let csv = exported(&source).await;
    assert_eq!(import(&source, &csv, true).await, 0, "{csv}");
    assert_eq!(import(&copy, &csv, false).await, 1);
    assert_eq!(exported(&copy).await, csv);

    // Another client's spellings are kept where they are already on chain.
    let strange = [
        Change::Grant {
            members: accounts(1),
            path: Resource::exact("/cafe\u{301}").unwrap(),
            rights: READ,
            expires_at: NEVER,
        },
        Change::UpdateTeam { team: 4, name: " padded\u{200b} ".into(), leads: 0 },
        Change::UpdateTeam { team: 5, name: " ".into(), leads: 0 },
    ];
    source.apply(&strange).await.unwrap();
    assert_eq!(import(&source, &exported(&source).await, true).await, 0);
    assert_eq!(
        import(&source, &csv.replace("team:a, b; c", "team:#4").replace("team:=1+1;'=2", "team:#5"), true)
            .await,
        1
    );
}

#[tokio::test]
async fn a_version_1_group_moves_to_a_new_one_and_says_why_it_has_no_teams() {
    let (world, old) = group_of_version(1).await;
    assert_eq!(import(&old, &format!("{A},/a,read,2099-01-01\n{B},/b,bit31"), false).await, 3);
    let error = plan(&old, &organisation(), false).await.unwrap_err().to_string();
    assert_eq!(error.matches("version 1").count(), 4, "{error}");

    let store = Deployer::new(&world.client).deploy().await.unwrap();
    let (new, csv) =
        (store.create_group("New", GroupType::UserDefined).await.unwrap().0, exported(&old).await);
    assert_eq!((import(&new, &csv, false).await, new.version().await.unwrap()), (1, 2));
    assert_eq!(exported(&new).await, csv);
    assert_eq!(import(&old, A, true).await, 2);
    assert_eq!(old.members().await.unwrap().len(), 2);
}

#[tokio::test]
async fn a_staff_lists_team_and_admin_columns_give_nothing_unless_the_file_has_teams() {
    let (_world, group) = World::with_group().await;
    let staff = format!("Team: Sales\naddress,path,rights,Team,is_admin\n{A},/a,read,Sales,yes");
    assert_eq!(
        plan(&group, &staff, false).await.unwrap(),
        plan(&group, &format!("{A},/a,read"), false).await.unwrap()
    );
    let notes = Sheet::read(staff.as_bytes(), &ReadOptions::default()).unwrap().notes().join(" ");
    assert!(notes.contains("\"in team\"") && notes.contains("\"group admin\""), "{notes}");

    let with_teams = plan(&group, &format!("{staff}\nteam:Sales,/sales,read"), false).await.unwrap();
    assert_eq!((with_teams.new_admins.len(), with_teams.added_to_teams.len()), (1, 1));
    assert_eq!(plan(&group, "team:Sales;/sales;read", false).await.unwrap().team_grants.len(), 1);
}

#[tokio::test]
async fn each_mistake_about_teams_is_named() {
    let (world, group) = World::with_group().await;
    let many: String = (0..64).map(|number| format!("team:{number}\n")).collect();
    let rows = [
        ("team:".to_owned(), "name is missing"),
        ("Design,/a,read".to_owned(), "team:NAME"),
        ("team:#9".to_owned(), "not a team of this group"),
        ("team:Everyone,/a,read".to_owned(), "without team:"),
        (format!("team:{}", "x".repeat(65)), "64 bytes"),
        (many, "more than the 63"),
        ("team:A,,,,Laeds".to_owned(), "not a team of this group"),
        ("team:A,,,,A\nteam:a,,,,none".to_owned(), "other leads"),
        ("team:A,,,B".to_owned(), "only an address"),
        ("team:A\nteam:#1:B".to_owned(), "team 1 is called A"),
        ("team:A,/a,read\nteam:A,/a,write".to_owned(), "line 2 gives team:A"),
        (format!("{A},,,,A"), "only a team has leads"),
        (format!("{A},,,,,x"), "yes or no"),
        (format!("{A},,,,,yes\n{A},,,,,no"), "line 2 says otherwise"),
        (format!("{A},,,\"A\nteam:B,/a,none,"), "quote is not closed"),
    ];
    for (rows, cause) in rows {
        let file = format!("address,path,rights,in team,led by,group admin\n{rows}");
        let error = plan(&group, &file, false).await.unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let anonymous = world.group(GroupType::Anonymous).await;
    assert!(plan(&anonymous, "team:A,/a,read", false).await.unwrap_err().to_string().contains("have teams"));
}

#[tokio::test]
async fn columns_are_guessed_only_when_they_cannot_be_anything_else() {
    let (_world, group) = World::with_group().await;
    let files = [
        (format!("{A},payroll,42161"), "may be a name"),
        (format!("{A},payroll,1"), "may be a name"),
        (format!("{A};Ann;all"), "may be a name"),
        (format!("{A},Ann/Bo,read"), "may be a name"),
        (format!("{A},/docs,read\n{B},treasury,1"), "may be a name"),
        (format!("{A},/payroll,42161"), "may be a chain"),
        (format!("{A},/payroll,0xa4b1"), "may be a chain"),
        (format!("{A},/docs,Read all"), "stands alone"),
        (format!("Adresse,Ordner,Rechte\n{A},/docs,read"), "\"Adresse\""),
        (format!("Name,Adresse\nAnn,{A}"), "\"Name, Adresse\""),
        (format!("Token address,Balance\n{A},1"), "\"Token address\""),
        (format!("Owner address,Signer address\n{A},{B}"), "same column"),
        (format!("arb1:{A}"), "Arbitrum One"),
        (format!("address\nmoon:{A}"), "chain that is not known"),
    ];
    for (file, cause) in files {
        let error = plan(&group, &file, false).await.unwrap_err().to_string();
        assert!(error.contains(cause), "{file}: {error}");
    }

    let one_member = plan(&group, A, false).await.unwrap();
    for file in [
        format!("\"HolderAddress\",\"Balance\",\"PendingBalanceUpdate\"\n\"{A}\",\"1,000\",\"No\""),
        format!("Holder,Holder address,Email address\nAnn,{A},ann@example.com"),
        format!("member,Safe address\n{A},{B}"),
        format!("address,name,chainId\n{A},payroll,42161"),
        format!("eip155:412346:{A}"),
        format!("member\nethereum:{A}@412346"),
    ] {
        assert_eq!(plan(&group, &file, false).await.unwrap(), one_member, "{file}");
    }
}
