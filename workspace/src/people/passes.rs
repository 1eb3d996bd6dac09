//! Passes, by which a browser shows that someone in the group has let it see the group's names.

use alloy::primitives::{Address, B256};
use rusqlite::{Connection, OptionalExtension, params};

use super::{Approved, People};
use crate::{
    database::now,
    error::{Code, Result},
    groups::Hosted,
    sha256,
};

pub(crate) const PASS_SECONDS: u64 = 7 * 24 * 3600;

impl People {
    /// The account that the pass speaks for, if the chain has it in the group at this moment.
    pub(crate) async fn admit(&self, hosted: &Hosted, pass: Option<B256>) -> Result<Address> {
        let refusal = || Code::NoPass.because("Only those in the group may see this. Sign in first.");
        let (secret, group) = (sha256(pass.ok_or_else(refusal)?).0, hosted.address().into_array());
        let holder = self.0.run(move |db| {
            let mut query =
                db.prepare_cached("SELECT account FROM passes WHERE secret = ? AND grp = ? AND until > ?")?;
            Ok(query.query_row(params![secret, group, now()], |row| row.get(0)).optional()?)
        });
        let account = Address::new(holder.await?.ok_or_else(refusal)?);
        if hosted.group.belongs(account).await? { Ok(account) } else { Err(refusal()) }
    }
}

pub(super) fn issue(db: &Connection, approved: &Approved, until: u64) -> Result<()> {
    db.execute("DELETE FROM passes WHERE until <= ?", [now()])?;
    let row =
        params![approved.secret.0, approved.group.into_array(), approved.signer.into_array(), until as i64];
    db.execute("INSERT OR REPLACE INTO passes VALUES (?, ?, ?, ?)", row)?;
    Ok(())
}
