//! A group's whole life through the seeded proxy. ROSTER_PROXY_SEEDS sets how many seeds, or which.

use alloy::primitives::{B256, U64};
use futures::future::{join_all, try_join_all};
use roster_client::{
    Change, Client, Deployer, GroupType, Groups, Health, NEVER, Result, Work, keys,
    rights::{READ, WRITE},
};
use roster_devnode::{Config, Node};
use roster_proxy::{Behaviour, Fault, Proxy};
use serde_json::json;

use crate::world::*;

/// All that the journey was told along the way.
async fn journey(client: &Client) -> Result<Vec<String>> {
    let (mut told, [ada, bob, browser]) = (Vec::new(), [1, 2, 3].map(|number| key(number).address()));
    let store = Deployer::new(client).deploy().await?;
    told.push(format!("{:?} {}", store.deployment(), Health::of(client, store.address()).await?.works()));
    let (group, _) = store.create_group("Lab", GroupType::UserDefined).await?;
    let group = store.group(group.address()).await?;

    group.add_members(&[ada, bob]).await?;
    let (team, _) = group.create_team("Editors").await?;
    let in_a_day = client.now().await? + DAY;
    let changes = [
        Change::AddToTeam { team: team.number, accounts: vec![ada, bob] },
        Change::GrantTeam {
            team: team.number,
            path: path("/docs"),
            rights: READ | WRITE,
            expires_at: in_a_day,
        },
        Change::SetSignInLimit(3_600),
    ];
    group.apply(&changes).await?;
    let (invitation, _) = group.invite(&path("/docs"), READ, NEVER).await?;
    told.push(group.rights_of(invitation.key.address(), &path("/docs/a")).await?.to_string());

    let expires_at = client.now().await? + 3_600;
    let sign_in = [Change::SignIn { key: browser, path: path("/"), rights: WRITE, expires_at }];
    let request = group.request_batch(&sign_in, "test", 3_600).await?;
    store.review_batch_for(&request, ada).await?;
    store.approve_batch(&request, ada, request.sign(&key(1))).await?;
    let upload = async |number: u8| {
        let work = Work::write(path(&format!("/docs/{number}")), B256::repeat_byte(number), B256::ZERO);
        let request = group.request(work, "test", 1_800).await?;
        store.simulate_approval(&request, browser, request.sign(&key(3))).await?;
        store.approve(&request, browser, request.sign(&key(3))).await?;
        Result::<String>::Ok(group.content_of(&path(&format!("/docs/{number}"))).await?.to_string())
    };
    told.extend(try_join_all((1..=4).map(upload)).await?);

    group.remove_members(&[ada]).await?;
    told.push(upload(5).await.unwrap_err().to_string());
    let now = client.present().await?;
    for (at, account) in [(now, browser), (now, ada), (now, bob), (now.later_by(2 * DAY), bob)] {
        told.push(group.rights_at(at, account, &path("/docs/1")).await?.to_string());
    }
    // The count of events would show a transaction that took effect twice, even one that changes nothing else.
    told.push(format!("{:?}", (store.groups(Groups::All).await?, group.teams().await?)));
    told.push(group.last_change().await?.event_count.to_string());
    Ok(told)
}

async fn through_proxy(behaviour: Behaviour, config: Config) -> (Result<Vec<String>>, u64) {
    let node = Node::start(config).await.unwrap();
    let proxy = Proxy::start(&node.url(), behaviour).unwrap();
    let told = journey(&connect(&proxy.url()).await).await;
    let direct = connect(&node.url()).await;
    let sent: U64 =
        direct.request("eth_getTransactionCount", json!([keys::DEV_ACCOUNT, "latest"])).await.unwrap();
    (told, sent.to())
}

#[tokio::test(flavor = "multi_thread")]
async fn every_seed_ends_as_on_a_perfect_node() {
    let (expected, transactions) = through_proxy(Behaviour::default(), Config::default()).await;
    let expected = expected.unwrap();
    assert_eq!(expected[7..11], ["0", "0", "3", "0"]);

    let seeds: Vec<u64> = roster_proxy::seeds(4).collect();
    for seeds in seeds.chunks(4) {
        let run = async |&seed: &u64| {
            let config = Config::default().with_l1_price(u128::from(seed % 2) * 50_000_000_000);
            let (told, sent) =
                through_proxy(Behaviour::hosted(seed).with(Fault::SwallowTransaction, 0.1), config).await;
            assert_eq!(told.unwrap_or_else(|error| panic!("seed {seed}: {error}")), expected, "seed {seed}");
            // An empty transaction may have brought the chain to the present for the sign-in.
            assert!((transactions..=transactions + 1).contains(&sent), "seed {seed} sent {sent}");
        };
        join_all(seeds.iter().map(run)).await;
    }
}
