//! Each operation's gas with the programs cached and not, beside its ceiling.

use alloy::{
    primitives::{Address, B256, address},
    sol,
};
use roster_client::Program;
use roster_contracts::interface::IUserGroup::{verifyGroupMemberCall, verifyPermissionCall};
use roster_contracts::rights::{READ, WRITE};
use roster_contracts::{GroupType, interface::Session};

use super::{FILE, account, accounts, check_cost, user};
use crate::{Group, Net, User, evm};

const ARB_WASM_CACHE: Address = address!("0x0000000000000000000000000000000000000072");

sol! {
    function evictCodehash(bytes32 codehash);
}

/// What is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Operation {
    CreateGroup,
    AddMember,
    AddHundredEach,
    Grant,
    Delegate,
    RemoveMember,
    ApproveWrite,
    CheckMember,
    CheckRoot,
    CheckFolder,
    CheckDeepFolder,
    CheckGuest,
    CheckRefused,
    CheckWorstCase,
}

impl Operation {
    /// Its name, and its ceilings cached and uncached.
    pub fn limits(self) -> (&'static str, Option<u64>, Option<u64>) {
        match self {
            Self::CreateGroup => ("create a group", Some(260_000), None),
            Self::AddMember => ("add a member", Some(80_000), None),
            Self::AddHundredEach => ("add 100 members, each", Some(47_000), None),
            Self::Grant => ("grant a member `/docs`", Some(60_000), None),
            Self::Delegate => ("delegate `/docs/q3`", Some(82_000), None),
            Self::RemoveMember => ("remove a member", Some(54_000), None),
            Self::ApproveWrite => ("approve a write of a new file", Some(100_000), None),
            Self::CheckMember => ("check: member", Some(8_500), None),
            Self::CheckRoot => ("check: right held on `/`", Some(8_700), None),
            Self::CheckFolder => ("check: right held on `/docs`", Some(10_700), Some(25_000)),
            Self::CheckDeepFolder => ("check: right held on `/a/b/c/d/e/f/g`", Some(11_000), None),
            Self::CheckGuest => ("check: temporary account", Some(15_500), None),
            Self::CheckRefused => ("check: a stranger is refused", None, None),
            Self::CheckWorstCase => ("check: worst case", None, None),
        }
    }
}

/// One operation's figures.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// What was done.
    pub operation: Operation,
    /// Its gas with all three programs cached.
    pub cached: u64,
    /// Its gas with none cached.
    pub uncached: u64,
}

impl Row {
    /// Whether neither figure passes its ceiling.
    pub fn is_within_ceilings(&self) -> bool {
        let (_, cached, uncached) = self.operation.limits();
        cached.is_none_or(|most| self.cached <= most) && uncached.is_none_or(|most| self.uncached <= most)
    }
}

/// Measures every row. The account must be allowed to cache and evict, as a dev chain's owner is.
pub fn measure(net: &'static Net) -> Vec<Row> {
    let meter = net.deploy(evm::gas_meter());
    let crowded = Crowded::new(net);
    let pass = |cached| {
        set_cached(net, cached);
        let mut figures = usual_operations(net, meter);
        figures.push((Operation::CheckWorstCase, crowded.check(net, meter)));
        figures
    };
    let (uncached, cached) = (pass(false), pass(true));
    let row = |((operation, cached), (_, uncached))| Row { operation, cached, uncached };
    cached.into_iter().zip(uncached).map(row).collect()
}

fn set_cached(net: &Net, cached: bool) {
    for address in [net.store, net.implementation, net.auth] {
        let program = net.wait(Program::at(&net.dev, address));
        if cached {
            net.wait(program.cache());
        } else {
            net.wait(net.dev.send(ARB_WASM_CACHE, &evictCodehashCall { codehash: program.code_hash() }));
        }
        assert_eq!(net.wait(program.is_cached()), cached, "the dev account must own the chain");
    }
}

fn usual_operations(net: &'static Net, meter: Address) -> Vec<(Operation, u64)> {
    use Operation::*;
    let (owner, member, relayer) = (user(net, "owner"), user(net, "member"), user(net, "relayer"));
    let group = Group::of(owner, GroupType::UserDefined);
    let [on_root, on_deep, leaver] = [0, 1, 2].map(account);
    let (guest, stranger) = (account(100), account(101));
    let mut figures = vec![
        (CreateGroup, group.creation.gas_used),
        (AddHundredEach, group.add(&accounts(0..100)).gas_used.div_ceil(100)),
        (AddMember, group.add(&[member.address]).gas_used),
        (Grant, group.grant(member.address, "/docs", READ | WRITE).gas_used),
        (Delegate, group.lend(&member, guest, "/docs/q3", READ).gas_used),
        (RemoveMember, group.remove(&[leaver]).gas_used),
        (ApproveWrite, approve_write(net, &group, &member, &relayer)),
    ];

    group.grant(on_root, "/", READ);
    group.grant(on_deep, "/a/b/c/d/e/f/g", READ);
    let check = |account, resource: &str, expected| {
        let call = verifyPermissionCall { account, resource: resource.into(), rights: READ };
        check_cost(net, meter, group.address, call, expected)
    };
    let is_member = verifyGroupMemberCall { account: member.address };
    figures.extend([
        (CheckMember, check_cost(net, meter, group.address, is_member, true)),
        (CheckRoot, check(on_root, FILE, true)),
        (CheckFolder, check(member.address, FILE, true)),
        (CheckDeepFolder, check(on_deep, "/a/b/c/d/e/f/g/plan.md", true)),
        (CheckGuest, check(guest, FILE, true)),
        (CheckRefused, check(stranger, FILE, false)),
    ]);
    figures
}

/// The time and so the signature differ from run to run. Without zero bytes they cost the same.
fn approve_write(net: &Net, group: &Group, member: &User, relayer: &User) -> u64 {
    let session = group.write_session(relayer);
    let session = Session { account: member.address, expiresAt: session.expiresAt | 0x0101, ..session };
    let approval = (1..=u8::MAX)
        .map(|byte| {
            net.approval(&Session { nonce: B256::repeat_byte(byte), ..session.clone() }, member.key())
        })
        .find(|approval| !approval.signature.contains(&0));
    relayer.send(net.auth, approval.unwrap()).gas_used
}

/// A member with 500 grants, 32 of them along the longest path there can be and none with the right asked for,
/// so that a check reads at every depth.
struct Crowded {
    group: Group,
    path: String,
}

impl Crowded {
    fn new(net: &'static Net) -> Self {
        let group = Group::of(user(net, "owner"), GroupType::UserDefined);
        group.add(&accounts(0..100));
        let path = format!("/{}", "X".repeat(31)).repeat(32);
        for depth in 1..=32 {
            group.grant(account(0), &path[..depth * 32], WRITE);
        }
        for number in 32..500 {
            group.grant(account(0), &format!("/other/{number}"), READ);
        }
        Self { group, path }
    }

    fn check(&self, net: &Net, meter: Address) -> u64 {
        let call = verifyPermissionCall { account: account(0), resource: self.path.clone(), rights: READ };
        check_cost(net, meter, self.group.address, call, false)
    }
}
