//! OpenZeppelin's AccessManager, measured in the same way on the same node.

use std::{fs, path::Path};

use alloy::{
    hex,
    primitives::{Address, FixedBytes, U256},
    sol,
    sol_types::{SolCall, SolValue},
};

use super::{account, accounts, check_cost, table::Operation, user};
use crate::{Net, evm};

sol! {
    function grantRole(uint64 roleId, address account, uint32 executionDelay);
    function revokeRole(uint64 roleId, address account);
    function setTargetFunctionRole(address target, bytes4[] selectors, uint64 roleId);
    function multicall(bytes[] data);
    function hasRole(uint64 roleId, address account);
    function canCall(address caller, address target, bytes4 selector);
}

/// The nearest thing that AccessManager has to each operation. `artifact` is AccessManager.json of the npm package.
pub fn access_manager(net: &'static Net, artifact: &Path) -> Vec<(Operation, u64)> {
    use Operation::*;
    let artifact: serde_json::Value = serde_json::from_slice(&fs::read(artifact).unwrap()).unwrap();
    let admin = user(net, "owner");
    let code = [hex::decode(artifact["bytecode"].as_str().unwrap()).unwrap(), admin.address.abi_encode()];
    let creation = net.wait(admin.client.transact(None, U256::ZERO, code.concat().into()));
    let manager = creation.contract_address.unwrap();

    let (members, editors) = (1, 2);
    let (member, target, stranger) = (account(100), account(101), account(102));
    let selector = FixedBytes([0xab; 4]);
    let join = |role, account| grantRoleCall { roleId: role, account, executionDelay: 0 };
    let hundred = accounts(0..100).into_iter().map(|account| join(members, account).abi_encode().into());
    let assign = setTargetFunctionRoleCall { target, selectors: vec![selector], roleId: editors };
    let mut figures = vec![
        (CreateGroup, creation.gas_used),
        (
            AddHundredEach,
            admin.send(manager, multicallCall { data: hundred.collect() }).gas_used.div_ceil(100),
        ),
        (AddMember, admin.send(manager, join(members, member)).gas_used),
        (Grant, admin.send(manager, join(editors, member)).gas_used + admin.send(manager, assign).gas_used),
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
    figures.extend([CheckRoot, CheckFolder, CheckDeepFolder].map(|check| (check, can_call(member, true))));
    figures.push((CheckRefused, can_call(stranger, false)));
    figures
}
