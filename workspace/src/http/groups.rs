//! The routes that describe a group: the index's answers, and what this workspace holds of each file.

use alloy::primitives::{Address, B256};
use axum::{
    Json,
    extract::State,
    response::{IntoResponse, Response},
};
use roster_client::{
    GroupInfo, Resource,
    index::{Change, Filter, Version},
    rights,
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{
    AppState,
    reply::{Query, Segment},
};
use crate::{
    App,
    error::{Code, Problem, Result},
    groups::Snapshot,
    storage::{Blob, Catalog},
};

const DEFAULT_PAGE: usize = 100;
const MAX_PAGE: usize = 1000;

/// One of the index's answers, with more fields.
#[derive(Serialize)]
struct With<T, More> {
    #[serde(flatten)]
    item: T,
    #[serde(flatten)]
    more: More,
}

#[derive(Serialize)]
struct Holding {
    size: Option<u64>,
    outside: bool,
}

#[derive(Deserialize)]
pub(super) struct OfPath {
    path: String,
}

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

pub(super) async fn list(State(app): AppState) -> Result<Json<Value>> {
    let mark = |item: GroupInfo| With { item, more: json!({ "hosted": true }) };
    Ok(Json(json!({ "groups": app.hosted_groups().await?.into_iter().map(mark).collect::<Vec<_>>() })))
}

pub(super) async fn summary(State(app): AppState, Segment(group): Segment<Address>) -> Result<Response> {
    let item = app.describe(group).await?;
    let hosted = app.hosts(group, item.owner);
    let revision = if hosted { app.read_index(group, |_, at| Ok(at.index.revision()?)).await? } else { 0 };
    Ok(reply(With { item, more: json!({ "hosted": hosted, "revision": revision.to_string() }) }))
}

pub(super) async fn files(State(app): AppState, Segment(group): Segment<Address>) -> Result<Response> {
    let catalog = app.files.catalog(app.hosted(group).await?.address()).await?;
    app.read_index(group, move |app, at| {
        let files = at.index.files()?.into_iter();
        list_of(
            "files",
            files.map(|item| {
                Ok(With { more: holding(app, &catalog, group, &item.path, &item.current)?, item })
            }),
        )
    })
    .await
}

pub(super) async fn versions(
    State(app): AppState,
    Segment(group): Segment<Address>,
    Query(of): Query<OfPath>,
) -> Result<Response> {
    let path = Resource::exact(&of.path)?;
    let catalog = app.files.catalog(app.hosted(group).await?.address()).await?;
    app.read_index(group, move |app, at| {
        let versions = at.index.versions(&path)?.into_iter();
        list_of(
            "versions",
            versions.map(|item| Ok(With { more: holding(app, &catalog, group, &path, &item)?, item })),
        )
    })
    .await
}

pub(super) async fn history(
    State(app): AppState,
    Segment(group): Segment<Address>,
    Query(selection): Query<Selection>,
) -> Result<Response> {
    let (filter, limit) = (selection.filter()?, selection.limit.unwrap_or(DEFAULT_PAGE));
    if !(1..=MAX_PAGE).contains(&limit) {
        return Err(Code::BadRequest.because(format!("A page has 1 to {MAX_PAGE} events.")));
    }
    app.read_index(group, move |app, at| {
        let page = at.index.history(&filter, selection.before, limit)?;
        let mut answer = json!(page);
        for (position, event) in page.events.iter().enumerate() {
            if let Change::Work { session, .. } = event.change {
                answer["events"][position]["outside"] = is_outside(app, session)?.into();
            }
        }
        Ok(reply(answer))
    })
    .await
}

pub(super) async fn contributions(
    State(app): AppState,
    Segment(group): Segment<Address>,
    Query(selection): Query<Selection>,
) -> Result<Response> {
    let filter = selection.filter()?;
    app.read_index(group, move |_, Snapshot { index, .. }| {
        Ok(reply(json!({ "members": index.contributions(&filter)?, "days": index.activity(&filter)? })))
    })
    .await
}

pub(super) async fn members(State(app): AppState, Segment(group): Segment<Address>) -> Result<Response> {
    app.read_index(group, |_, at| {
        let state = at.index.state()?;
        Ok(reply(json!({
            "owner": state.owner(),
            "pendingOwner": state.pending_owner(),
            "sharedGrants": state.shared_grants(at.now),
            "members": state.members(at.now),
        })))
    })
    .await
}

pub(super) async fn access(
    State(app): AppState,
    Segment(group): Segment<Address>,
    Query(of): Query<OfPath>,
) -> Result<Response> {
    let path = Resource::exact(&of.path)?;
    app.read_index(group, move |_, at| {
        Ok(reply(json!({ "access": at.index.state()?.who_can(&path, at.now) })))
    })
    .await
}

fn holding(app: &App, catalog: &Catalog, group: Address, path: &str, version: &Version) -> Result<Holding> {
    let size = catalog.size_of(&Blob { group, path, hash: version.hash });
    Ok(Holding { size, outside: is_outside(app, version.session)? })
}

fn is_outside(app: &App, session: Option<B256>) -> Result<bool> {
    session
        .map_or(Ok(true), |id| app.sessions.journal.knows(id).map(|known| !known).map_err(Problem::storage))
}

fn reply(body: impl Serialize) -> Response {
    Json(body).into_response()
}

/// `{name: [items]}`, written straight out: a tree of JSON values for 10,000 files would take far more memory.
fn list_of<T: Serialize>(name: &str, items: impl Iterator<Item = Result<T>>) -> Result<Response> {
    Ok(reply(std::collections::BTreeMap::from([(name, items.collect::<Result<Vec<_>>>()?)])))
}
