//! Errors as HTTP answers, and extractors whose refusals have that same shape.

use axum::{
    Json,
    extract::{FromRequest, FromRequestParts, Request},
    http::{StatusCode, header::RETRY_AFTER, request::Parts},
    response::{AppendHeaders, IntoResponse, Response},
};
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::error::{Code, Problem, Result};

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let retry = AppendHeaders(self.retry_after.map(|seconds| (RETRY_AFTER, seconds)));
        (status_of(self.code), retry, Json(json!({ "error": self }))).into_response()
    }
}

fn status_of(code: Code) -> StatusCode {
    use Code::*;
    match code {
        BadRequest | BadPath | HashMismatch | Interrupted => StatusCode::BAD_REQUEST,
        InvalidSignature => StatusCode::UNAUTHORIZED,
        WrongBrowser | PermissionDenied | WrongSigner | NotHosted | WrongOrigin | NoPass | BadTicket => {
            StatusCode::FORBIDDEN
        }
        NotFound | UnknownGroup | UnknownSession | NotStored => StatusCode::NOT_FOUND,
        Conflict | Declined | WrongState | ChainRefused | NameTaken | OldGroup => StatusCode::CONFLICT,
        Expired => StatusCode::GONE,
        TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
        WrongHost => StatusCode::MISDIRECTED_REQUEST,
        RateLimited | OverBudget => StatusCode::TOO_MANY_REQUESTS,
        StorageFailed | Internal => StatusCode::INTERNAL_SERVER_ERROR,
        NodeUnreachable | RelayerUnfunded | Busy | Syncing => StatusCode::SERVICE_UNAVAILABLE,
        QuotaExceeded => StatusCode::INSUFFICIENT_STORAGE,
    }
}

pub(super) async fn wrong_method() -> impl IntoResponse {
    (StatusCode::METHOD_NOT_ALLOWED, Code::BadRequest.because("This address does not take that method."))
}

pub(super) struct JsonBody<T>(pub(super) T);
pub(super) struct Query<T>(pub(super) T);
pub(super) struct Segment<T>(pub(super) T);

impl<T: DeserializeOwned, S: Send + Sync> FromRequest<S> for JsonBody<T> {
    type Rejection = Problem;

    async fn from_request(request: Request, state: &S) -> Result<Self> {
        let json = Json::from_request(request, state).await;
        json.map(|json| Self(json.0)).map_err(|fault| Code::BadRequest.because(fault.body_text()))
    }
}

impl<T: DeserializeOwned, S: Send + Sync> FromRequestParts<S> for Query<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        let query = axum::extract::Query::try_from_uri(&parts.uri);
        query.map(|query| Self(query.0)).map_err(|fault| Code::BadRequest.because(fault.body_text()))
    }
}

impl<T: DeserializeOwned + Send, S: Send + Sync> FromRequestParts<S> for Segment<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let path = axum::extract::Path::from_request_parts(parts, state).await;
        path.map(|path| Self(path.0)).map_err(|fault| Code::BadRequest.because(fault.body_text()))
    }
}

/// One of the index's answers, with more fields.
#[derive(serde::Serialize)]
pub(super) struct With<T, More> {
    #[serde(flatten)]
    pub(super) item: T,
    #[serde(flatten)]
    pub(super) more: More,
}

pub(super) fn reply(body: impl serde::Serialize) -> Response {
    Json(body).into_response()
}
