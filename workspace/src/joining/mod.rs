//! Joining by link. A newcomer's phone sends a name and a key, which wait here until an admin adds or dismisses them.

mod founding;
mod tickets;

use std::sync::Arc;

use alloy::{
    primitives::{Address, B256, Bytes},
    sol_types::SolStruct,
};
use roster_contracts::eip712;
use rusqlite::params;
use serde::{Deserialize, Serialize};

pub(crate) use self::{
    founding::{SIGN_IN_SECONDS, found},
    tickets::{Role, Ticket},
};
use crate::{
    database::{Database, now},
    error::{Code, Result},
    groups::{Groups, Hosted},
    limits::Rates,
    people::{check_name, touch},
    relayer::Relayer,
    sessions::{Kind, Occasion, Opener, Request},
    sha256,
};

/// For each link, so that one that has leaked keeps nobody out who has another.
const MAX_WAITING: i64 = 200;
const WAITING_SECONDS: i64 = 30 * 24 * 3600;

alloy::sol! {
    /// What a newcomer signs, so that nobody can ask in another's name.
    struct Join { address group; address account; string name; bytes32 ticket; }
}

#[derive(Clone)]
pub(crate) struct Joining {
    pub(crate) register: Database,
    pub(crate) groups: Arc<Groups>,
    pub(crate) relayer: Arc<Relayer>,
    pub(crate) rates: Arc<Rates>,
    pub(crate) opener: Opener,
}

#[derive(Deserialize)]
pub(crate) struct Application {
    group: Address,
    account: Address,
    name: String,
    ticket: B256,
    signature: Bytes,
}

#[derive(Serialize)]
#[serde(tag = "state", rename_all = "camelCase")]
pub(crate) enum Outcome {
    Waiting,
    Member,
    /// With the batch that makes the group theirs.
    Claim {
        id: B256,
    },
}

#[derive(Serialize)]
pub(crate) struct Applicant {
    pub(crate) account: Address,
    name: String,
    time: i64,
}

impl Joining {
    pub(crate) async fn issue(&self, group: Address, role: Role) -> Result<Ticket> {
        Ticket::issue(&self.register, group, role).await
    }

    pub(crate) async fn apply(&self, application: Application, occasion: Occasion) -> Result<Outcome> {
        let Application { group, account, name, ticket, signature } = application;
        check_name(&name)?;
        let (hosted, store) = (self.groups.hosted(group).await?, &self.relayer.store);
        let role = Ticket::role(&self.register, &hosted, ticket).await?;
        let domain = eip712::domain(store.client().chain_id(), store.session_auth());
        let digest = Join { group, account, name: name.clone(), ticket }.eip712_signing_hash(&domain);
        self.relayer.verify(digest, account, &signature).await?;
        if role == Role::FirstOwner {
            return self.nominate(&hosted, account, name, occasion).await;
        }
        if hosted.read(move |at| Ok(at.index.state()?.is_member(account))).await? {
            return Ok(Outcome::Member);
        }
        self.register
            .run(move |db| {
                let (row, stale) = ((group.into_array(), account.into_array()), now() - WAITING_SECONDS);
                db.execute(
                    "DELETE FROM joins WHERE time < ? OR (grp, account) = (?, ?)",
                    params![stale, row.0, row.1],
                )?;
                let ticket = sha256(ticket).0;
                let waiting: i64 =
                    db.query_row("SELECT count(*) FROM joins WHERE ticket = ?", [ticket], |row| row.get(0))?;
                if waiting >= MAX_WAITING {
                    return Err(Code::Busy.because(
                        "Too many people are waiting to join by this link. Ask an admin for a new one.",
                    ));
                }
                db.execute(
                    "INSERT INTO joins VALUES (?, ?, ?, ?, ?)",
                    params![row.0, row.1, name, now(), ticket],
                )?;
                touch(db, group).map(|()| Outcome::Waiting)
            })
            .await
    }

    /// Those who wait, oldest first. Whoever has been let in since, by whatever means, is forgotten.
    pub(crate) async fn waiting(&self, hosted: &Hosted) -> Result<Vec<Applicant>> {
        let (group, state) = (hosted.address().into_array(), hosted.read(|at| Ok(at.index.state()?)).await?);
        self.register
            .run(move |db| {
                let mut query =
                    db.prepare_cached("SELECT account, name, time FROM joins WHERE grp = ? ORDER BY rowid")?;
                let rows = query.query_map([group], |row| {
                    Ok(Applicant { account: Address::new(row.get(0)?), name: row.get(1)?, time: row.get(2)? })
                })?;
                let mut waiting = rows.collect::<Result<Vec<_>, _>>()?;
                for admitted in waiting.extract_if(.., |applicant| state.is_member(applicant.account)) {
                    db.execute(
                        "DELETE FROM joins WHERE grp = ? AND account = ?",
                        [group, admitted.account.into_array()],
                    )?;
                }
                Ok(waiting)
            })
            .await
    }

    pub(crate) async fn dismiss(&self, group: Address, account: Address) -> Result<()> {
        self.register
            .run(move |db| {
                db.execute(
                    "DELETE FROM joins WHERE grp = ? AND account = ?",
                    [group, account].map(Address::into_array),
                )?;
                touch(db, group)
            })
            .await
    }

    /// Ends every link to join, and turns away all who wait.
    pub(crate) async fn end_links(&self, group: Address) -> Result<()> {
        self.register
            .run(move |db| {
                db.execute("DELETE FROM tickets WHERE grp = ? AND maker IS NOT NULL", [group.into_array()])?;
                db.execute("DELETE FROM joins WHERE grp = ?", [group.into_array()])?;
                touch(db, group)
            })
            .await
    }

    /// A signed batch cannot hand a group over, so the relayer nominates, and the batch accepts.
    async fn nominate(
        &self,
        hosted: &Hosted,
        account: Address,
        name: String,
        occasion: Occasion,
    ) -> Result<Outcome> {
        let (group, info) = (hosted.address(), hosted.group.info().await?);
        if info.owner != self.relayer.account {
            return Err(Code::BadTicket
                .because("This group has been claimed already. Ask its owner for a link to join."));
        }
        if info.pending_owner != Some(account) {
            self.rates.count_approval(group)?;
            hosted.group.transfer_ownership(Some(account)).await?;
        }
        let ops = founding::claim(self.relayer.account, account, name);
        let request = Request { kind: Kind::Batch, group, ops, account: Some(account), after: None };
        Ok(Outcome::Claim { id: self.opener.begin(request, occasion).await?.0.terms.id })
    }
}
