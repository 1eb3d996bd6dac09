//! A group and its owner, with short names for what most tests do on the way.

use alloy::{
    primitives::{Address, B256, Bytes, U256},
    signers::{SignerSync, local::PrivateKeySigner},
    sol_types::{Eip712Domain, SolCall, SolError},
};
use roster_client::Receipt;
use roster_contracts::interface::{Batch, IGroupStore, ISessionAuth, IUserGroup::*, Session};
use roster_contracts::{GroupType, NEVER, eip712, rights::WRITE};

use crate::{Net, User};

/// A group made by a [`Net`]'s store.
pub struct Group {
    /// Its contract.
    pub address: Address,
    /// Who created it.
    pub owner: User,
    /// The transaction that did.
    pub creation: Receipt,
    net: &'static Net,
}

impl Group {
    /// A new group of a new owner, on the shared deployment.
    pub fn new(group_type: GroupType) -> Self {
        Self::of(crate::net().user(), group_type)
    }

    /// A new group of this owner.
    pub fn of(owner: User, group_type: GroupType) -> Self {
        let net = owner.net();
        let call = IGroupStore::createGroupCall { name: "Research team".into(), groupType: group_type as u8 };
        let creation = owner.send(net.store, call);
        Self { address: creation.events::<IGroupStore::GroupCreated>()[0].group, owner, creation, net }
    }

    /// Sends as the owner.
    #[track_caller]
    pub fn send(&self, call: impl SolCall) -> Receipt {
        self.owner.send(self.address, call)
    }

    /// A view's answer.
    #[track_caller]
    pub fn view<C: SolCall>(&self, call: C) -> C::Return {
        self.net.view(self.address, call)
    }

    /// Asserts that the call from `from` reverts with exactly this error.
    #[track_caller]
    pub fn refuses(&self, from: Address, call: impl SolCall, error: impl SolError) {
        self.net.refuses(from, self.address, call, error);
    }

    /// Adds members.
    pub fn add(&self, accounts: &[Address]) -> Receipt {
        self.send(addMembersCall { accounts: accounts.to_vec() })
    }

    /// Removes members.
    pub fn remove(&self, accounts: &[Address]) -> Receipt {
        self.send(removeMembersCall { accounts: accounts.to_vec() })
    }

    /// A new member with ether, who holds these grants.
    pub fn member(&self, grants: &[(&str, u32)]) -> User {
        let member = self.net.user();
        self.add(&[member.address]);
        for &(resource, rights) in grants {
            self.grant(member.address, resource, rights);
        }
        member
    }

    /// Sets a grant that does not expire.
    pub fn grant(&self, account: Address, resource: &str, rights: u32) -> Receipt {
        self.send(setRightsCall {
            accounts: vec![account],
            resource: resource.into(),
            rights,
            expiresAt: NEVER,
        })
    }

    /// Makes the next team, of these members, and returns its number.
    pub fn team(&self, name: &str, members: &[Address]) -> u8 {
        let team = self.view(teamCountCall {}) + 1;
        self.send(createTeamCall { team, name: name.into() });
        self.send(addToTeamCall { team, accounts: members.to_vec() });
        team
    }

    /// Sets a team's grant that does not expire.
    pub fn grant_team(&self, team: u8, resource: &str, rights: u32) -> Receipt {
        self.send(setTeamRightsCall { team, resource: resource.into(), rights, expiresAt: NEVER })
    }

    /// A new admin with ether.
    pub fn admin(&self) -> User {
        let admin = self.member(&[]);
        self.send(setAdminCall { account: admin.address, admin: true });
        admin
    }

    /// Delegates with no expiry.
    #[track_caller]
    pub fn lend(&self, sponsor: &User, temporary: Address, resource: &str, rights: u32) -> Receipt {
        sponsor.send(
            self.address,
            delegateCall { temporary, resource: resource.into(), rights, expiresAt: NEVER },
        )
    }

    /// Nominates the heir, who accepts.
    pub fn hand_over(&self, heir: &User) -> Receipt {
        self.send(transferOwnershipCall { newOwner: heir.address });
        heir.send(self.address, acceptOwnershipCall {})
    }

    /// `rightsOf`.
    pub fn rights(&self, account: Address, resource: &str) -> u32 {
        self.view(rightsOfCall { account, resource: resource.into() })
    }

    /// `rightsOf` at a later time.
    pub fn rights_at(&self, time: u64, account: Address, resource: &str) -> u32 {
        self.net.view_at(time, self.address, rightsOfCall { account, resource: resource.into() })
    }

    /// `verifyPermission`.
    pub fn allows(&self, account: Address, resource: &str, rights: u32) -> bool {
        self.view(verifyPermissionCall { account, resource: resource.into(), rights })
    }

    /// `verifyGroupMember`.
    pub fn admits(&self, account: Address) -> bool {
        self.view(verifyGroupMemberCall { account })
    }

    /// `contentOf`.
    pub fn content(&self, resource: &str) -> B256 {
        self.view(contentOfCall { resource: resource.into() })
    }

    /// All members, in the list's order.
    pub fn members(&self) -> Vec<Address> {
        self.view(membersCall { offset: U256::ZERO, limit: U256::MAX })
    }

    /// A session in which anyone with the right may create `/docs/q3/plan.md` within ten minutes.
    pub fn write_session(&self, requester: &User) -> Session {
        Session {
            group: self.address,
            resource: "/docs/q3/plan.md".into(),
            operation: WRITE,
            contentHash: B256::repeat_byte(0xc0),
            previousHash: B256::ZERO,
            account: Address::ZERO,
            requester: requester.address,
            origin: "https://files.example.org".into(),
            nonce: B256::random(),
            expiresAt: self.net.now() + 600,
        }
    }

    /// A batch that anyone may approve within ten minutes.
    pub fn batch(&self, requester: &User, calls: Vec<Bytes>) -> Batch {
        let Session { group, account, requester, origin, nonce, expiresAt, .. } =
            self.write_session(requester);
        Batch { group, calls, account, requester, origin, nonce, expiresAt }
    }
}

impl Net {
    /// The SessionAuth's EIP-712 domain.
    pub fn domain(&self) -> Eip712Domain {
        eip712::domain(self.dev.chain_id(), self.auth)
    }

    /// The session's approval, signed with this key.
    pub fn approval(&self, session: &Session, key: &PrivateKeySigner) -> ISessionAuth::approveSessionCall {
        let digest = eip712::approval_digest(session, key.address(), &self.domain());
        let signature = key.sign_hash_sync(&digest).unwrap().as_bytes().into();
        ISessionAuth::approveSessionCall { session: session.clone(), signer: key.address(), signature }
    }

    /// The batch's approval, signed with this key.
    pub fn batch_approval(&self, batch: &Batch, key: &PrivateKeySigner) -> ISessionAuth::approveBatchCall {
        let digest = eip712::batch_approval_digest(batch, key.address(), &self.domain());
        let signature = key.sign_hash_sync(&digest).unwrap().as_bytes().into();
        ISessionAuth::approveBatchCall { batch: batch.clone(), signer: key.address(), signature }
    }
}

/// The calldata of each call, as a batch holds it.
#[macro_export]
macro_rules! calls {
    ($($call:expr),* $(,)?) => {
        vec![$(::alloy::primitives::Bytes::from(::alloy::sol_types::SolCall::abi_encode(&$call))),*]
    };
}
