//! The routes about names and joining. Those that show or change who waits need an admin's pass.

use std::convert::Infallible;

use alloy::primitives::{Address, B256};
use axum::{
    Extension, Json,
    extract::{FromRequestParts, State},
    http::{StatusCode, request},
    response::IntoResponse,
};
use serde_json::{Value, json};

use super::{
    AppState,
    guard::{Caller, text},
    reply::{JsonBody, Segment},
};
use crate::{
    error::{Problem, Result},
    groups::Hosted,
    joining::{Application, Outcome, Role},
    parts::Parts,
    people::principal,
};

/// What the request offers as a pass.
pub(super) struct Pass(pub(super) Option<B256>);

impl<S: Sync> FromRequestParts<S> for Pass {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut request::Parts, _: &S) -> Result<Self, Infallible> {
        Ok(Self(text(&parts.headers, "roster-pass").and_then(|pass| pass.parse().ok())))
    }
}

pub(super) async fn list(
    State(app): AppState,
    Segment(group): Segment<Address>,
    Pass(pass): Pass,
) -> Result<Json<Value>> {
    let hosted = app.groups.hosted(group).await?;
    let account = app.people.admit(&hosted, pass).await?;
    let joins = if admin_behind(&hosted, account).await?.is_some() {
        app.joining.waiting(&hosted).await?
    } else {
        Vec::new()
    };
    Ok(Json(json!({ "account": account, "names": app.people.names(group).await?, "joins": joins })))
}

pub(super) async fn invite(
    State(app): AppState,
    Extension(caller): Extension<Caller>,
    Segment(group): Segment<Address>,
    Pass(pass): Pass,
) -> Result<impl IntoResponse> {
    let maker = admit_admin(&app, group, pass).await?;
    let (ticket, origin) =
        (app.joining.issue(group, Role::Member { maker }).await?, caller.session_origin(&app.settings));
    let link =
        ticket.link(app.relayer.store.client().chain_id(), &origin, &app.settings.authenticator_for(&origin));
    Ok((StatusCode::CREATED, Json(json!({ "link": link, "expiresAt": ticket.expires_at }))))
}

pub(super) async fn end_links(
    State(app): AppState,
    Segment(group): Segment<Address>,
    Pass(pass): Pass,
) -> Result<Json<Value>> {
    admit_admin(&app, group, pass).await?;
    app.joining.end_links(group).await.map(|()| Json(json!({})))
}

pub(super) async fn dismiss(
    State(app): AppState,
    Segment((group, account)): Segment<(Address, Address)>,
    Pass(pass): Pass,
) -> Result<Json<Value>> {
    admit_admin(&app, group, pass).await?;
    app.joining.dismiss(group, account).await.map(|()| Json(json!({ "account": account })))
}

pub(super) async fn join(
    State(app): AppState,
    Extension(caller): Extension<Caller>,
    JsonBody(application): JsonBody<Application>,
) -> Result<Json<Outcome>> {
    let (occasion, tasks) = (caller.occasion(&app.settings), app.tasks.clone());
    tasks.detach(async move { app.joining.apply(application, occasion).await.map(Json) }).await
}

async fn admit_admin(app: &Parts, group: Address, pass: Option<B256>) -> Result<Address> {
    let hosted = app.groups.hosted(group).await?;
    let account = app.people.admit(&hosted, pass).await?;
    let admin = admin_behind(&hosted, account).await?;
    admin.ok_or_else(|| Problem::denied(account, "Only an admin may invite people, or turn them away."))
}

/// The admin that the account is, or is a signed-in key of. Letting anyone in still takes the admin's own key.
async fn admin_behind(hosted: &Hosted, account: Address) -> Result<Option<Address>> {
    let member = hosted.read(move |at| Ok(principal(&*at.index.state()?, account, at.now))).await?;
    Ok(hosted.is_admin(member).await?.then_some(member))
}
