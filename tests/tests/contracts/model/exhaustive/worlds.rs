//! The small worlds: a user-defined group with an owner, three other accounts, two teams, three nested paths, two
//! rights and one expiry.

use alloy::primitives::{Address, B256, Bytes};
use roster_contracts::interface::IUserGroup::*;
use roster_contracts::rights::{CALL, WRITE};
use roster_contracts::{ANY_CONTENT, NEVER};
use roster_tests::calls;

use crate::model::invariants::{FUNCTION_PATH, TARGET_PATH};

const OWNER: Address = Address::repeat_byte(0x11);
const ANN: Address = Address::repeat_byte(0xaa);
const BEN: Address = Address::repeat_byte(0xbb);
const CAT: Address = Address::repeat_byte(0xcc);
pub(super) const ACCOUNTS: [Address; 4] = [OWNER, ANN, BEN, CAT];
/// They lie under `/calls`, and one of the rights is the call, so that `canCall` is explored too.
pub(super) const PATHS: [&str; 3] = ["/", TARGET_PATH, FUNCTION_PATH];
pub(super) const EXPIRY_SECONDS: u64 = 100;

#[derive(Clone, Debug)]
pub(super) enum Step {
    Call(Address, Bytes),
    /// The one expiry comes.
    Expire,
}

pub(super) struct SmallWorld {
    /// What has happened before the search begins.
    pub(super) prelude: Vec<Step>,
    pub(super) steps: Vec<Step>,
}

fn by(account: Address, calls: Vec<Bytes>) -> Vec<Step> {
    calls.into_iter().map(|data| Step::Call(account, data)).collect()
}

pub(super) fn new_group(expiry: u64) -> SmallWorld {
    let calls = every_call(expiry);
    let steps = ACCOUNTS.into_iter().flat_map(|account| by(account, calls.clone())).chain([Step::Expire]);
    SmallWorld { prelude: Vec::new(), steps: steps.collect() }
}

/// Ann is an admin. Ben is in team 1, which leads team 2 and may write. Cat is his guest. Signing in is on.
pub(super) fn staffed_group(expiry: u64) -> SmallWorld {
    let staffing = calls![
        addMembersCall { accounts: vec![ANN, BEN] },
        setAdminCall { account: ANN, admin: true },
        createTeamCall { team: 1, name: "One".into() },
        createTeamCall { team: 2, name: "Two".into() },
        updateTeamCall { team: 2, name: "Two".into(), leads: 1 },
        addToTeamCall { team: 1, accounts: vec![BEN] },
        setTeamRightsCall::from((1, TARGET_PATH.into(), WRITE, NEVER)),
        setSignInLimitCall { limit: EXPIRY_SECONDS as u32 },
    ];
    let loan = calls![delegateCall::from((CAT, FUNCTION_PATH.into(), WRITE, NEVER))];
    SmallWorld { prelude: [by(OWNER, staffing), by(BEN, loan)].concat(), ..new_group(expiry) }
}

/// Few steps, so that the search goes deep: Ben comes and goes, gains and loses rights, and lends them to Cat.
pub(super) fn one_member(expiry: u64) -> SmallWorld {
    let ben = || vec![BEN];
    let of_the_owner = calls![
        addMembersCall { accounts: ben() },
        removeMembersCall { accounts: ben() },
        addMembersCall { accounts: vec![CAT] },
        removeMembersCall { accounts: vec![CAT] },
        addToTeamCall { team: 2, accounts: ben() },
        setRightsCall::from((ben(), "/".into(), WRITE, expiry)),
        setRightsCall::from((ben(), TARGET_PATH.into(), CALL, NEVER)),
        setRightsCall::from((ben(), TARGET_PATH.into(), 0, NEVER)),
        setTeamRightsCall::from((2, FUNCTION_PATH.into(), WRITE | CALL, NEVER)),
        setTeamRightsCall::from((2, FUNCTION_PATH.into(), CALL, expiry)),
        setTeamRightsCall::from((2, FUNCTION_PATH.into(), 0, NEVER)),
        setAdminCall { account: BEN, admin: true },
        transferOwnershipCall { newOwner: BEN },
    ];
    let of_ben = calls![
        removeFromTeamCall { team: 2, accounts: ben() },
        delegateCall::from((CAT, FUNCTION_PATH.into(), CALL, NEVER)),
        signInCall::from((CAT, "/".into(), WRITE | CALL, expiry)),
        acceptOwnershipCall {},
    ];
    let steps = [by(OWNER, of_the_owner), by(BEN, of_ben), vec![Step::Expire]].concat();
    SmallWorld { steps, ..staffed_group(expiry) }
}

fn every_call(expiry: u64) -> Vec<Bytes> {
    let mut all = calls![
        leaveCall {},
        acceptOwnershipCall {},
        setSignInLimitCall { limit: 0 },
        setSignInLimitCall { limit: EXPIRY_SECONDS as u32 },
        recordWorkCall::from((FUNCTION_PATH.into(), WRITE, B256::with_last_byte(1), ANY_CONTENT)),
    ];
    // One that is cleared, one that lasts and one that expires.
    let grants = [(0, NEVER), (WRITE, NEVER), (WRITE | CALL, expiry)];
    for account in ACCOUNTS {
        let accounts = || vec![account];
        all.extend(calls![
            addMembersCall { accounts: accounts() },
            removeMembersCall { accounts: accounts() },
            setAdminCall { account, admin: true },
            setAdminCall { account, admin: false },
            transferOwnershipCall { newOwner: account },
            revokeDelegationCall { temporary: account },
        ]);
        for team in [1, 2] {
            all.extend(calls![
                addToTeamCall::from((team, accounts())),
                removeFromTeamCall::from((team, accounts()))
            ]);
        }
        for path in PATHS {
            all.extend(calls![
                delegateCall::from((account, path.into(), WRITE, NEVER)),
                signInCall::from((account, path.into(), WRITE | CALL, expiry)),
            ]);
            for (rights, end) in grants {
                all.extend(calls![setRightsCall::from((accounts(), path.into(), rights, end))]);
            }
        }
    }
    for team in [1, 2] {
        all.extend(calls![createTeamCall { team, name: "Team".into() }]);
        all.extend((0..=2).flat_map(|leads| calls![updateTeamCall { team, name: "Team".into(), leads }]));
    }
    for (team, path) in (0..=2).flat_map(|team| PATHS.map(|path| (team, path))) {
        for (rights, end) in grants.into_iter().chain([(CALL, NEVER)]) {
            all.extend(calls![setTeamRightsCall::from((team, path.into(), rights, end))]);
        }
    }
    all
}
