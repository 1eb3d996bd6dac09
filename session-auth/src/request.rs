//! What sessions and batches share: their terms, and a status that only moves forward.

use alloy_primitives::{Address, B256};
use roster_contracts::abi::{BatchFields, Count, Result, SessionFields, Str, ensure};
use roster_contracts::interface::{IRosterErrors::*, ISessionAuth::SessionCancelled};
use roster_contracts::runtime::{host, storage::Slot};
use roster_contracts::{MAX_SESSION_SECONDS, SessionStatus, packed, text};

use crate::digest::Digests;
use crate::signature;

pub(crate) const UNKNOWN: u8 = SessionStatus::Unknown as u8;
const OPEN: u8 = SessionStatus::Open as u8;
const APPROVED: u8 = SessionStatus::Approved as u8;
const CANCELLED: u8 = SessionStatus::Cancelled as u8;

/// A session or a batch, without what it asks for.
pub(crate) struct Request<'a> {
    pub(crate) id: B256,
    digests: Digests,
    group: Address,
    account: Address,
    requester: Address,
    origin: Str<'a>,
    expires_at: u64,
}

impl<'a> Request<'a> {
    pub(crate) fn of_session(session: &SessionFields<'a>) -> Self {
        let SessionFields { group, account, requester, origin, expires_at, .. } = *session;
        let digests = Digests::of_session(session);
        Self { id: digests.id(), digests, group, account, requester, origin, expires_at }
    }

    pub(crate) fn of_batch(batch: &BatchFields<'a>) -> Self {
        let BatchFields { group, account, requester, origin, expires_at, .. } = *batch;
        let digests = Digests::of_batch(batch);
        Self { id: digests.id(), digests, group, account, requester, origin, expires_at }
    }

    pub(crate) fn open(&self) -> Result {
        self.require_valid()?;
        let status = record_slot(self.id).get().status;
        ensure::<WrongSessionStatus>(status == UNKNOWN, (self.id, status))?;

        record_slot(self.id).set(Record { status: OPEN, signer: Address::ZERO });
        Ok(())
    }

    /// Marks a request that the caller has found undecided.
    pub(crate) fn approve(&self, signer: Address, signature: &[u8]) -> Result {
        self.require_valid()?;
        ensure::<WrongSigner>(self.account.is_zero() || self.account == signer, (signer, self.account))?;
        ensure::<InvalidSignature>(
            signature::is_valid(signer, self.digests.approval(signer), signature),
            signer,
        )?;
        // A precompile has no code, and some answer any call with one word.
        ensure::<NoCode>(host::has_code(self.group), self.group)?;

        record_slot(self.id).set(Record { status: APPROVED, signer });
        Ok(())
    }

    pub(crate) fn cancel(&self) -> Result {
        self.require_requester()?;
        self.undecided_status()?;

        record_slot(self.id).set(Record { status: CANCELLED, signer: Address::ZERO });
        host::emit::<SessionCancelled>(self.id, ());
        Ok(())
    }

    pub(crate) fn require_requester(&self) -> Result {
        let caller = host::sender();
        ensure::<NotRequester>(caller == self.requester, (caller, self.requester))
    }

    /// The status of a request that is neither approved nor cancelled.
    pub(crate) fn undecided_status(&self) -> Result<u8> {
        let status = record_slot(self.id).get().status;
        ensure::<WrongSessionStatus>(status == UNKNOWN || status == OPEN, (self.id, status))?;
        Ok(status)
    }

    fn require_valid(&self) -> Result {
        ensure::<InvalidOrigin>(text::is_origin(self.origin.0), Count::of(self.origin.0))?;
        let now = host::now();
        let latest = now.saturating_add(MAX_SESSION_SECONDS);
        ensure::<SessionExpired>(now < self.expires_at, (self.expires_at, now))?;
        ensure::<SessionTooLong>(self.expires_at <= latest, (self.expires_at, latest))
    }
}

pub(crate) fn session_of(id: B256) -> Result<(u8, Address)> {
    let Record { status, signer } = record_slot(id).get();
    Ok((status, signer))
}

packed! {
    struct Record {
        status: u8,
        signer: Address,
    }
}

/// The contract has no other storage, so the whole id is the key: no other id can read as this request.
fn record_slot(id: B256) -> Slot<Record> {
    Slot::at(id)
}
