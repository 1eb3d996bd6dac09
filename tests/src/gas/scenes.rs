//! The groups in which each operation is measured.

use alloy::{
    primitives::{Address, FixedBytes, keccak256},
    signers::local::PrivateKeySigner,
    sol_types::SolCall,
};
use roster_contracts::interface::IUserGroup::*;
use roster_contracts::rights::{CALL, READ, WRITE};
use roster_contracts::{GroupType, NEVER, calls};

use super::Operation::{self, *};
use super::{FILE, account, accounts, approvals, check_cost, user};
use crate::{Group, Net};

const DEEP_FOLDER: &str = "/a/b/c/d/e/f/g";
const DEEP_FILE: &str = "/a/b/c/d/e/f/g/plan.md";
/// In the year 2120, and without a zero byte but for those that lead.
const LATER: u64 = 0x01_1b1b_1b1b;

type Figures = Vec<(Operation, u64)>;

fn read(account: Address, resource: &str) -> verifyPermissionCall {
    verifyPermissionCall { account, resource: resource.into(), rights: READ }
}

pub(super) fn members(net: &'static Net, meter: Address) -> Figures {
    let (owner, member, relayer) = (user(net, "owner"), user(net, "member"), user(net, "relayer"));
    let (group, anonymous) =
        (Group::of(owner.clone(), GroupType::UserDefined), Group::of(owner, GroupType::Anonymous));
    let [on_root, on_deep, leaver, on_several] = [0, 1, 2, 3].map(account);
    let (guest, stranger) = (account(100), account(101));
    let key = PrivateKeySigner::from_bytes(&keccak256("browser")).unwrap();
    let mut figures = vec![
        (CreateGroup, anonymous.creation.gas_used),
        (AddHundredEach, group.add(&accounts(0..100)).gas_used.div_ceil(100)),
        (AddMember, group.add(&[member.address]).gas_used),
        (Grant, group.grant(member.address, "/docs", READ | WRITE).gas_used),
        (Delegate, group.lend(&member, guest, "/docs/q3", READ).gas_used),
        (RemoveMember, group.remove(&[leaver]).gas_used),
        (ApproveWrite, approvals::write(net, &group, &member, &relayer)),
        (SignIn, approvals::sign_in(net, &group, &member, &relayer, key.address())),
        (HundredFilesEach, approvals::hundred_files(net, &group, &key, &relayer).div_ceil(100)),
    ];

    group.grant(on_root, "/", READ);
    group.grant(on_deep, DEEP_FOLDER, READ);
    for (path, rights) in [("/docs", WRITE), ("/docs/q3", WRITE), (FILE, READ)] {
        group.grant(on_several, path, rights);
    }
    anonymous.add(&[member.address]);
    anonymous.send(setSharedRightsCall { resource: "/docs".into(), rights: READ, expiresAt: NEVER });
    let check = |call, expected| check_cost(net, meter, group.address, call, expected);
    let is_member = verifyGroupMemberCall { account: member.address };
    figures.extend([
        (CheckMember, check_cost(net, meter, group.address, is_member, true)),
        (CheckRoot, check(read(on_root, FILE), true)),
        (CheckFolder, check(read(member.address, FILE), true)),
        (CheckDeepFolder, check(read(on_deep, DEEP_FILE), true)),
        (CheckGuest, check(read(guest, FILE), true)),
        (CheckSeveralGrants, check(read(on_several, FILE), true)),
        (CheckAnonymous, check_cost(net, meter, anonymous.address, read(member.address, FILE), true)),
        (CheckRefused, check(read(stranger, FILE), false)),
        (CheckMemberRefused, check(read(member.address, DEEP_FILE), false)),
    ]);
    figures
}

pub(super) fn teams(net: &'static Net, meter: Address) -> Figures {
    let group = Group::of(user(net, "owner"), GroupType::UserDefined);
    let [in_one, in_eight, by_name] = [100, 101, 102].map(account);
    let (target, other, selector) = (account(200), account(201), FixedBytes([0xab; 4]));
    group.add(&accounts(0..103));
    for team in 1..8 {
        group.grant_team(group.team("Others", &[in_eight]), &format!("/team-{team}"), READ | WRITE);
    }
    let join = |accounts| group.send(addToTeamCall { team: 8, accounts }).gas_used;
    let expiring = setTeamRightsCall { team: 8, resource: "/audit".into(), rights: READ, expiresAt: LATER };
    let mut figures = vec![
        (CreateTeam, group.send(createTeamCall { team: 8, name: "Editors".into() }).gas_used),
        (JoinTeamHundredEach, join(accounts(0..100)).div_ceil(100)),
        (JoinTeam, join(vec![in_one])),
        (GrantTeam, group.grant_team(8, "/docs", READ | WRITE).gas_used),
        (GrantTeamExpiring, group.send(expiring).gas_used),
    ];

    join(vec![in_eight]);
    group.grant_team(8, DEEP_FOLDER, READ);
    group.grant_team(8, &calls::function_path(target, selector), CALL);
    group.grant_team(8, &calls::contract_path(other), CALL);
    group.grant(by_name, &calls::function_path(target, selector), CALL);
    let check = |call| check_cost(net, meter, group.address, call, true);
    let can_call = |caller, target, expected| {
        check_cost(net, meter, group.address, canCallCall { caller, target, selector }, expected)
    };
    figures.extend([
        (CheckOneTeam, check(read(in_one, FILE))),
        (CheckEightTeams, check(read(in_eight, FILE))),
        (CheckEightTeamsDeep, check(read(in_eight, DEEP_FILE))),
        (CheckTeamExpiring, check(read(in_eight, "/audit/plan.md"))),
        (CanCallFunction, can_call(in_eight, target, true)),
        (CanCallContract, can_call(in_eight, other, true)),
        (CanCallOwn, can_call(by_name, target, true)),
        (CanCallRefused, can_call(in_eight, account(202), false)),
    ]);
    figures
}

/// A member with 500 grants, 32 of them along the longest path there can be and none with the right asked for, so
/// that a check reads at every depth. In the second group eight teams of theirs have such grants too.
pub(super) struct Crowded {
    groups: [Group; 2],
    path: String,
}

impl Crowded {
    pub(super) fn new(net: &'static Net) -> Self {
        let (member, path) = (account(0), format!("/{}", "X".repeat(31)).repeat(32));
        let along = || (1..=32).map(|depth| path[..depth * 32].to_owned());
        let groups = [0, 8].map(|teams| {
            let group = Group::of(user(net, "owner"), GroupType::UserDefined);
            let send_all = |calls: Vec<Vec<u8>>| {
                for chunk in calls.chunks(100) {
                    group.send(multicallCall { calls: chunk.iter().cloned().map(Into::into).collect() });
                }
            };
            group.add(&accounts(0..100));
            let paths = along().chain((32..500).map(|number| format!("/other/{number}")));
            send_all(
                paths
                    .map(|path| setRightsCall::from((vec![member], path, WRITE, NEVER)).abi_encode())
                    .collect(),
            );
            for _ in 0..teams {
                let team = group.team("Team", &[member]);
                send_all(
                    along()
                        .map(|path| setTeamRightsCall::from((team, path, WRITE, LATER)).abi_encode())
                        .collect(),
                );
            }
            group
        });
        Self { groups, path }
    }

    pub(super) fn checks(&self, net: &Net, meter: Address) -> Figures {
        let refusal =
            |group: &Group| check_cost(net, meter, group.address, read(account(0), &self.path), false);
        [CheckWorstCase, CheckWorstCaseTeams].into_iter().zip(self.groups.iter().map(refusal)).collect()
    }
}
