//! Random calls among few accounts and overlapping paths, so that they collide.
//!
//! Most lean on the model's state to get past the first check; the rest come from anyone, with anything.

use alloy::{
    primitives::{Address, B256, U256, keccak256},
    signers::{SignerSync, local::PrivateKeySigner},
    sol_types::{SolCall, SolStruct},
};
use rand::{Rng, SeedableRng, rngs::StdRng, seq::IndexedRandom};
use roster_contracts::interface::{Approval, IGroupStore as store, ISessionAuth::*, IUserGroup::*, Session};

use super::{group::Group, world::World};

/// The last is seventeen deep, where the depth marks wrap round to those of `/a`.
pub(super) const PATHS: [&str; 8] =
    ["/", "/a", "/a/b", "/a/b/c", "/ab", "/a/bc", "/b/한", "/a/b/c/d/e/f/g/h/i/j/k/l/m/n/o/p/q"];
const BAD_PATHS: [&str; 6] = ["", "a", "/a/", "/a/../b", "/a\\b", "/a\n"];
const MOST_GROUPS: usize = 4;

type Call = (Address, Address, Vec<u8>);

pub(super) struct Calls {
    rng: StdRng,
    keys: Vec<PrivateKeySigner>,
    /// The keys' addresses, a contract wallet and zero.
    accounts: Vec<Address>,
    sessions: Vec<Session>,
}

impl Calls {
    pub(super) fn new(seed: u64, wallet: Address) -> Self {
        let keys = Vec::from_iter((0..5).map(|n| PrivateKeySigner::from_bytes(&keccak256([n])).unwrap()));
        let accounts = keys.iter().map(PrivateKeySigner::address).chain([wallet, Address::ZERO]).collect();
        Self { rng: StdRng::seed_from_u64(seed), keys, accounts, sessions: Vec::new() }
    }

    pub(super) fn accounts(&self) -> &[Address] {
        &self.accounts
    }

    /// How many seconds pass before the next call.
    pub(super) fn pause(&mut self) -> u64 {
        if self.one_in(100) { 1000 } else { self.pick(&[0, 0, 0, 1, 1, 2]) }
    }

    pub(super) fn next(&mut self, world: &World) -> Call {
        if world.order.is_empty() || self.one_in(20) {
            return self.for_store(world);
        }
        // The first group, which is mostly user-defined, gets over half of the calls.
        let address = if self.one_in(2) { world.order[0] } else { self.pick(&world.order) };
        if self.one_in(7) {
            return self.for_auth(world, address);
        }
        let group = &world.groups[&address];
        let (from, data) =
            if self.one_in(3) { (self.sender(), self.view(group)) } else { self.change(group, world.now) };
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

    fn batch(&mut self, mut one: impl FnMut(&mut Self) -> Address) -> Vec<Address> {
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
        self.pick(&[0, 1, 1, 1, 2, 2, 2, 3, 3, 7, 1 << 31, u32::MAX])
    }

    fn expiry(&mut self, now: u64) -> u64 {
        self.pick(&[0, 0, 0, 0, 0, now - 1, now, now + 1, now + 5, now + 20, now + 60, now + 2000, u64::MAX])
    }

    fn hash(&mut self) -> B256 {
        B256::repeat_byte(self.pick(&[0, 0, 1, 2, 0xff, 0xff]))
    }

    fn number(&mut self) -> U256 {
        self.pick(&[U256::ZERO, U256::ONE, U256::from(3), U256::ONE << 32, U256::ONE << 64, U256::MAX])
    }

    fn for_store(&mut self, world: &World) -> Call {
        let (offset, limit, account) = (self.number(), self.number(), self.account());
        let group_type =
            if world.order.is_empty() { self.pick(&[1, 3, 3, 3, 3]) } else { self.pick(&[0, 1, 2, 3, 4]) };
        let name = self.pick(&[
            "Lab".into(),
            "연구실".into(),
            "x".repeat(64),
            "x".repeat(65),
            "\t".into(),
            String::new(),
        ]);
        let data = match self.rng.random_range(0..12) {
            0 => store::initializeCall { groupImplementation: account, sessionAuth: account }.abi_encode(),
            1 => store::syncOwnerCall { newOwner: account }.abi_encode(),
            2 => store::groupCountCall {}.abi_encode(),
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

    fn view(&mut self, group: &Group) -> Vec<u8> {
        let account = if self.one_in(2) { self.account() } else { self.insider(group) };
        let resource = self.path();
        match self.rng.random_range(0..24) {
            0 => self.pick(&[nameCall::SELECTOR, groupTypeCall::SELECTOR, storeCall::SELECTOR]).into(),
            1 => {
                self.pick(&[sessionAuthCall::SELECTOR, ownerCall::SELECTOR, memberCountCall::SELECTOR]).into()
            }
            2 => pendingOwnerCall {}.abi_encode(),
            3 => {
                let offset = self.number().saturating_add(U256::from(group.members.len()));
                membersCall { offset, limit: self.number() }.abi_encode()
            }
            4 => isMemberCall { account }.abi_encode(),
            5..7 => verifyGroupMemberCall { account }.abi_encode(),
            7..9 => delegationOfCall { temporary: account }.abi_encode(),
            9..11 => grantOfCall { account, resource }.abi_encode(),
            11 => contentOfCall { resource }.abi_encode(),
            12..18 => rightsOfCall { account, resource }.abi_encode(),
            _ => verifyPermissionCall { account, resource, rights: self.rights() }.abi_encode(),
        }
    }

    fn change(&mut self, group: &Group, now: u64) -> (Address, Vec<u8>) {
        let (owner, account, member) = (group.owner, self.account(), self.one_of(&group.members));
        let (resource, rights, expiry) = (self.path(), self.rights(), self.expiry(now));
        let (content, previous) = (self.hash(), self.hash());
        match self.rng.random_range(0..100) {
            0 => (owner, initializeCall::from((account, 0, account, "Again".into())).abi_encode()),
            1 => (
                owner,
                recordSessionWorkCall::from((owner, resource, 1, content, previous, content)).abi_encode(),
            ),
            2..6 => (owner, transferOwnershipCall { newOwner: account }.abi_encode()),
            6..9 => (self.one_of([&group.nominee]), acceptOwnershipCall {}.abi_encode()),
            9..17 => (owner, addMembersCall { accounts: self.batch(Self::account) }.abi_encode()),
            17..25 => (owner, removeMembersCall { accounts: self.batch(Self::account) }.abi_encode()),
            25..28 => (self.insider(group), leaveCall {}.abi_encode()),
            28..56 if (group.kind == 1) != self.one_in(20) => {
                (owner, setSharedRightsCall { resource, rights, expiresAt: expiry }.abi_encode())
            }
            28..56 => {
                let accounts =
                    self.batch(|it| if it.one_in(15) { it.account() } else { it.one_of(&group.members) });
                (owner, setRightsCall { accounts, resource, rights, expiresAt: expiry }.abi_encode())
            }
            56..80 => (
                member,
                delegateCall { temporary: account, resource, rights, expiresAt: expiry }.abi_encode(),
            ),
            80..85 => {
                let temporary = self.one_of(group.delegations.keys());
                (self.sender(), revokeDelegationCall { temporary }.abi_encode())
            }
            _ => (
                self.insider(group),
                recordWorkCall::from((resource, rights, content, previous)).abi_encode(),
            ),
        }
    }

    fn for_auth(&mut self, world: &World, group: Address) -> Call {
        if self.sessions.is_empty() || self.one_in(2) {
            let session = self.session(world, group);
            self.sessions.insert(0, session);
            self.sessions.truncate(3);
        }
        let session = self.sessions.choose(&mut self.rng).unwrap().clone();
        let from = if self.one_in(5) { self.sender() } else { session.requester };
        let data = match self.rng.random_range(0..20) {
            0 => eip712DomainCall {}.abi_encode(),
            1 => sessionIdCall { session }.abi_encode(),
            2..4 => sessionOfCall { id: session.eip712_signing_hash(&world.domain()) }.abi_encode(),
            4..6 => cancelSessionCall { session }.abi_encode(),
            6..10 => openSessionCall { session }.abi_encode(),
            _ => self.approval(world, session).abi_encode(),
        };
        (from, world.auth, data)
    }

    fn session(&mut self, world: &World, group: Address) -> Session {
        let now = world.now;
        Session {
            group: if self.one_in(12) { self.sender() } else { group },
            resource: self.path(),
            operation: self.rights(),
            contentHash: self.hash(),
            previousHash: self.hash(),
            account: if self.one_in(6) { self.account() } else { Address::ZERO },
            requester: self.sender(),
            origin: if self.one_in(12) {
                self.pick(&["\n", "", "é"]).repeat(129)
            } else {
                "https://a.example".into()
            },
            nonce: B256::with_last_byte(self.rng.random_range(0..2)),
            expiresAt: self.pick(&[
                now,
                now + 5,
                now + 300,
                now + 300,
                now + 300,
                now + 3600,
                now + 3600,
                now + 3601,
            ]),
        }
    }

    fn approval(&mut self, world: &World, session: Session) -> approveSessionCall {
        let signer = match world.groups.get(&session.group) {
            Some(group) if !self.one_in(4) => self.insider(group),
            _ => self.account(),
        };
        let digest = Approval { signer, session: session.clone() }.eip712_signing_hash(&world.domain());
        let holder = if self.one_in(10) { self.sender() } else { signer };
        let key = self.keys.iter().find(|key| key.address() == holder);
        let signature =
            key.map(|key| key.sign_hash_sync(&digest).unwrap().as_bytes().into()).unwrap_or_default();
        approveSessionCall { session, signer, signature }
    }
}
