//! The model of SessionAuth.

use alloy::{
    primitives::{Address, B256, FixedBytes, Signature, U256},
    sol_types::{Eip712Domain, SolStruct, SolValue, eip712_domain},
};
use roster_contracts::interface::{Approval, BatchApproval, IRosterErrors::*, ISessionAuth::*, Session};
use roster_devnode::CHAIN_ID;

use super::group::{Answer, require};
use super::world::World;
use crate::reference::{check_path, is_text};

impl World {
    pub(super) fn domain(&self) -> Eip712Domain {
        eip712_domain! { name: "Roster", version: "1", chain_id: CHAIN_ID, verifying_contract: self.auth, }
    }

    pub(super) fn call_auth(&mut self, caller: Address, call: ISessionAuthCalls) -> Answer {
        use ISessionAuthCalls as Call;
        let only = |requester| require(caller == requester, NotRequester { caller, requester });
        match call {
            Call::version(_) => Ok(2u32.abi_encode()),
            Call::sessionId(call) => Ok(self.look_up(&call.session).0.abi_encode()),
            Call::batchId(call) => Ok(self.look_up(&call.batch).0.abi_encode()),
            Call::sessionOf(call) => {
                let (status, signer) = self.sessions.get(&call.id).copied().unwrap_or_default();
                Ok((U256::from(status), signer).abi_encode())
            }
            Call::eip712Domain(_) => {
                let domain =
                    (FixedBytes([15]), "Roster", "1", CHAIN_ID, self.auth, B256::ZERO, Vec::<U256>::new());
                Ok(domain.abi_encode_params())
            }
            Call::openSession(openSessionCall { session }) => {
                let (id, status) = self.look_up(&session);
                only(session.requester)?;
                check_path(&session.resource)?;
                self.check_terms(&session.origin, session.expiresAt)?;
                require(status == 0, WrongSessionStatus { id, status })?;
                self.sessions.insert(id, (1, Address::ZERO));
                self.log(self.auth, SessionOpened { id, group: session.group, requester: caller, session });
                Ok(id.abi_encode())
            }
            Call::cancelSession(call) => {
                only(call.session.requester).and_then(|()| self.cancel(&call.session))
            }
            Call::cancelBatch(call) => only(call.batch.requester).and_then(|()| self.cancel(&call.batch)),
            Call::approveSession(approveSessionCall { session, signer, signature }) => {
                let (id, status) = self.undecided(&session)?;
                if status == 0 {
                    only(session.requester)?;
                }
                let message = Approval { signer, session: session.clone() };
                let Session {
                    group, resource, operation, contentHash, previousHash, requester, origin, ..
                } = session;
                check_path(&resource)?;
                self.check_terms(&origin, session.expiresAt)?;
                self.check_signer(session.account, signer, &message, &signature)?;
                self.approve(id, group, signer)?;
                self.act(group, (signer, id), |act| {
                    act.record((resource, operation, contentHash, previousHash).into())
                })?;
                self.log(self.auth, SessionApproved { id, group, signer, requester, origin });
                Ok(id.abi_encode())
            }
            Call::approveBatch(approveBatchCall { batch, signer, signature }) => {
                let (id, _) = self.undecided(&batch)?;
                only(batch.requester)?;
                self.check_terms(&batch.origin, batch.expiresAt)?;
                self.check_signer(
                    batch.account,
                    signer,
                    &BatchApproval { signer, batch: batch.clone() },
                    &signature,
                )?;
                self.approve(id, batch.group, signer)?;
                self.act(batch.group, (signer, id), |act| act.signed_batch(&batch.calls))?;
                self.log(
                    self.auth,
                    BatchApproved { id, group: batch.group, signer, requester: caller, origin: batch.origin },
                );
                Ok(id.abi_encode())
            }
        }
    }

    fn cancel(&mut self, request: &impl SolStruct) -> Answer {
        let (id, _) = self.undecided(request)?;
        self.sessions.insert(id, (3, Address::ZERO));
        self.log(self.auth, SessionCancelled { id });
        Ok(vec![])
    }

    fn approve(&mut self, id: B256, group: Address, signer: Address) -> Answer<()> {
        self.sessions.insert(id, (2, signer));
        require(self.groups.contains_key(&group), NoCode { target: group })
    }

    fn look_up(&self, request: &impl SolStruct) -> (B256, u8) {
        let id = request.eip712_signing_hash(&self.domain());
        (id, self.sessions.get(&id).map_or(0, |&(status, _)| status))
    }

    fn undecided(&self, request: &impl SolStruct) -> Answer<(B256, u8)> {
        let (id, status) = self.look_up(request);
        require(status < 2, WrongSessionStatus { id, status }).map(|()| (id, status))
    }

    fn check_signer(
        &self,
        account: Address,
        signer: Address,
        message: &impl SolStruct,
        signature: &[u8],
    ) -> Answer<()> {
        require([Address::ZERO, signer].contains(&account), WrongSigner { signer, account })?;
        let digest = message.eip712_signing_hash(&self.domain());
        let recovered =
            Signature::from_raw(signature).and_then(|it| it.recover_address_from_prehash(&digest));
        require(signer == self.at.wallet || recovered.ok() == Some(signer), InvalidSignature { signer })
    }

    fn check_terms(&self, origin: &str, end: u64) -> Answer<()> {
        let now = self.at.now;
        require(
            origin.len() <= 256 && is_text(origin.as_bytes()),
            InvalidOrigin { length: U256::from(origin.len()) },
        )?;
        require(end > now, SessionExpired { expiresAt: end, currentTime: now })?;
        require(end <= now + 3600, SessionTooLong { expiresAt: end, latest: now + 3600 })
    }
}
