//! A batch does exactly what its calls would do one by one, or nothing. This asks the WASM alone, not the model.

use alloy::{
    primitives::{Address, B256, Bytes, Log},
    sol_types::{SolCall, SolError, SolEvent},
};
use roster_contracts::interface::IRosterErrors::*;
use roster_contracts::interface::ISessionAuth::approveBatchCall;
use roster_contracts::interface::IUserGroup::{Changed, WorkRecorded, multicallCall};
use roster_tests::Sandbox;

use super::group::Answer;
use super::invariants::Survey;
use super::twins::{Transaction, answer_of};

/// Refusals of the batch as such, which none of its calls would get alone.
const OF_THE_BATCH: [[u8; 4]; 11] = [
    EmptyBatch::SELECTOR,
    NotBatchable::SELECTOR,
    MalformedCalldata::SELECTOR,
    WrongSessionStatus::SELECTOR,
    NotRequester::SELECTOR,
    InvalidOrigin::SELECTOR,
    SessionExpired::SELECTOR,
    SessionTooLong::SELECTOR,
    WrongSigner::SELECTOR,
    InvalidSignature::SELECTOR,
    NoCode::SELECTOR,
];

/// The chain as it was before a batch, and the batch.
pub(super) struct Rehearsal {
    before: Sandbox,
    actor: Address,
    group: Address,
    calls: Vec<Bytes>,
}

impl Rehearsal {
    /// None unless the transaction is a batch.
    pub(super) fn of((from, to, data): &Transaction, sandbox: &Sandbox) -> Option<Self> {
        let direct = multicallCall::abi_decode(data).map(|call| (*from, *to, call.calls));
        let signed =
            approveBatchCall::abi_decode(data).map(|call| (call.signer, call.batch.group, call.batch.calls));
        let (actor, group, calls) = direct.or(signed).ok()?;
        Some(Self { before: sandbox.clone(), actor, group, calls })
    }

    /// With a survey, it also compares all that the group says afterwards.
    pub(super) fn compare(
        self,
        batch: &Answer<Vec<Log>>,
        after: &Sandbox,
        survey: Option<&Survey>,
        context: &str,
    ) {
        let mut expected = self.before.clone();
        if !batch.as_ref().is_err_and(|refusal| OF_THE_BATCH.iter().any(|error| refusal.starts_with(error))) {
            let mut singly = self.before.clone();
            let send = |call: &Bytes| answer_of(singly.chain.send(self.actor, self.group, call.clone()));
            let outcomes: Answer<Vec<_>> = self.calls.iter().map(send).collect();
            let logs = outcomes.map(|outcomes| outcomes.into_iter().flat_map(|(_, logs)| logs).collect());
            assert_eq!(self.substance(batch), self.substance(&logs), "{context}");
            if logs.is_ok() {
                expected = singly;
            }
        }
        if let Some(survey) = survey {
            assert_eq!(survey.answers(after, self.group), survey.answers(&expected, self.group), "{context}");
        }
    }

    /// The logs without what a batch changes by design: the trail, the approval and the session's id.
    fn substance(&self, outcome: &Answer<Vec<Log>>) -> Answer<Vec<Log>> {
        let mut logs = outcome.clone()?;
        logs.retain(|log| log.address != self.before.auth && log.topics()[0] != Changed::SIGNATURE_HASH);
        for log in &mut logs {
            if let Ok(work) = WorkRecorded::decode_log_data(log) {
                log.data = WorkRecorded { sessionId: B256::ZERO, ..work }.encode_log_data();
            }
        }
        Ok(logs)
    }
}
