use alloy::primitives::FixedBytes;

use super::prelude::*;

#[test]
fn a_batch_runs_in_order_as_the_caller() {
    let (group, account) = (Group::new(OwnerDefined), someone());
    let calls = calls![
        addMembersCall { accounts: vec![account] },
        setRightsCall::from((vec![account], "/a".into(), READ, NEVER)),
        transferOwnershipCall { newOwner: account },
    ];
    assert_logs!(
        group.send(multicallCall { calls }),
        group.address => MemberAdded { account },
        group.address => RightsSet { account, resource: "/a".into(), rights: READ, expiresAt: NEVER },
        group.address => OwnershipTransferStarted { previousOwner: group.owner.address, newOwner: account },
    );
}

#[test]
fn each_call_is_judged_by_what_the_earlier_ones_left() {
    let group = Group::new(OwnerDefined);
    let (admin, heir, owner) = (group.admin().address, net().user(), group.owner.address);
    let add = || addMembersCall { accounts: vec![admin] };
    group.refuses(
        admin,
        multicallCall { calls: calls![add(), leaveCall {}, add(), leaveCall {}] },
        NotOwner { caller: admin, owner },
    );

    group.send(transferOwnershipCall { newOwner: heir.address });
    let calls = calls![acceptOwnershipCall {}, removeMembersCall { accounts: vec![owner, admin] }];
    heir.send(group.address, multicallCall { calls });
    assert_eq!(group.members(), [heir.address]);
}

#[test]
fn a_batch_holds_only_the_groups_plain_changes() {
    let group = Group::new(Public);
    let (owner, zero) = (group.owner.address, B256::ZERO);
    let idle = calls![revokeDelegationCall { temporary: owner }];
    group.refuses(owner, multicallCall { calls: vec![] }, EmptyBatch {});
    let mut refused = calls![
        initializeCall::from((owner, 0, owner, "Again".into())),
        multicallCall { calls: idle.clone() },
        actForCall { actor: owner, calls: idle.clone(), sessionId: zero },
        recordSessionWorkCall::from((owner, "/".into(), READ, zero, zero, zero)),
        ownerCall {},
    ];
    refused.push([1, 2, 3, 4].into());
    for call in refused {
        let selector = FixedBytes::from_slice(&call[..4]);
        group.refuses(owner, multicallCall { calls: vec![idle[0].clone(), call] }, NotBatchable { selector });
    }
    for cut in [0, 3, 35] {
        group.refuses(
            owner,
            multicallCall { calls: vec![idle[0].slice(..cut), idle[0].clone()] },
            MalformedCalldata {},
        );
    }
}

#[test]
fn only_the_groups_session_auth_acts_for_another() {
    let group = Group::new(Public);
    let owner = group.owner.address;
    let call = actForCall {
        actor: owner,
        calls: calls![addMembersCall { accounts: vec![] }],
        sessionId: B256::ZERO,
    };
    group.refuses(owner, call.clone(), NotSessionAuth { caller: owner });
    let answer = net().rehearse(net().now(), net().auth, group.address, &call.abi_encode());
    assert_eq!(answer, Ok(owner.into_word().into()));
}
