//! The routes of docs/workspace-api.md.

mod batches;
mod config;
mod files;
mod groups;
mod guard;
mod intake;
mod pages;
mod people;
mod reply;
mod reports;
mod rpc;
mod sessions;
mod signers;
mod transfer;
mod unread;

use std::{sync::Arc, time::Duration};

use axum::{
    Router,
    extract::{DefaultBodyLimit, State},
    http::{Method, header::CONTENT_TYPE},
    middleware::{from_fn, from_fn_with_state, map_response},
    routing::{delete, get, post},
};
use tower_http::cors::{AllowOrigin, CorsLayer};

pub(crate) use self::rpc::Window;
use crate::parts::Parts;

const API: &str = "/roster/v1";
const RPC: &str = "/roster/v1/rpc";
/// For every body but a file's and a batch's. An ERC-1271 signature or a transaction can be long.
const MAX_JSON_BYTES: usize = 256 << 10;
const MAX_BATCH_BYTES: usize = 4 << 20;

type AppState = State<Arc<Parts>>;

pub(crate) fn router(app: Arc<Parts>) -> Router {
    let counted = || from_fn_with_state(app.clone(), guard::count);
    let own_origin = || from_fn_with_state(app.clone(), guard::own_origin);
    let intake = Arc::<intake::Intake>::default();
    let json_up_to =
        |limit| (DefaultBodyLimit::max(limit), from_fn_with_state((intake.clone(), limit), intake::take_in));
    let json = || json_up_to(MAX_JSON_BYTES);
    // A HEAD would use the download up.
    let content = || get(transfer::download).head(reply::wrong_method).put(transfer::upload);

    let for_the_page = Router::new()
        .route("/config", get(config::workspace))
        .route("/groups/{group}/files", get(files::list))
        .route("/groups/{group}/versions", get(files::versions))
        .route("/groups/{group}/history", get(reports::history))
        .route("/groups/{group}/contributions", get(reports::contributions))
        .route("/groups/{group}/members", get(groups::members))
        .route("/groups/{group}/access", get(groups::access))
        .route("/groups/{group}/people", get(people::list))
        .route("/groups/{group}/join-links", post(people::invite).delete(people::end_links))
        .route("/groups/{group}/joins/{account}", delete(people::dismiss))
        .route("/sessions", post(sessions::begin).route_layer(json()))
        .route("/batches", post(batches::begin).route_layer(json_up_to(MAX_BATCH_BYTES)))
        .route("/downloads", post(transfer::bundle).route_layer(json()))
        .route_layer(counted())
        // Not counted: whoever has begun a session must be able to finish it.
        .route("/sessions/{id}", get(sessions::status).delete(sessions::cancel))
        .route("/sessions/{id}/content", content())
        .route("/batches/{id}/status", get(sessions::status))
        .route("/batches/{id}/content", content())
        .route("/downloads/{id}", get(transfer::zip).head(reply::wrong_method))
        .route_layer(own_origin())
        .method_not_allowed_fallback(reply::wrong_method);

    let for_signers = Router::new()
        .route("/groups", get(groups::list))
        .route("/groups/{group}", get(groups::summary))
        .route("/groups/{group}/accounts/{account}", get(groups::account))
        .route("/batches/{id}", get(signers::batch).merge(delete(sessions::cancel).route_layer(own_origin())))
        .route("/batches/{id}/outcome", get(signers::outcome))
        .route("/approvals", post(signers::approve).route_layer(json()))
        .route("/declines", post(signers::decline).route_layer(json()))
        .route("/sign-outs", post(signers::sign_out).route_layer(json()))
        .route("/joins", post(people::join).route_layer(json()))
        .route_layer(counted())
        .method_not_allowed_fallback(reply::wrong_method)
        .layer(cors(AllowOrigin::any()));

    let authenticator = app.settings.authenticator_url.iter().map(|url| url.origin().ascii_serialization());
    let authenticator = AllowOrigin::list(authenticator.filter_map(|origin| origin.parse().ok()));

    Router::new()
        .nest(API, for_the_page.merge(for_signers))
        .route(
            RPC,
            post(rpc::forward).route_layer(json()).fallback(reply::wrong_method).layer(cors(authenticator)),
        )
        .route("/authenticator/config.json", get(config::authenticator))
        .fallback(pages::serve)
        .layer(from_fn_with_state(app.clone(), guard::identify))
        .layer(map_response(guard::harden))
        .layer(from_fn(unread::announce_closing))
        .with_state(app)
}

fn cors(origins: AllowOrigin) -> CorsLayer {
    CorsLayer::new()
        .allow_origin(origins)
        .allow_methods([Method::GET, Method::POST])
        .allow_headers([CONTENT_TYPE])
        .allow_private_network(true)
        .max_age(Duration::from_secs(3600))
}
