//! OpenZeppelin's AccessManager, measured in the same way on the same node.

use alloy::{
    primitives::{Address, FixedBytes, U256},
    sol,
    sol_types::{SolCall, SolValue},
};

use super::{Operation, account, accounts, check_cost, user};
use crate::{Net, evm, peers};

sol! {
    function grantRole(uint64 roleId, address account, uint32 executionDelay);
    function revokeRole(uint64 roleId, address account);
    function setTargetFunctionRole(address target, bytes4[] selectors, uint64 roleId);
    function multicall(bytes[] data);
    function hasRole(uint64 roleId, address account);
    function canCall(address caller, address target, bytes4 selector);
}

/// The nearest thing that AccessManager has to each operation.
pub fn access_manager(net: &'static Net) -> Vec<(Operation, u64)> {
    use Operation::*;
    let admin = user(net, "owner");
    let code = [peers::artifact(peers::ACCESS_MANAGER), admin.address.abi_encode()];
    let creation = net.wait(admin.client.transact(None, U256::ZERO, code.concat().into()));
    let manager = creation.contract_address.unwrap();

    let (members, editors) = (1, 2);
    let (member, target, stranger) = (account(100), account(101), account(102));
    let selector = FixedBytes([0xab; 4]);
    let join = |role, account| grantRoleCall { roleId: role, account, executionDelay: 0 };
    let hundred = accounts(0..100).into_iter().map(|account| join(members, account).abi_encode().into());
    let assign = setTargetFunctionRoleCall { target, selectors: vec![selector], roleId: editors };
    let each_of_hundred =
        admin.send(manager, multicallCall { data: hundred.collect() }).gas_used.div_ceil(100);
    let (one_role, assignment) =
        (admin.send(manager, join(members, member)).gas_used, admin.send(manager, assign).gas_used);
    let mut figures = vec![
        (CreateGroup, creation.gas_used),
        (AddHundredEach, each_of_hundred),
        (JoinTeamHundredEach, each_of_hundred),
        (AddMember, one_role),
        (JoinTeam, one_role),
        (Grant, admin.send(manager, join(editors, member)).gas_used + assignment),
        (GrantTeam, assignment),
        (RemoveMember, admin.send(manager, revokeRoleCall { roleId: members, account: account(2) }).gas_used),
    ];

    let meter = net.deploy(evm::gas_meter());
    let can_call = |caller: Address, expected| {
        check_cost(net, meter, manager, canCallCall { caller, target, selector }, expected)
    };
    figures.push((
        CheckMember,
        check_cost(net, meter, manager, hasRoleCall { roleId: members, account: member }, true),
    ));
    let own = [CheckRoot, CheckFolder, CheckDeepFolder, CanCallOwn];
    let through_teams =
        [CheckOneTeam, CheckEightTeams, CheckEightTeamsDeep, CanCallFunction, CanCallContract];
    figures.extend(own.into_iter().chain(through_teams).map(|check| (check, can_call(member, true))));
    figures.push((CheckRefused, can_call(stranger, false)));
    figures.extend([CheckMemberRefused, CanCallRefused].map(|check| (check, can_call(account(0), false))));
    figures
}
