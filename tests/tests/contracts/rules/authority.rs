//! The group as an authority: by its own rules, and for contracts that inherit OpenZeppelin's and solmate's code.

use alloy::{
    primitives::FixedBytes,
    sol,
    sol_types::{Revert, SolValue},
};
use roster_contracts::calls::{ROOT, contract_path, function_path};
use roster_tests::peers;

use super::prelude::*;

const MANAGED: &str = r#"
    import {AccessManaged} from "@openzeppelin/contracts/access/manager/AccessManaged.sol";
    contract Counter is AccessManaged {
        uint256 public count;
        constructor(address authority) AccessManaged(authority) {}
        function bump() external restricted { count++; }
        function reset() external restricted { count = 0; }
    }"#;

const AUTH: &str = r#"
    import {Auth, Authority} from "solmate/src/auth/Auth.sol";
    contract Counter is Auth {
        uint256 public count;
        constructor(Authority authority) Auth(address(0), authority) {}
        function bump() external requiresAuth { count++; }
        function reset() external requiresAuth { count = 0; }
    }"#;

sol! {
    function bump();
    function reset();
    function count() returns (uint256);
    function authority() returns (address);
    function grantRole(uint64 roleId, address account, uint32 executionDelay);
    function setTargetFunctionRole(address target, bytes4[] selectors, uint64 roleId);
    error AccessManagedUnauthorized(address caller);
    error AccessManagedInvalidAuthority(address authority);
}

const BUMP: FixedBytes<4> = FixedBytes(bumpCall::SELECTOR);

fn counter(source: &str, authority: Address) -> Address {
    net().deploy([peers::compile(source, "Counter"), authority.abi_encode()].concat())
}

/// A team may bump and not reset, and someone who is taken off it may do neither.
fn assert_guarded_by_a_team<E: SolError>(group: &Group, counter: Address, refusal: impl Fn(Address) -> E) {
    let (net, member) = (net(), group.member(&[("/", READ | WRITE)]));
    let (caller, team) = (member.address, group.team("Bumpers", &[member.address]));
    net.refuses(caller, counter, bumpCall {}, refusal(caller));

    group.grant_team(team, &function_path(counter, BUMP), CALL);
    group.owner.send(counter, resetCall {});
    member.send(counter, bumpCall {});
    assert_eq!(net.view(counter, countCall {}), U256::ONE);
    net.refuses(caller, counter, resetCall {}, refusal(caller));

    group.send(removeFromTeamCall { team, accounts: vec![caller] });
    net.refuses(caller, counter, bumpCall {}, refusal(caller));
}

#[test]
fn solmates_auth_takes_a_group_unchanged() {
    let group = Group::new(OwnerDefined);
    assert_guarded_by_a_team(&group, counter(AUTH, group.address), |_| Revert::from("UNAUTHORIZED"));
}

#[test]
fn access_managed_moves_from_an_access_manager_to_a_group_and_on_to_another() {
    let (net, first, second) = (net(), Group::new(OwnerDefined), Group::new(UserDefined));
    let (admin, old_hand, refusal) = (net.user(), net.user(), |caller| AccessManagedUnauthorized { caller });
    let manager = net.deploy([peers::artifact(peers::ACCESS_MANAGER), admin.address.abi_encode()].concat());
    let target = counter(MANAGED, manager);
    admin.send(manager, grantRoleCall { roleId: 1, account: old_hand.address, executionDelay: 0 });
    admin.send(manager, setTargetFunctionRoleCall { target, selectors: vec![BUMP], roleId: 1 });
    old_hand.send(target, bumpCall {});

    let handing_to = |authority| updateAuthorityCall { target, newAuthority: authority };
    first.refuses(first.owner.address, handing_to(first.address), refusal(first.address));
    // AccessManager's method has the same signature as the group's.
    admin.send(manager, handing_to(first.address));
    net.refuses(old_hand.address, target, bumpCall {}, refusal(old_hand.address));
    assert_guarded_by_a_team(&first, target, refusal);

    let nowhere = someone();
    first.refuses(
        first.owner.address,
        handing_to(nowhere),
        AccessManagedInvalidAuthority { authority: nowhere },
    );
    let moved = first.send(handing_to(second.address)).events::<AuthorityUpdated>();
    assert_eq!(moved, [AuthorityUpdated { target, newAuthority: second.address }]);
    assert_eq!(net.view(target, authorityCall {}), second.address);
    net.refuses(first.owner.address, target, bumpCall {}, refusal(first.owner.address));
    assert_guarded_by_a_team(&second, target, refusal);
}

#[test]
fn a_call_is_the_highest_right_on_the_functions_path_or_above() {
    let (group, target, other) = (Group::new(UserDefined), Address::repeat_byte(0xab), someone());
    let (selector, another) = (FixedBytes([0xf0, 0x0f, 0x9a, 0x01]), FixedBytes::ZERO);
    let path = "/calls/0xabababababababababababababababababababab/0xf00f9a01";
    let reach = |caller| {
        let asked = [(target, selector), (target, another), (other, selector)];
        asked.map(|(target, selector)| group.view(canCallCall { caller, target, selector }))
    };
    for (granted, rights, expected) in [
        (path.to_owned(), CALL, [true, false, false]),
        (contract_path(target), CALL, [true, true, false]),
        (ROOT.into(), CALL, [true; 3]),
        ("/".into(), ALL & !CALL, [false; 3]),
        (path.replace("ab", "AB"), CALL, [false; 3]),
    ] {
        let (own, through_team) = (group.member(&[(&granted, rights)]).address, group.member(&[]).address);
        group.grant_team(group.team("Team", &[through_team]), &granted, rights);
        assert_eq!([reach(own), reach(through_team)], [expected; 2], "{granted}");
    }
    group.lend(&group.owner, other, path, CALL);
    assert_eq!(
        [group.owner.address, other, someone()].map(reach),
        [[true; 3], [true, false, false], [false; 3]]
    );
}

#[test]
fn an_authority_is_updated_only_on_a_contract_that_accepts() {
    let (group, nowhere, failing) = (Group::new(Public), someone(), net().deploy(evm::reverting(&[])));
    let update = |target| updateAuthorityCall { target, newAuthority: nowhere };
    group.refuses(group.owner.address, update(nowhere), NoCode { target: nowhere });
    for target in [failing, group.address] {
        group.refuses(group.owner.address, update(target), CallFailed { target });
    }
}
