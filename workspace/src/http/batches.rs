//! The route by which a browser begins a batch.

use std::collections::BTreeSet;

use alloy::primitives::{Address, B256};
use axum::{Extension, extract::State, response::Response};
use serde::Deserialize;

use super::{AppState, guard::Caller, people::Pass, reply::JsonBody, sessions::begun};
use crate::{
    error::Result,
    plan::{Note, Op},
    sessions::{Entry, Kind, Request},
};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Asked {
    group: Address,
    ops: Vec<Op>,
    account: Option<Address>,
    after: Option<B256>,
}

pub(super) async fn begin(
    State(app): AppState,
    Extension(caller): Extension<Caller>,
    Pass(pass): Pass,
    JsonBody(Asked { group, ops, account, after }): JsonBody<Asked>,
) -> Result<Response> {
    // Anyone may begin a batch about any account, so the phone gets names only from a browser that may see them.
    let is_about_people = ops.iter().any(|op| op.path().is_none());
    let request = Request { kind: Kind::Batch, group, ops, account, after };
    let (entry, secret) = app.opener.begin(request, caller.occasion(&app.settings)).await?;
    if is_about_people
        && pass.is_some()
        && app.people.admit(&app.groups.hosted(group).await?, pass).await.is_ok()
    {
        let (mut names, mentioned) = (app.people.names(group).await?, mentioned(&entry));
        names.retain(|account, _| mentioned.contains(account));
        entry.names.get_or_init(|| names);
    }
    begun(&app, &caller, &entry, secret)
}

/// Every argument that could be an address.
fn mentioned(entry: &Entry) -> BTreeSet<Address> {
    let words = entry.terms.ask.calls().iter().flat_map(|call| call[4..].chunks_exact(32));
    let named = entry.terms.effects.notes.iter().filter_map(|note| match note {
        Note::Name { account, .. } => Some(*account),
        _ => None,
    });
    words.map(|word| Address::from_slice(&word[12..])).chain(named).collect()
}
