//! Events as rows of CSV.

use alloy::primitives::Address;
use roster_client::{
    index::{Change, Event},
    rights,
    text::printable,
    time,
};
use roster_contracts::EVERYONE;

use super::events::team_name;

const COLUMNS: [&str; 17] = [
    "time",
    "block",
    "kind",
    "account",
    "member",
    "path",
    "rights",
    "expiry",
    "hash",
    "changed",
    "session",
    "transaction",
    "by",
    "team",
    "signed in",
    "moved from",
    "value",
];
const VERSION_1_COLUMNS: usize = 12;

/// The header of a group's history as CSV. A version 1 group has nothing for the later columns.
pub(crate) fn csv_columns(version: u32) -> &'static [&'static str] {
    if version == 1 { &COLUMNS[..VERSION_1_COLUMNS] } else { &COLUMNS }
}

pub(crate) fn cells(event: &Event) -> [String; COLUMNS.len()] {
    let [mut member, mut on, mut bits, mut expiry, mut content, mut differs, mut through] =
        Default::default();
    let [mut moved_from, mut value] = Default::default();
    let shown = |address: &Address| if address.is_zero() { String::new() } else { address.to_string() };
    let mut note_terms = |path: &str, rights: &u32, expires_at: &u64| {
        (on, bits, expiry) =
            (path.to_owned(), rights::format_on(path, *rights), time::format_expiry(*expires_at));
    };
    let (kind, account) = match &event.change {
        Change::Work { actor, member: credited, path, operation, hash, session, changed } => {
            (member, on, bits) = (shown(credited), path.clone(), rights::format(*operation));
            (content, differs) = (hash.to_string(), changed.to_string());
            through = session.map(|id| id.to_string()).unwrap_or_default();
            ("work", actor)
        }
        Change::Moved { actor, member: credited, from, path, hash, session } => {
            (member, on, moved_from, content) =
                (shown(credited), path.clone(), from.clone(), hash.to_string());
            through = session.map(|id| id.to_string()).unwrap_or_default();
            ("moved", actor)
        }
        Change::RightsSet { account, path, rights, expires_at } => {
            note_terms(path, rights, expires_at);
            ("rightsSet", account)
        }
        Change::TeamRightsSet { path, rights, expires_at, .. } => {
            note_terms(path, rights, expires_at);
            ("teamRightsSet", &Address::ZERO)
        }
        Change::Delegated { account, sponsor, path, rights, expires_at } => {
            note_terms(path, rights, expires_at);
            member = shown(sponsor);
            ("delegated", account)
        }
        Change::SignedIn { key, member: whose, path, rights, expires_at } => {
            note_terms(path, rights, expires_at);
            member = shown(whose);
            ("signedIn", key)
        }
        Change::AdminSet { account, admin } => {
            value = admin.to_string();
            ("adminSet", account)
        }
        Change::TeamSet { leads, .. } => {
            value = leads.to_string();
            ("teamSet", &Address::ZERO)
        }
        Change::SignInLimitSet { limit } => {
            value = limit.to_string();
            ("signInLimitSet", &Address::ZERO)
        }
        Change::AuthorityUpdated { target, new_authority } => {
            value = shown(new_authority);
            ("authorityUpdated", target)
        }
        Change::MemberAdded { account } => ("memberAdded", account),
        Change::MemberRemoved { account } => ("memberRemoved", account),
        Change::TeamMemberAdded { account, .. } => ("teamMemberAdded", account),
        Change::TeamMemberRemoved { account, .. } => ("teamMemberRemoved", account),
        Change::DelegationRevoked { account } => ("delegationRevoked", account),
        Change::OwnerNominated { account, .. } => ("ownerNominated", account),
        Change::OwnerChanged { account, .. } => ("ownerChanged", account),
        _ => ("other", &Address::ZERO),
    };
    let for_everyone =
        matches!(event.change, Change::TeamRightsSet { team: EVERYONE, .. }).then_some("everyone");
    let team = printable(team_name(event).or(for_everyone).unwrap_or_default()).into_owned();
    let [on, moved_from] = [on, moved_from].map(|path| printable(&path).into_owned());
    let (time, block, transaction) =
        (time::format(event.time), event.block.to_string(), event.transaction.to_string());
    let (by, signed_in) =
        (shown(&event.by.unwrap_or_default()), if event.signed_in { "true" } else { "" }.to_owned());
    [
        time,
        block,
        kind.to_owned(),
        shown(account),
        member,
        on,
        bits,
        expiry,
        content,
        differs,
        through,
        transaction,
        by,
        team,
        signed_in,
        moved_from,
        value,
    ]
}
