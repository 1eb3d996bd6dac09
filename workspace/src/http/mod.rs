//! The routes of docs/workspace-api.md.

mod config;
mod groups;
mod guard;
mod pages;
mod reply;
mod rpc;
mod sessions;
mod transfer;

use std::{sync::Arc, time::Duration};

use axum::{
    Router,
    extract::{DefaultBodyLimit, State},
    http::{Method, header::CONTENT_TYPE},
    middleware::{from_fn_with_state, map_response},
    routing::{get, post},
};
use tower_http::cors::{AllowOrigin, CorsLayer};

use crate::App;

const API: &str = "/roster/v1";
const RPC: &str = "/roster/v1/rpc";
/// For every body but a file's. An ERC-1271 signature or a transaction can be long.
const MAX_JSON_BYTES: usize = 256 << 10;

type AppState = State<Arc<App>>;

pub(crate) fn router(app: Arc<App>) -> Router {
    let counted = || from_fn_with_state(app.clone(), guard::count);
    let own_origin = || from_fn_with_state(app.clone(), guard::own_origin);

    let for_the_page = Router::new()
        .route("/config", get(config::workspace))
        .route("/groups", get(groups::list))
        .route("/groups/{group}", get(groups::summary))
        .route("/groups/{group}/files", get(groups::files))
        .route("/groups/{group}/versions", get(groups::versions))
        .route("/groups/{group}/history", get(groups::history))
        .route("/groups/{group}/contributions", get(groups::contributions))
        .route("/groups/{group}/members", get(groups::members))
        .route("/groups/{group}/access", get(groups::access))
        .route("/sessions", post(sessions::begin))
        .route_layer(counted())
        // Not counted: whoever has begun a session must be able to finish it.
        .route("/sessions/{id}", get(sessions::status).delete(sessions::cancel))
        .route(
            "/sessions/{id}/content",
            // A HEAD would use the download up.
            get(transfer::download).head(reply::wrong_method).put(transfer::upload),
        )
        .route_layer(own_origin())
        .method_not_allowed_fallback(reply::wrong_method);

    let for_signers = Router::new()
        .route("/approvals", post(sessions::approve))
        .route("/declines", post(sessions::decline))
        .route_layer(counted())
        .method_not_allowed_fallback(reply::wrong_method)
        .layer(cors(AllowOrigin::any()));

    let authenticator = app.settings.authenticator_url.iter().map(|url| url.origin().ascii_serialization());
    let authenticator = AllowOrigin::list(authenticator.filter_map(|origin| origin.parse().ok()));

    Router::new()
        .nest(API, for_the_page.merge(for_signers))
        .route(RPC, post(rpc::forward).fallback(reply::wrong_method).layer(cors(authenticator)))
        .route("/authenticator/config.json", get(config::authenticator))
        .fallback(pages::serve)
        .layer(DefaultBodyLimit::max(MAX_JSON_BYTES))
        .layer(from_fn_with_state(app.clone(), guard::identify))
        .layer(map_response(guard::harden))
        .with_state(app)
}

fn cors(origins: AllowOrigin) -> CorsLayer {
    CorsLayer::new()
        .allow_origin(origins)
        .allow_methods([Method::POST])
        .allow_headers([CONTENT_TYPE])
        .allow_private_network(true)
        .max_age(Duration::from_secs(3600))
}
