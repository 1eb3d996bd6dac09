//! Changes as values: their calldata, their words, and how they are cut to fit transactions.

use alloy::{
    primitives::{Address, B256},
    sol_types::SolCall,
};
use proptest::{collection::vec, prelude::*, test_runner::RngSeed};
use roster_client::{
    Change, GroupType, NEVER, Resource, Work,
    rights::{READ, WRITE},
    split, split_within,
};
use roster_contracts::interface::{IRosterErrors::NotMember, IUserGroup};

use crate::world::*;

fn one_of_each() -> Vec<Change> {
    let (account, path, rights, expires_at) = (key(1).address(), path("/docs/\u{202e}é"), 5, 1_900_000_000);
    vec![
        Change::AddMembers(accounts(2)),
        Change::RemoveMembers(accounts(2)),
        Change::Leave,
        Change::TransferOwnership(Some(account)),
        Change::TransferOwnership(None),
        Change::AcceptOwnership,
        Change::Grant { members: accounts(2), path: path.clone(), rights, expires_at },
        Change::GrantShared { path: path.clone(), rights, expires_at },
        Change::GrantTeam { team: 3, path: path.clone(), rights, expires_at },
        Change::Delegate { guest: account, path: path.clone(), rights, expires_at },
        Change::SignIn { key: account, path: path.clone(), rights, expires_at },
        Change::Revoke(account),
        Change::SetAdmin { account, admin: true },
        Change::CreateTeam { team: 3, name: "\u{1b}[2J".to_owned() },
        Change::UpdateTeam { team: 3, name: "B".to_owned(), leads: 2 },
        Change::AddToTeam { team: 3, accounts: accounts(2) },
        Change::RemoveFromTeam { team: 3, accounts: accounts(2) },
        Change::SetSignInLimit(60),
        Change::UpdateAuthority { target: account, new_authority: Address::repeat_byte(9) },
        Change::Record(Work::write(path, B256::repeat_byte(1), B256::repeat_byte(2))),
    ]
}

#[test]
fn a_change_is_read_back_from_its_calldata_and_from_nothing_else() {
    for change in one_of_each() {
        let calldata = change.calldata();
        assert_eq!(Change::decode(&calldata), Ok(change));
        assert!(Change::decode(&[&calldata[..], &[0]].concat()).is_err());
        assert!(Change::decode(&calldata[..calldata.len() - 1]).is_err());
    }
    let others = [
        Vec::new(),
        IUserGroup::ownerCall {}.abi_encode(),
        IUserGroup::multicallCall { calls: vec![Change::Leave.calldata()] }.abi_encode(),
        IUserGroup::setSharedRightsCall::from(("/a/../b".to_owned(), 1, 0)).abi_encode(),
    ];
    for calldata in others {
        assert!(Change::decode(&calldata).is_err());
    }
}

#[test]
fn each_change_has_words_of_its_own_that_cannot_steer_a_terminal() {
    let sentences: std::collections::BTreeSet<_> = one_of_each().iter().map(Change::to_string).collect();
    assert_eq!(sentences.len(), one_of_each().len());
    assert!(!sentences.iter().any(|sentence| sentence.contains(['\u{1b}', '\u{202e}'])));
    let grant = Change::GrantTeam { team: 0, path: path("/docs"), rights: READ | WRITE, expires_at: NEVER };
    assert_eq!(grant.to_string(), "grant everyone read,write on /docs, with no end");
}

fn singly(changes: &[Change]) -> Vec<Change> {
    let each = |change: &Change| match change {
        Change::AddMembers(accounts) => accounts.iter().map(|&it| Change::AddMembers(vec![it])).collect(),
        other => vec![other.clone()],
    };
    changes.iter().flat_map(each).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn parts_keep_the_order_and_the_limits(sizes in vec((any::<bool>(), 1..1_000u32), 0..200), gas in 1_000_000..40_000_000u64) {
        let change = |&(is_work, size): &(bool, u32)| match is_work {
            true => Change::Record(Work::read(path(&"a".repeat(size as usize)), B256::ZERO)),
            false => Change::AddMembers(vec![Address::with_last_byte(size as u8); (size * size / 1_000 + 1) as usize]),
        };
        let changes: Vec<_> = sizes.iter().map(change).collect();
        let parts = split_within(&changes, gas);
        prop_assert!(singly(&parts.concat()) == singly(&changes));
        for part in parts {
            let calls = part.iter().map(Change::calldata).collect();
            let bytes = IUserGroup::multicallCall { calls }.abi_encode().len();
            prop_assert!(!part.is_empty() && bytes <= 90_000);
            prop_assert!(part.iter().map(Change::gas).sum::<u64>() <= gas.min(32_000_000));
        }
    }
}

#[tokio::test]
async fn changes_happen_together_or_not_at_all() {
    let (_world, group) = World::with_group().await;
    let grant = |members| Change::Grant { members, path: path("/"), rights: READ, expires_at: NEVER };
    let error = group.apply(&[Change::AddMembers(accounts(2)), grant(accounts(3))]).await.unwrap_err();
    assert!(error.refusal::<NotMember>().is_some());
    assert_eq!(group.members().await.unwrap().len(), 1);
    assert_eq!(group.apply(&[]).await.unwrap_err().code(), "bad_input");

    group.apply(&[Change::AddMembers(accounts(3)), grant(accounts(3))]).await.unwrap();
    assert!(group.check(accounts(3)[2], &path("/a"), READ).await.unwrap());
}

#[tokio::test]
async fn an_account_without_a_key_prepares_what_another_wallet_sends() {
    let world = World::new().await;
    let (safe, wallet) = (key(1).address(), funded(&world.client, 1).await);
    let store = world.store.with_client(&world.client.with_account(safe));
    assert_eq!(store.create_group("Lab", GroupType::Public).await.unwrap_err().code(), "no_key");

    wallet.send_unsent(&store.group_creation("Lab", GroupType::Public)).await.unwrap();
    let group = store.group_named("Lab", safe).await.unwrap();
    let changes = [Change::AddMembers(accounts(2)), Change::SetSignInLimit(60)];
    group.rehearse(safe, &changes).await.unwrap();
    assert_eq!(group.rehearse(Address::ZERO, &changes).await.unwrap_err().code(), "reverted");
    let [only] = &group.transactions(&changes).await.unwrap()[..] else { panic!("it fits one") };
    assert_eq!(group.members().await.unwrap().len(), 1);
    wallet.send_unsent(only).await.unwrap();
    assert_eq!((group.members().await.unwrap().len(), group.sign_in_limit().await.unwrap()), (3, 60));
}

#[tokio::test]
async fn too_much_for_one_transaction_is_refused_and_goes_in_parts() {
    let (_world, group) = World::with_group().await;
    for count in [900, 3_000] {
        assert_eq!(group.add_members(&accounts(count)).await.unwrap_err().code(), "too_large");
    }
    let (changes, mut sent) = ([Change::AddMembers(accounts(900))], 0);
    group.apply_in_parts(&changes, |_| sent += 1).await.unwrap();
    assert_eq!((sent, split(&changes).len(), group.members().await.unwrap().len()), (2, 2, 901));
}

#[tokio::test]
async fn no_kind_of_change_takes_more_gas_than_is_planned_for_it() {
    let (world, group) = World::with_group().await;
    let (ada, people, expires_at) = (funded(&world.client, 1).await, accounts(40), 1 << 50);
    let deep = |leaf: usize| {
        Resource::exact(&format!("{}/{leaf}", format!("/{}", "x".repeat(31)).repeat(31))).unwrap()
    };
    let paths = [path("/"), path("/docs"), deep(0)];
    let guests = || accounts(60).into_iter().skip(40);
    let mut steps = vec![
        (&world.client, vec![Change::AddMembers([&people[..], &[key(1).address()]].concat())]),
        (&world.client, (1..=20).map(|team| Change::CreateTeam { team, name: "x".repeat(64) }).collect()),
        (&world.client, vec![Change::AddToTeam { team: 1, accounts: people.clone() }]),
        (&world.client, vec![Change::RemoveFromTeam { team: 1, accounts: people.clone() }]),
        (&world.client, vec![Change::AddToTeam { team: 2, accounts: vec![key(1).address()] }]),
    ];
    for path in &paths {
        let team = |team| Change::GrantTeam { team, path: path.clone(), rights: WRITE | 16, expires_at };
        steps.push((
            &world.client,
            vec![Change::Grant { members: people.clone(), path: path.clone(), rights: 16, expires_at }],
        ));
        steps.push((&world.client, (1..=20).map(team).collect()));
    }
    let lend = |guest| Change::Delegate { guest, path: deep(0), rights: WRITE, expires_at };
    let write = |path| Change::Record(Work::write(path, B256::repeat_byte(1), B256::ZERO));
    steps.push((&ada, guests().map(lend).collect()));
    steps.push((&ada, (0..20).map(deep).map(write).collect()));
    steps.push((&ada, (0..40).map(|number| write(path(&number.to_string()))).collect()));
    steps.push((&world.client, vec![Change::RemoveMembers(people.clone())]));

    for (client, changes) in steps {
        let unsent = &group.transactions(&changes).await.unwrap()[0];
        let needed = client.estimate(client.address().unwrap(), unsent).await.unwrap().l2;
        let planned = changes.iter().map(Change::gas).sum::<u64>() + 60_000;
        assert!(needed <= planned, "{needed} over {planned} for {:.60}", changes[0].to_string());
        client.send_unsent(unsent).await.unwrap();
    }
}
