//! Beginning a session: what is sure to fail is refused before anyone reaches for a phone.

use std::{net::IpAddr, sync::Arc};

use alloy::primitives::{Address, B256, keccak256};
use roster_client::{Change, time};
use roster_contracts::interface::{Batch, Session};

use super::{
    entry::Entry,
    model::State,
    table::Sessions,
    terms::{Kind, Terms},
};
use crate::{
    error::{Code, Result},
    groups::Groups,
    plan::{Op, Planner},
    relayer::{Ask, Relayer},
    settings::SESSION_SECONDS,
    sha256,
    storage::{Files, Upload},
};

/// The slowest line, in bytes a second, on which an upload still arrives before its session ends.
const SLOWEST_UPLOAD: u64 = 256 << 10;

#[derive(Clone)]
pub(crate) struct Opener {
    pub(crate) sessions: Arc<Sessions>,
    pub(crate) groups: Arc<Groups>,
    pub(crate) planner: Planner,
    pub(crate) files: Arc<Files>,
    pub(crate) relayer: Arc<Relayer>,
}

/// What a browser asks for.
pub(crate) struct Request {
    pub(crate) kind: Kind,
    pub(crate) group: Address,
    pub(crate) ops: Vec<Op>,
    /// The only signer who may approve.
    pub(crate) account: Option<Address>,
    /// The secret of the part before this one, with which the phone is to show it.
    pub(crate) after: Option<B256>,
}

/// The circumstances of a [`Request`].
pub(crate) struct Occasion {
    pub(crate) origin: String,
    pub(crate) caller: Option<IpAddr>,
    /// How long to wait for the approval.
    pub(crate) seconds: u64,
}

impl Opener {
    /// The new session, and the secret that binds it to its browser.
    pub(crate) async fn begin(&self, asked: Request, occasion: Occasion) -> Result<(Arc<Entry>, B256)> {
        let (group, account) = (asked.group, asked.account.unwrap_or_default());
        let before = asked.after.map(|secret| self.part_before(secret, group)).transpose()?;
        let hosted = self.groups.hosted(group).await?;
        let plan = self.planner.plan(&hosted, asked.ops, asked.account.filter(|it| !it.is_zero())).await?;
        let size = Upload::total(&plan.effects.uploads);
        self.files.check_room(group, size).await?;

        let now = self.relayer.store.client().now().await?;
        // Its bytes may have to wait for those of the part before.
        let wait =
            before.as_ref().map_or(0, |before| before.terms.ask.expires_at() - before.terms.approve_by);
        let expires_at = now + (occasion.seconds + wait + size / SLOWEST_UPLOAD).min(*SESSION_SECONDS.end());
        let secret = B256::random();
        let secret_hash = sha256(secret);
        let notes = plan.effects.notes_text();
        let nonce =
            notes.map_or(secret_hash, |notes| keccak256([&secret_hash[..], notes.as_bytes()].concat()));
        let (requester, origin) = (self.relayer.account, occasion.origin);
        let ask = match &plan.changes[..] {
            [Change::Record(work)] if hosted.version == 1 || asked.kind != Kind::Batch => {
                Ask::Session(Session {
                    group,
                    resource: work.resource.to_string(),
                    operation: work.operation,
                    contentHash: work.content_hash,
                    previousHash: work.previous_hash,
                    account,
                    requester,
                    origin,
                    nonce,
                    expiresAt: expires_at,
                })
            }
            changes => {
                let calls = changes.iter().map(Change::calldata).collect();
                Ask::Batch(Batch { group, calls, account, requester, origin, nonce, expiresAt: expires_at })
            }
        };
        let terms = Terms {
            id: self.relayer.id(&ask),
            kind: asked.kind,
            ask,
            effects: plan.effects,
            ops: plan.ops,
            secret_hash,
            approve_by: now + occasion.seconds,
            lead: now.saturating_sub(time::clock()),
        };
        if before.is_some_and(|before| before.next.set(terms.id).is_err()) {
            return Err(Code::WrongState.because("Another part follows that one already."));
        }
        Ok((self.sessions.open(terms, occasion.caller), secret))
    }

    fn part_before(&self, secret: B256, group: Address) -> Result<Arc<Entry>> {
        let before = self.sessions.by_secret(secret)?;
        before.expect(State::Pending)?;
        if before.terms.group() != group || matches!(before.terms.ask, Ask::Session(_)) {
            return Err(Code::BadRequest.because("A part can follow only a batch of the same group."));
        }
        Ok(before)
    }
}
