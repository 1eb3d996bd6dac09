//! The links by which people ask to join a group, and by which its first owner claims it.

use alloy::primitives::{Address, B256};
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use rusqlite::{OptionalExtension, params};

use crate::{
    database::{Database, now},
    error::{Code, Result},
    groups::Hosted,
    sha256,
};

const TICKET_SECONDS: i64 = 7 * 24 * 3600;
/// A group's newest links work. Making one costs nothing, so there must be an end to them.
const MAX_TICKETS: i64 = 1000;

/// What a link lets its holder become.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// For as long as its maker is an admin.
    Member {
        maker: Address,
    },
    FirstOwner,
}

pub(crate) struct Ticket {
    group: Address,
    secret: B256,
    role: Role,
    pub(crate) expires_at: u64,
}

impl Ticket {
    /// A new claim ends the one before.
    pub(super) async fn issue(register: &Database, group: Address, role: Role) -> Result<Self> {
        let (secret, until) = (B256::random(), now() + TICKET_SECONDS);
        let maker = if let Role::Member { maker } = role { Some(maker.into_array()) } else { None };
        let prune = "DELETE FROM tickets WHERE grp = ?1 AND (until <= ?2 OR (maker IS NULL AND ?3)
            OR rowid IN (SELECT rowid FROM tickets WHERE grp = ?1 ORDER BY rowid DESC LIMIT -1 OFFSET ?4))";
        register
            .run(move |db| {
                db.execute(prune, params![group.into_array(), now(), maker.is_none(), MAX_TICKETS - 1])?;
                let row = params![sha256(secret).0, group.into_array(), maker, until];
                Ok(db.execute("INSERT INTO tickets VALUES (?, ?, ?, ?)", row)?)
            })
            .await?;
        Ok(Self { group, secret, role, expires_at: until as u64 })
    }

    pub(super) async fn role(register: &Database, hosted: &Hosted, secret: B256) -> Result<Role> {
        let group = hosted.address();
        let query = "SELECT maker FROM tickets WHERE ticket = ? AND grp = ? AND until > ?";
        let found = register.run(move |db| {
            Ok(db
                .query_row(query, params![sha256(secret).0, group.into_array(), now()], |row| row.get(0))
                .optional()?)
        });
        match found.await?.map(|maker: Option<_>| maker.map(Address::new)) {
            Some(None) => Ok(Role::FirstOwner),
            Some(Some(maker)) if hosted.is_admin(maker).await? => Ok(Role::Member { maker }),
            _ => Err(Code::BadTicket.because("This link has ended. Ask for a new one.")),
        }
    }

    /// The `#j1.` link.
    pub(crate) fn link(&self, chain_id: u64, origin: &str, authenticator: &str) -> String {
        let (chain, length) = (chain_id.to_be_bytes(), (origin.len() as u16).to_be_bytes());
        let fields = [
            &chain[..],
            self.group.as_slice(),
            self.secret.as_slice(),
            &[u8::from(self.role == Role::FirstOwner)],
            &length,
            origin.as_bytes(),
        ];
        format!("{authenticator}#j1.{}", URL_SAFE_NO_PAD.encode(fields.concat()))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, from_value};

    use super::*;

    #[test]
    fn links_are_those_of_the_shared_vectors() {
        let vectors: Value = serde_json::from_str(include_str!("../../../vectors/batches.json")).unwrap();
        let joins = vectors["joins"].as_array().unwrap();
        assert!(!joins.is_empty());
        for join in joins {
            let role = if join["role"] == "member" {
                Role::Member { maker: Address::ZERO }
            } else {
                Role::FirstOwner
            };
            let (group, secret) =
                (from_value(join["group"].clone()).unwrap(), from_value(join["ticket"].clone()).unwrap());
            let (origin, page) =
                (join["origin"].as_str().unwrap(), vectors["authenticatorUrl"].as_str().unwrap());
            let ticket = Ticket { group, secret, role, expires_at: 0 };
            assert_eq!(ticket.link(join["chainId"].as_u64().unwrap(), origin, page), join["link"]);
        }
    }
}
