use roster_client::Receipt;
use roster_contracts::interface::{IGroupStore, ISessionAuth};

use super::{prelude::*, sessions::Scene};

fn last_change(group: &Group) -> (u64, u64) {
    group.view(lastChangeCall {}).into()
}

/// Asserts that the receipt's last log from the group is its one `Changed`, and continues the trail from `before`.
#[track_caller]
fn assert_continues(group: &Group, before: (u64, u64), actor: Address, receipt: &Receipt) {
    let own = Vec::from_iter(receipt.logs.iter().filter(|log| log.address == group.address));
    let changed = Changed { actor, previousBlock: before.0, eventCount: before.1 + own.len() as u64 };
    assert_eq!(own.last().unwrap().data, changed.encode_log_data());
    assert_eq!(receipt.events::<Changed>().len(), 1);
    assert_eq!(last_change(group), (receipt.block, changed.eventCount));
}

#[test]
fn all_three_contracts_are_version_2() {
    assert_eq!(Group::new(Public).view(versionCall {}), 2);
    assert_eq!(net().view(net().store, IGroupStore::versionCall {}), 2);
    assert_eq!(net().view(net().auth, ISessionAuth::versionCall {}), 2);
}

#[test]
fn the_trail_begins_with_the_owner() {
    let group = Group::new(Public);
    assert_continues(&group, (0, 0), group.owner.address, &group.creation);
    assert_eq!(last_change(&group).1, 3);
}

#[test]
fn every_way_to_change_a_group_ends_with_one_changed_that_names_who_acted() {
    let (scene, net, heir) = (Scene::new(), net(), net().user());
    let (group, owner, signer) = (&scene.group, scene.group.owner.address, scene.phone.address());
    let read = || recordWorkCall::from(("/docs".into(), WRITE, B256::ZERO, ANY_CONTENT));
    let batch = net.batch_approval(&group.batch(&scene.site, calls![read(), read()]), &scene.phone);
    let changes: [(Address, &dyn Fn() -> Receipt); 5] = [
        (owner, &|| group.add(&[someone(), someone(), owner])),
        (owner, &|| {
            group.send(multicallCall {
                calls: calls![read(), transferOwnershipCall { newOwner: heir.address }],
            })
        }),
        (signer, &|| scene.site.send(net.auth, scene.approval())),
        (signer, &|| scene.site.send(net.auth, batch.clone())),
        (heir.address, &|| {
            heir.send(group.address, multicallCall { calls: calls![acceptOwnershipCall {}, read()] })
        }),
    ];
    for (actor, change) in changes {
        assert_continues(group, last_change(group), actor, &change());
    }
}

#[test]
fn a_call_that_logs_nothing_leaves_no_trail() {
    let group = Group::new(Public);
    let before = last_change(&group);
    assert_logs!(group.add(&[group.owner.address]));
    assert_logs!(group.send(multicallCall { calls: calls![revokeDelegationCall { temporary: someone() }] }));
    assert_eq!(last_change(&group), before);
}
