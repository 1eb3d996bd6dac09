//! The routes that describe a group and who is in it.

use alloy::primitives::Address;
use axum::{extract::State, response::Response};
use roster_client::{GroupInfo, Resource};
use roster_contracts::EVERYONE;
use serde::Deserialize;
use serde_json::json;

use super::{
    AppState,
    reply::{Query, Segment, With, reply},
};
use crate::{error::Result, groups::Summary, parts::Parts, people::Standing};

#[derive(Deserialize)]
pub(super) struct OfPath {
    pub(super) path: String,
}

pub(super) async fn list(State(app): AppState) -> Result<Response> {
    let mark = |item: GroupInfo| With {
        more: json!({ "hosted": true, "unclaimed": is_unclaimed(&app, &item) }),
        item,
    };
    Ok(reply(json!({ "groups": app.groups.list().await?.into_iter().map(mark).collect::<Vec<_>>() })))
}

pub(super) async fn summary(State(app): AppState, Segment(group): Segment<Address>) -> Result<Response> {
    let item: Summary = app.groups.summary(group).await?;
    let revision = match app.people.revision(group).await? {
        0 => item.revision.to_string(),
        here => format!("{}.{here}", item.revision),
    };
    let (limit, (spent, _)) = (app.relayer.budget.limit, app.relayer.budget.spent(group).await?);
    let budget = json!({ "limit": limit.to_string(), "spent": spent.to_string() });
    let more = json!({ "revision": revision, "unclaimed": is_unclaimed(&app, &item.info), "budget": budget });
    Ok(reply(With { item, more }))
}

fn is_unclaimed(app: &Parts, info: &GroupInfo) -> bool {
    info.owner == app.relayer.account && app.founded.iter().any(|(_, group)| *group == info.address)
}

pub(super) async fn members(State(app): AppState, Segment(group): Segment<Address>) -> Result<Response> {
    let (hosted, people) = (app.groups.hosted(group).await?, app.people.clone());
    let has_teams = hosted.version > 1;
    let answer = hosted.read(move |at| {
        let state = at.index.state()?;
        let members = state.members(at.now);
        let everyone = has_teams.then(|| {
            let (all, grants): (Vec<_>, _) = (members.iter().map(|it| it.account).collect(), state.team_grants(EVERYONE, at.now));
            json!({ "team": EVERYONE, "name": "", "leads": 0, "members": all, "grants": grants })
        });
        let teams = state.teams(at.now).into_iter().map(|it| {
            json!({ "team": it.number, "name": it.name, "leads": it.leads, "members": it.members, "grants": it.grants })
        });
        Ok(reply(json!({
            "owner": state.owner(),
            "pendingOwner": state.pending_owner(),
            "admins": state.admins(),
            "signInLimit": state.sign_in_limit(),
            "sharedGrants": state.shared_grants(at.now),
            "teams": everyone.into_iter().chain(teams).collect::<Vec<_>>(),
            "members": members,
            "replaced": people.replaced(group)?,
        })))
    });
    answer.await
}

pub(super) async fn account(
    State(app): AppState,
    Segment((group, account)): Segment<(Address, Address)>,
) -> Result<Response> {
    let hosted = app.groups.hosted(group).await?;
    hosted.read(move |at| Ok(reply(Standing::of(account, &*at.index.state()?, at.now)))).await
}

pub(super) async fn access(
    State(app): AppState,
    Segment(group): Segment<Address>,
    Query(of): Query<OfPath>,
) -> Result<Response> {
    let (path, hosted) = (Resource::exact(&of.path)?, app.groups.hosted(group).await?);
    let answer = hosted.read(move |at| {
        let mut access = at.index.state()?.who_can(&path, at.now);
        access.retain(|holder| !holder.signed_in);
        Ok(reply(json!({ "access": access })))
    });
    answer.await
}
