//! Every operation can run in a task of its own, which the compiler checks only where one is spawned.

use alloy::primitives::{Address, Bytes, Selector};
use roster_client::{Change, GroupType, Groups, Health, Result, Work};

use crate::world::*;

#[tokio::test]
async fn operations_run_in_spawned_tasks() {
    let (world, group) = World::with_group().await;
    let (client, store, owner) = (world.client.clone(), world.store.clone(), world.client.address().unwrap());
    let task = tokio::spawn(async move {
        store.create_group("Other", GroupType::Public).await?;
        assert_eq!(store.groups(Groups::All).await?.len(), 2);
        assert!(Health::of(&client, store.address()).await?.works());
        assert!(client.keep_alive_unsent(store.address()).await?.is_empty());

        let (team, _) = group.create_team("Editors").await?;
        let changes = [Change::AddToTeam { team: team.number, accounts: vec![owner] }];
        group.rehearse(owner, &changes).await?;
        group.apply_in_parts(&changes, drop).await?;
        assert_eq!((group.team_members(1).await?, group.admins().await?), (vec![owner], vec![]));
        assert!(group.can_call(owner, Address::ZERO, Selector::ZERO).await?);

        let batch = group.request_batch(&changes, "test", 600).await?;
        let signature: Bytes = client.sign_batch(&batch).await?;
        store.review_batch_for(&batch, owner).await?;
        store.simulate_batch(&batch, owner, signature.clone()).await?;
        store.approve_batch(&batch, owner, signature).await?;

        let session = group.request(Work::read(path("/a"), Default::default()), "test", 600).await?;
        let signature = client.sign_request(&session).await?;
        store.review_for(&session, owner).await?;
        store.simulate_approval(&session, owner, signature.clone()).await?;
        store.approve(&session, owner, signature).await?;
        Result::<()>::Ok(())
    });
    task.await.unwrap().unwrap();
}
