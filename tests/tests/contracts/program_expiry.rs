//! A year after activation the programs stop. Nothing may be lost by that.

use alloy::{primitives::Address, sol_types::SolCall};
use roster_client::{Activation, Program};
use roster_contracts::interface::{IGroupStore::ownerOfCall, IUserGroup::*};
use roster_contracts::{GroupType, eip712, interface::ISessionAuth::sessionOfCall, rights::*};
use roster_tests::{Group, Net};
use serde_json::{Value, json};

#[test]
#[cfg_attr(external_node, ignore = "needs evm_increaseTime")]
fn a_group_whose_program_expired_comes_back_whole() {
    let net = Net::start();
    let group = Group::of(net.user(), GroupType::UserDefined);
    let (member, guest) = (group.member(&[("/docs", READ | WRITE)]), Address::random());
    let session = group.write_session(&group.owner);
    group.lend(&member, guest, "/docs/q3", READ);
    group.send(transferOwnershipCall { newOwner: member.address });
    group.owner.send(net.auth, net.approval(&session, member.key()));
    let everything = || {
        (
            group.view(nameCall {}),
            group.members(),
            group.view(pendingOwnerCall {}),
            [member.address, guest].map(|account| group.rights(account, &session.resource)),
            group.content(&session.resource),
            net.view(net.store, ownerOfCall { group: group.address }),
            net.view(net.auth, sessionOfCall { id: eip712::session_id(&session, &net.domain()) }),
        )
    };
    let before = everything();

    net.wait(net.dev.request::<Value>("evm_increaseTime", json!([366 * 86_400])));
    net.wait(net.dev.request::<Value>("evm_mine", json!([])));
    let check = verifyGroupMemberCall { account: member.address }.abi_encode();
    assert!(net.rehearse(net.now(), guest, group.address, &check).is_err(), "an expired program answered");

    let anyone = net.user();
    for address in [net.store, net.implementation, net.auth] {
        let program = net.wait(Program::at(&anyone.client, address));
        assert_eq!(net.wait(program.activation()), Activation::Expired);
        net.wait(program.activate());
    }
    assert_eq!(everything(), before);
    member.send(group.address, acceptOwnershipCall {});
    assert_eq!(net.view(net.store, ownerOfCall { group: group.address }), member.address);
}
