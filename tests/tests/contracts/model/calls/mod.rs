//! Random calls among few accounts and overlapping paths, so that they collide.
//!
//! Most lean on the model's state to get past the first check; the rest come from anyone, with anything.

mod approvals;
mod group;

use alloy::{
    primitives::{Address, B256, U256, keccak256},
    signers::local::PrivateKeySigner,
    sol_types::SolCall,
};
use rand::{Rng, SeedableRng, rngs::StdRng, seq::IndexedRandom};
use roster_contracts::interface::{Batch, IGroupStore as store, Session};

use super::invariants::{FUNCTION_PATH, TARGET_PATH};
use super::{group::Group, twins::Transaction, world::World};

/// The long one is sixteen deep, where the depth marks wrap round to that of `/`.
pub(super) const PATHS: [&str; 10] = [
    "/",
    "/a",
    "/a/b",
    "/a/b/c",
    "/ab",
    "/a/bc",
    "/b/한",
    "/a/b/c/d/e/f/g/h/i/j/k/l/m/n/o/p",
    TARGET_PATH,
    FUNCTION_PATH,
];
/// How many teams a group is given at most.
pub(super) const TEAMS: u8 = 3;
const BAD_PATHS: [&str; 6] = ["", "a", "/a/", "/a/../b", "/a\\b", "/a\n"];
const MOST_GROUPS: usize = 4;

pub(super) struct Calls {
    rng: StdRng,
    keys: Vec<PrivateKeySigner>,
    /// The keys' addresses, a contract wallet and zero.
    accounts: Vec<Address>,
    sessions: Vec<Session>,
    batches: Vec<Batch>,
}

impl Calls {
    pub(super) fn new(seed: u64, wallet: Address) -> Self {
        let keys = Vec::from_iter((0..5).map(|n| PrivateKeySigner::from_bytes(&keccak256([n])).unwrap()));
        let accounts = keys.iter().map(PrivateKeySigner::address).chain([wallet, Address::ZERO]).collect();
        Self { rng: StdRng::seed_from_u64(seed), keys, accounts, sessions: Vec::new(), batches: Vec::new() }
    }

    pub(super) fn accounts(&self) -> &[Address] {
        &self.accounts
    }

    /// How many seconds pass before the next call.
    pub(super) fn pause(&mut self) -> u64 {
        if self.one_in(100) { 1000 } else { self.pick(&[0, 0, 0, 1, 1, 2]) }
    }

    pub(super) fn next(&mut self, world: &World) -> Transaction {
        if world.order.is_empty() || self.one_in(20) {
            return self.for_store(world);
        }
        // The first group, which is mostly user-defined, gets over half of the calls.
        let address = if self.one_in(2) { world.order[0] } else { self.pick(&world.order) };
        if self.one_in(5) {
            return self.for_auth(world, address);
        }
        let group = &world.groups[&address];
        let (from, data) = match self.rng.random_range(0..12) {
            0..3 => (self.sender(), self.view(group)),
            3..5 => self.multicall(group, world.at),
            _ => self.change(group, world.at),
        };
        (if self.one_in(10) { self.sender() } else { from }, address, data)
    }

    fn one_in(&mut self, n: u32) -> bool {
        self.rng.random_ratio(1, n)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices.choose(&mut self.rng).unwrap().clone()
    }

    fn sender(&mut self) -> Address {
        self.keys.choose(&mut self.rng).unwrap().address()
    }

    fn account(&mut self) -> Address {
        if self.one_in(4) { *self.accounts.choose(&mut self.rng).unwrap() } else { self.sender() }
    }

    /// One of these who has a key, if there is one.
    fn one_of<'a>(&mut self, accounts: impl IntoIterator<Item = &'a Address>) -> Address {
        let senders = &self.accounts[..self.keys.len()];
        let able = Vec::from_iter(accounts.into_iter().copied().filter(|account| senders.contains(account)));
        if able.is_empty() { self.sender() } else { self.pick(&able) }
    }

    fn insider(&mut self, group: &Group) -> Address {
        self.one_of(group.members.iter().chain(group.delegations.keys()))
    }

    fn several(&mut self, mut one: impl FnMut(&mut Self) -> Address) -> Vec<Address> {
        (0..self.pick(&[0, 1, 1, 1, 1, 2, 3])).map(|_| one(self)).collect()
    }

    fn path(&mut self) -> String {
        match self.rng.random_range(0..200) {
            0 => "/a".repeat(self.pick(&[32, 33, 513])),
            1..8 => self.pick(&BAD_PATHS).into(),
            _ => self.pick(&PATHS).into(),
        }
    }

    fn rights(&mut self) -> u32 {
        self.pick(&[0, 1, 1, 1, 2, 2, 2, 3, 3, 7, 1 << 31, 1 << 31, u32::MAX])
    }

    fn expiry(&mut self, now: u64) -> u64 {
        // Around the latest time that a member's word can hold.
        let far = self.pick(&[(1 << 40) - 2, (1 << 40) - 1, 1 << 40, u64::MAX]);
        self.pick(&[0, 0, 0, 0, 0, now - 1, now, now + 1, now + 5, now + 20, now + 60, now + 2000, far, far])
    }

    fn hash(&mut self) -> B256 {
        B256::repeat_byte(self.pick(&[0, 0, 1, 2, 0xff, 0xff]))
    }

    fn name(&mut self) -> String {
        if self.one_in(5) {
            self.pick(&["x".repeat(65), "\t".into(), String::new()])
        } else {
            self.pick(&["Lab".into(), "연구실".into(), "x".repeat(32), "y".repeat(64)])
        }
    }

    fn number(&mut self) -> U256 {
        self.pick(&[U256::ZERO, U256::ONE, U256::from(3), U256::ONE << 32, U256::ONE << 64, U256::MAX])
    }

    fn for_store(&mut self, world: &World) -> Transaction {
        let (offset, limit, account) = (self.number(), self.number(), self.account());
        let group_type =
            if world.order.is_empty() { self.pick(&[1, 3, 3, 3, 3]) } else { self.pick(&[0, 1, 2, 3, 4]) };
        let name = self.name();
        let data = match self.rng.random_range(0..12) {
            0 => store::initializeCall { groupImplementation: account, sessionAuth: account }.abi_encode(),
            1 => store::syncOwnerCall { newOwner: account }.abi_encode(),
            2 => self.pick(&[store::groupCountCall::SELECTOR, store::versionCall::SELECTOR]).into(),
            3 => store::groupImplementationCall {}.abi_encode(),
            4 => store::sessionAuthCall {}.abi_encode(),
            5 => {
                store::ownerOfCall { group: self.pick(&[&world.order[..], &[account]].concat()) }.abi_encode()
            }
            7.. if world.order.len() < MOST_GROUPS => {
                store::createGroupCall { name, groupType: group_type }.abi_encode()
            }
            _ => store::groupsCall { offset, limit }.abi_encode(),
        };
        (self.sender(), world.store, data)
    }
}
