//! Random sessions and batches for SessionAuth. The last few are kept, so that they are tried more than once.

use alloy::{
    primitives::{Address, B256, Bytes},
    signers::SignerSync,
    sol_types::{SolCall, SolStruct},
};
use rand::Rng;
use roster_contracts::interface::{Approval, Batch, BatchApproval, ISessionAuth::*, Session};

use super::Calls;
use crate::model::{twins::Transaction, world::World};

impl Calls {
    pub(super) fn for_auth(&mut self, world: &World, group: Address) -> Transaction {
        let (requester, data) =
            if self.one_in(2) { self.for_session(world, group) } else { self.for_batch(world, group) };
        (if self.one_in(8) { self.sender() } else { requester }, world.auth, data)
    }

    fn for_session(&mut self, world: &World, group: Address) -> (Address, Vec<u8>) {
        if self.sessions.is_empty() || self.one_in(2) {
            let session = self.session(world, group);
            self.sessions.insert(0, session);
            self.sessions.truncate(3);
        }
        let session = self.pick(&self.sessions.clone());
        let requester = session.requester;
        let data = match self.rng.random_range(0..20) {
            0 => self.pick(&[eip712DomainCall::SELECTOR, versionCall::SELECTOR]).into(),
            1 => sessionIdCall { session }.abi_encode(),
            2..4 => sessionOfCall { id: session.eip712_signing_hash(&world.domain()) }.abi_encode(),
            4..6 => cancelSessionCall { session }.abi_encode(),
            6..10 => openSessionCall { session }.abi_encode(),
            _ => {
                let signer = match world.groups.get(&session.group) {
                    Some(group) if !self.one_in(4) => self.insider(group),
                    _ => self.account(),
                };
                let signature = self.signature(world, signer, &Approval { signer, session: session.clone() });
                approveSessionCall { session, signer, signature }.abi_encode()
            }
        };
        (requester, data)
    }

    fn for_batch(&mut self, world: &World, group: Address) -> (Address, Vec<u8>) {
        let (actor, calls) = self.batch(&world.groups[&group], world.at);
        let Session { group, account, requester, origin, nonce, expiresAt, .. } = self.session(world, group);
        self.batches.insert(0, Batch { group, calls, account, requester, origin, nonce, expiresAt });
        self.batches.truncate(3);
        let batch = if self.one_in(4) { self.pick(&self.batches.clone()) } else { self.batches[0].clone() };
        let requester = batch.requester;
        let data = match self.rng.random_range(0..20) {
            0 => batchIdCall { batch }.abi_encode(),
            1 => sessionOfCall { id: batch.eip712_signing_hash(&world.domain()) }.abi_encode(),
            2..4 => cancelBatchCall { batch }.abi_encode(),
            _ => {
                let signer = if self.one_in(8) { self.account() } else { actor };
                let signature =
                    self.signature(world, signer, &BatchApproval { signer, batch: batch.clone() });
                approveBatchCall { batch, signer, signature }.abi_encode()
            }
        };
        (requester, data)
    }

    fn session(&mut self, world: &World, group: Address) -> Session {
        let now = world.at.now;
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

    /// Now and then it is someone else's.
    fn signature(&mut self, world: &World, signer: Address, message: &impl SolStruct) -> Bytes {
        let digest = message.eip712_signing_hash(&world.domain());
        let holder = if self.one_in(10) { self.sender() } else { signer };
        let key = self.keys.iter().find(|key| key.address() == holder);
        key.map(|key| key.sign_hash_sync(&digest).unwrap().as_bytes().into()).unwrap_or_default()
    }
}
