use roster_contracts::interface::IGroupStore::{self as store, GroupCreated, createGroupCall, ownerOfCall};

use super::prelude::*;

fn wiring(implementation: Address, auth: Address) -> store::initializeCall {
    store::initializeCall { groupImplementation: implementation, sessionAuth: auth }
}

fn create(name: &str) -> createGroupCall {
    createGroupCall { name: name.into(), groupType: 3 }
}

fn new_store(implementation: Address) -> (Address, User) {
    let (address, user) = (net().deploy_program("group_store"), net().user());
    user.send(address, wiring(implementation, net().auth));
    (address, user)
}

#[test]
fn a_store_is_wired_once() {
    let net = net();
    assert_eq!(net.view(net.store, store::groupImplementationCall {}), net.implementation);
    assert_eq!(net.view(net.store, store::sessionAuthCall {}), net.auth);
    net.refuses(net.dev.address().unwrap(), net.store, wiring(someone(), someone()), AlreadyInitialized {});
}

#[test]
fn a_store_needs_its_wiring() {
    let unwired = net().deploy_program("group_store");
    net().refuses(someone(), unwired, create("Lab"), NotInitialized {});
    net().refuses(someone(), unwired, wiring(Address::ZERO, someone()), ZeroAddress {});
    net().refuses(someone(), unwired, wiring(someone(), Address::ZERO), ZeroAddress {});
}

#[test]
fn a_store_makes_no_clones_of_nothing() {
    let target = someone();
    net().refuses(someone(), new_store(target).0, create("Lab"), NoCode { target });
}

#[test]
fn the_creator_owns_a_new_group_of_each_type() {
    let net = net();
    for group_type in GroupType::ALL {
        let group = Group::new(group_type);
        let (address, owner) = (group.address, group.owner.address);
        assert_logs!(
            group.creation,
            net.store => GroupCreated { group: address, owner, groupType: group_type as u8, name: "Research team".into() },
            address => OwnershipTransferred { previousOwner: Address::ZERO, newOwner: owner },
            address => MemberAdded { account: owner },
        );
        assert_eq!(net.view(net.store, ownerOfCall { group: address }), owner);
        assert_eq!(group.view(ownerCall {}), owner);
        assert_eq!(group.view(groupTypeCall {}), group_type as u8);
        assert_eq!(group.view(storeCall {}), net.store);
        assert_eq!(group.view(sessionAuthCall {}), net.auth);
        assert_eq!(group.members(), [owner]);
    }
}

#[test]
fn a_group_is_the_standard_clone() {
    let code = net().wait(net().dev.code(Group::new(Public).address));
    let expected = format!("0x363d3d373d3d3d363d73{:x}5af43d82803e903d91602b57fd5bf3", net().implementation);
    assert_eq!(code.to_string(), expected);
}

#[test]
fn names_of_up_to_64_bytes_come_back_whole() {
    let owner = net().user();
    for name in ["x", &"y".repeat(32), &"z".repeat(33), "연구실 <b>\"1\"</b> \\ 🙂", &"é".repeat(32)] {
        let group = owner.send(net().store, create(name)).events::<GroupCreated>()[0].group;
        assert_eq!(net().view(group, nameCall {}), name);
    }
}

#[test]
fn bad_names_and_types_are_refused() {
    let net = net();
    for name in [&b""[..], &[b'x'; 65], b"a\nb", b"a\0", b"\x7f", b"\xff", b"\xc0\xaf", b"\xe2\x82"] {
        let data = with_raw_string(|name| create(&name).abi_encode(), name);
        net.refuses_at(
            net.now(),
            someone(),
            net.store,
            &data,
            InvalidName { length: U256::from(name.len()) },
        );
    }
    let call = createGroupCall { groupType: 4, ..create("Lab") };
    net.refuses(someone(), net.store, call, InvalidGroupType { groupType: 4 });
}

#[test]
fn groups_are_paged_oldest_first() {
    let (address, owner) = new_store(net().implementation);
    let made =
        ["a", "b", "c"].map(|name| owner.send(address, create(name)).events::<GroupCreated>()[0].group);
    let page = |offset, limit| net().view(address, store::groupsCall { offset, limit });
    let number = U256::from;
    assert_eq!(net().view(address, store::groupCountCall {}), number(3));
    assert_eq!(page(number(0), U256::MAX), made);
    assert_eq!(page(number(1), number(1)), made[1..2]);
    assert_eq!(page(number(2), number(9)), made[2..]);
    for offset in [number(3), U256::ONE << 32, U256::ONE << 64, U256::MAX] {
        assert!(page(offset, U256::MAX).is_empty());
    }
}

#[test]
fn a_group_is_initialised_once() {
    let group = Group::new(Public);
    let again =
        initializeCall { owner: someone(), groupType: 0, sessionAuth: someone(), name: "Mine".into() };
    group.refuses(net().store, again, AlreadyInitialized {});
}

#[test]
fn a_look_alike_group_is_not_listed_and_cannot_report_an_owner() {
    let (net, forger) = (net(), net().user());
    let look_alike = net.deploy_program("user_group");
    let call =
        initializeCall { owner: forger.address, groupType: 0, sessionAuth: net.auth, name: "Lab".into() };
    net.refuses(
        forger.address,
        look_alike,
        initializeCall { owner: Address::ZERO, ..call.clone() },
        ZeroAddress {},
    );
    forger.send(look_alike, call);

    assert_eq!(net.view(look_alike, storeCall {}), forger.address);
    assert_eq!(net.view(net.store, ownerOfCall { group: look_alike }), Address::ZERO);
    let report = store::syncOwnerCall { newOwner: forger.address };
    net.refuses(look_alike, net.store, report, UnknownGroup { caller: look_alike });
}

#[test]
fn not_even_a_groups_owner_can_report_an_owner() {
    let group = Group::new(Public);
    let caller = group.owner.address;
    net().refuses(caller, net().store, store::syncOwnerCall { newOwner: someone() }, UnknownGroup { caller });
    net().refuses(
        group.address,
        net().store,
        store::syncOwnerCall { newOwner: Address::ZERO },
        ZeroAddress {},
    );
}
