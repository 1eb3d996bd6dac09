//! The routes under `/control`, which do what the methods of [`Proxy`](crate::Proxy) do.

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::State;
use axum::http::StatusCode;
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::provider::Provider;
use crate::{Behaviour, Counts};

type Shared = State<Arc<Provider>>;
type Reply = Result<Json<Behaviour>, (StatusCode, String)>;

pub(crate) fn routes() -> Router<Arc<Provider>> {
    Router::new()
        .route("/behaviour", get(behaviour).put(replace).patch(change))
        .route("/hosted", post(hosted))
        .route("/next", post(next))
        .route("/catch-up", post(catch_up))
        .route("/counts", get(counts).delete(reset_counts))
        .fallback((StatusCode::NOT_FOUND, "the proxy has no such control"))
}

async fn behaviour(State(provider): Shared) -> Reply {
    Ok(Json(provider.dealer().behaviour.clone()))
}

async fn replace(provider: Shared, body: Bytes) -> Reply {
    set(provider, serde_json::from_slice(&body).map_err(refusal)?).await
}

async fn change(provider: Shared, body: Bytes) -> Reply {
    let mut fields = json!(provider.dealer().behaviour);
    for (name, value) in serde_json::from_slice::<Map<String, Value>>(&body).map_err(refusal)? {
        fields[name] = value;
    }
    set(provider, serde_json::from_value(fields).map_err(refusal)?).await
}

async fn hosted(provider: Shared, body: Bytes) -> Reply {
    #[derive(Deserialize)]
    struct Seeded {
        seed: u64,
    }
    let Seeded { seed } = serde_json::from_slice(&body).map_err(refusal)?;
    set(provider, Behaviour::hosted(seed)).await
}

async fn set(provider: Shared, behaviour: Behaviour) -> Reply {
    provider.dealer().set(behaviour);
    catch_up(provider).await
}

async fn next(provider: Shared, body: Bytes) -> Reply {
    let order = serde_json::from_slice(&body).map_err(refusal)?;
    provider.dealer().orders.push(order);
    behaviour(provider).await
}

async fn catch_up(provider: Shared) -> Reply {
    provider.catch_up().await;
    behaviour(provider).await
}

async fn counts(State(provider): Shared) -> Json<Counts> {
    Json(provider.dealer().counts.clone())
}

async fn reset_counts(State(provider): Shared) -> Json<Counts> {
    Json(std::mem::take(&mut provider.dealer().counts))
}

fn refusal(cause: serde_json::Error) -> (StatusCode, String) {
    (StatusCode::BAD_REQUEST, cause.to_string())
}
