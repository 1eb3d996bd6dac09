//! The routes of the history and the contributions. In both, a member's old and new keys are one person.

use alloy::primitives::Address;
use axum::{extract::State, response::Response};
use roster_client::{
    Resource,
    index::{Change, Event, Filter},
    rights,
};
use serde::Deserialize;
use serde_json::json;

use super::{
    AppState,
    reply::{Query, Segment, reply},
};
use crate::{
    error::{Code, Result},
    library::View,
};

const DEFAULT_PAGE: usize = 100;
const MAX_PAGE: usize = 1000;
/// How far back among an account's events the one that lent it something is looked for.
const LENDING_SEARCH_PAGES: usize = 20;

#[derive(Deserialize)]
pub(super) struct Selection {
    member: Option<Address>,
    folder: Option<String>,
    operation: Option<String>,
    since: Option<u64>,
    until: Option<u64>,
    before: Option<u64>,
    limit: Option<usize>,
}

impl Selection {
    fn filter(&self) -> Result<Filter> {
        let mut filter = Filter::default();
        (filter.member, filter.since, filter.until) = (self.member, self.since, self.until);
        filter.folder = self.folder.as_deref().map(Resource::exact).transpose()?;
        filter.operation = self.operation.as_deref().map(rights::parse).transpose()?;
        Ok(filter)
    }
}

pub(super) async fn history(
    State(app): AppState,
    Segment(group): Segment<Address>,
    Query(selection): Query<Selection>,
) -> Result<Response> {
    let (mut filter, limit) = (selection.filter()?, selection.limit.unwrap_or(DEFAULT_PAGE));
    if !(1..=MAX_PAGE).contains(&limit) {
        return Err(Code::BadRequest.because(format!("A page has 1 to {MAX_PAGE} events.")));
    }
    let hosted = app.groups.hosted(group).await?;
    let answer = app.library.read(&hosted, move |view| {
        filter.aliases = view.people.replaced(group)?;
        let page = view.index.history(&filter, selection.before, limit)?;
        let mut answer = json!(page);
        for (position, event) in page.events.iter().enumerate() {
            let shown = &mut answer["events"][position];
            match event.change {
                Change::Work { session, .. } | Change::Moved { session, .. } => {
                    shown["outside"] = view.is_outside(session)?.into();
                }
                Change::DelegationRevoked { account } => {
                    if let Some((member, signed_in)) = lender(view, account, event)? {
                        (shown["member"], shown["signedIn"]) = (json!(member), signed_in.into());
                    }
                }
                _ => {}
            }
        }
        Ok(reply(answer))
    });
    answer.await
}

/// Whose temporary account a revocation ended, and whether it was a sign-in.
fn lender(view: &View, account: Address, revocation: &Event) -> Result<Option<(Address, bool)>> {
    let (mut filter, mut before) = (Filter::default(), Some(revocation.id));
    filter.member = Some(account);
    for _ in 0..LENDING_SEARCH_PAGES {
        // Its last event names the sponsor nearly always: it is the lending itself, or some work under it.
        let page = view.index.history(&filter, before, 1)?;
        match page.events.first().map(|event| (&event.change, event.signed_in)) {
            Some((Change::SignedIn { member, .. }, _)) => return Ok(Some((*member, true))),
            Some((Change::Delegated { sponsor, .. }, _)) => return Ok(Some((*sponsor, false))),
            Some((Change::Work { member, .. } | Change::Moved { member, .. }, signed_in)) => {
                return Ok(Some((*member, signed_in)));
            }
            _ if page.next.is_none() => break,
            _ => before = page.next,
        }
    }
    Ok(None)
}

pub(super) async fn contributions(
    State(app): AppState,
    Segment(group): Segment<Address>,
    Query(selection): Query<Selection>,
) -> Result<Response> {
    let (mut filter, people, hosted) =
        (selection.filter()?, app.people.clone(), app.groups.hosted(group).await?);
    let answer = hosted.read(move |at| {
        filter.aliases = people.replaced(group)?;
        Ok(reply(json!({ "members": at.index.contributions(&filter)?, "days": at.index.activity(&filter)? })))
    });
    answer.await
}
