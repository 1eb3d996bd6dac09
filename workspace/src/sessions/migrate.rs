//! The journal's format 1, which held one row of JSON for each session of one file.

use alloy::primitives::B256;
use roster_contracts::interface::Session;
use rusqlite::Connection;
use serde::Deserialize;

use super::{
    journal,
    model::{Progress, State},
    terms::{Kind, Terms},
};
use crate::{
    database::OpenError,
    plan::{Effects, Read},
    relayer::{Ask, SessionJson},
    storage::Upload,
};

#[derive(Deserialize)]
struct OldTerms {
    id: B256,
    kind: Kind,
    #[serde(with = "SessionJson")]
    session: Session,
    size: u64,
    lead: u64,
}

pub(super) fn from_version_1(db: &Connection, schema: &str) -> Result<(), OpenError> {
    db.execute_batch(
        "DROP INDEX sessions_by_end; DROP INDEX leftovers; ALTER TABLE sessions RENAME TO old;",
    )?;
    db.execute_batch(schema)?;
    let mut query = db.prepare("SELECT json FROM old")?;
    for json in query.query_map([], |row| row.get::<_, String>(0))? {
        let (old, mut progress): (OldTerms, Progress) = serde_json::from_str(&json?)?;
        // Format 1 did not note whether a transaction had been sent.
        progress.in_doubt = progress.state != State::Done;
        journal::write(db, &old.into(), &progress, true).map_err(|problem| problem.message)?;
    }
    drop(query);
    Ok(db.execute_batch("DROP TABLE old")?)
}

impl From<OldTerms> for Terms {
    fn from(OldTerms { id, kind, session, size, lead }: OldTerms) -> Self {
        let file = Upload { path: session.resource.clone(), hash: session.contentHash, size };
        let mut effects = Effects::default();
        match kind {
            Kind::Upload => effects.uploads.push(file),
            Kind::Download => {
                effects.reads.push(Read { path: file.path.clone(), source: file, time: session.expiresAt })
            }
            Kind::Delete | Kind::Batch => {}
        }
        let (secret_hash, approve_by) = (session.nonce, session.expiresAt);
        Self { id, kind, ask: Ask::Session(session), effects, ops: Vec::new(), secret_hash, approve_by, lead }
    }
}
