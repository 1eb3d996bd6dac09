//! The account that pays for approvals. It tries each on the chain for nothing, and sends it within the group's budget.

mod ask;
mod budget;

use alloy::primitives::{Address, B256, Bytes, U256};
use roster_client::{ApprovalRequest, BatchRequest, Change, Error, Revert, SessionStatus, Store};
use roster_contracts::interface::{
    Batch,
    IRosterErrors::{NotMember, WrongSessionStatus},
    Session,
};
use serde::{Deserialize, Serialize};

pub(crate) use self::{
    ask::{Ask, SessionJson},
    budget::{Budget, Priority},
};
use crate::error::{Code, Problem, Result};

/// A little under what a chain lets one transaction run for.
const MAX_EXECUTION_GAS: u64 = 31_500_000;
/// What a single piece of work is taken to have used, when its receipt was lost.
const SESSION_GAS: u64 = 150_000;

pub(crate) struct Relayer {
    /// Its client signs as the relayer.
    pub(crate) store: Store,
    pub(crate) account: Address,
    pub(crate) budget: Budget,
    pub(crate) approval_gas: u64,
}

/// An approval.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Signed {
    pub(crate) signer: Address,
    pub(crate) signature: Bytes,
    #[serde(default)]
    pub(crate) priority: Priority,
}

impl Relayer {
    pub(crate) fn id(&self, ask: &Ask) -> B256 {
        match ask {
            Ask::Session(session) => self.session(session).id(),
            Ask::Batch(batch) => self.batch(batch).id(),
        }
    }

    /// What `signer` signs.
    pub(crate) fn digest(&self, ask: &Ask, signer: Address) -> B256 {
        match ask {
            Ask::Session(session) => self.session(session).digest(signer),
            Ask::Batch(batch) => self.batch(batch).digest(signer),
        }
    }

    pub(crate) fn link(&self, ask: &Ask, authenticator: &str) -> Result<String> {
        let link = match ask {
            Ask::Session(session) => self.session(session).link(authenticator),
            Ask::Batch(batch) => self.batch(batch).link(authenticator),
        };
        link.map_err(Problem::internal)
    }

    /// Whether the chain would take the approval now.
    pub(crate) async fn trial(&self, ask: &Ask, signed: &Signed) -> Result<()> {
        let (store, signer, signature) = (self.capped(ask), signed.signer, signed.signature.clone());
        match ask {
            Ask::Session(session) => {
                Ok(store.simulate_approval(&self.session(session), signer, signature).await?)
            }
            Ask::Batch(batch) if ask.is_off_chain() => {
                if !batch.account.is_zero() && batch.account != signer {
                    return Err(
                        Code::WrongSigner.because(format!("Only {} may approve this.", batch.account))
                    );
                }
                self.verify(self.digest(ask, signer), signer, &signature).await
            }
            Ask::Batch(batch) => match store.simulate_batch(&self.batch(batch), signer, signature).await {
                // Of another account, the same refusal is a fault in the request.
                Err(error) if error.refusal::<NotMember>().is_some_and(|it| it.account == signer) => {
                    Err(Problem::denied(signer, format!("{signer} is not a member of this group.")))
                }
                outcome => Ok(outcome?),
            },
        }
    }

    /// Checks a signature that never goes on chain, by the contract's rule.
    pub(crate) async fn verify(&self, digest: B256, signer: Address, signature: &Bytes) -> Result<()> {
        if self.store.verify_signature(digest, signer, signature).await? {
            return Ok(());
        }
        Err(Code::InvalidSignature.because(format!("The signature is not that of {signer}.")))
    }

    /// Sends the approval. Gives its transaction, or none if the chain turns out to have taken it before.
    pub(crate) async fn submit(&self, ask: &Ask, signed: &Signed) -> Result<Option<B256>> {
        let _turn = self.budget.turn(ask.group(), signed.priority).await?;
        let (store, signer, signature) = (self.capped(ask), signed.signer, signed.signature.clone());
        let sent = match ask {
            Ask::Session(session) => store.approve(&self.session(session), signer, signature).await,
            Ask::Batch(batch) => store.approve_batch(&self.batch(batch), signer, signature).await,
        };
        let fee = sent
            .as_ref()
            .map_or_else(|error| error.revert().and_then(Revert::fee), |receipt| Some(receipt.fee));
        if let Some(fee) = fee {
            self.budget.charge(ask.group(), fee).await;
        }
        let is_repeat = |error: &Error| {
            error.refusal::<WrongSessionStatus>().is_some_and(|it| it.status == SessionStatus::Approved as u8)
        };
        match sent {
            Ok(receipt) => Ok(Some(receipt.hash)),
            Err(error) if is_repeat(&error) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }

    pub(crate) async fn is_recorded(&self, id: B256) -> Result<bool> {
        Ok(self.store.session_status(id).await?.0 == SessionStatus::Approved)
    }

    /// Makes up for a receipt that was lost: later reads see its block, and the budget gets an estimate of its fee.
    pub(crate) async fn settle_unseen(&self, ask: &Ask) {
        let client = self.store.client();
        if let Ok((present, price)) = tokio::try_join!(client.present(), client.gas_price()) {
            client.read_from(present.block);
            self.budget
                .charge(ask.group(), U256::from(price) * U256::from(SESSION_GAS + calls_gas(ask)))
                .await;
        }
    }

    fn capped(&self, ask: &Ask) -> Store {
        let gas = self.approval_gas.saturating_add(calls_gas(ask)).min(MAX_EXECUTION_GAS);
        self.store.with_client(&self.store.client().with_gas_cap(gas))
    }

    fn session(&self, session: &Session) -> ApprovalRequest {
        let (chain_id, session_auth) = (self.store.client().chain_id(), self.store.session_auth());
        ApprovalRequest { chain_id, session_auth, session: session.clone() }
    }

    fn batch(&self, batch: &Batch) -> BatchRequest {
        let (chain_id, session_auth) = (self.store.client().chain_id(), self.store.session_auth());
        BatchRequest { chain_id, session_auth, batch: batch.clone() }
    }
}

fn calls_gas(ask: &Ask) -> u64 {
    ask.calls().iter().filter_map(|call| Change::decode(call).ok()).map(|change| change.gas()).sum()
}
