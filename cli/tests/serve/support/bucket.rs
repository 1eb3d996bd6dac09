//! As much of S3 as a workspace uses for small files, in memory.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex},
};

use axum::{
    Router,
    body::Bytes,
    extract::State,
    http::{HeaderMap, Method, StatusCode, Uri},
    response::{IntoResponse, Response},
};
use tokio::{net::TcpListener, process::Command};

use super::{World, sha256};

pub(crate) struct Bucket {
    url: String,
    has_conditional_writes: bool,
    /// By the path of their URLs.
    pub(crate) objects: Mutex<BTreeMap<String, Bytes>>,
}

impl Bucket {
    pub(crate) async fn start(has_conditional_writes: bool) -> Arc<Self> {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let bucket = Arc::new(Self { url, has_conditional_writes, objects: Mutex::default() });
        let router = Router::new().fallback(answer).with_state(bucket.clone());
        tokio::spawn(axum::serve(listener, router).into_future());
        bucket
    }

    /// `roster serve` for the world's group, with its files under this prefix.
    pub(crate) fn command(&self, world: &World, prefix: &str) -> Command {
        let (group, place) = (world.group.address().to_string(), format!("s3://team/{prefix}"));
        let mut command = world.command(&["--group", &group, "--storage", &place]);
        command.env("AWS_ENDPOINT_URL", &self.url);
        command.env("AWS_ACCESS_KEY_ID", "key").env("AWS_SECRET_ACCESS_KEY", "secret");
        command
    }
}

async fn answer(
    State(bucket): State<Arc<Bucket>>,
    method: Method,
    uri: Uri,
    headers: HeaderMap,
    body: Bytes,
) -> Response {
    // Each test lists a group before it stores anything there.
    if uri.query().is_some_and(|query| query.contains("list-type")) {
        return "<ListBucketResult></ListBucketResult>".into_response();
    }
    let (mut objects, tag) = (bucket.objects.lock().unwrap(), |bytes: &Bytes| sha256(bytes).to_string());
    let found = objects.get(uri.path()).cloned();
    if method == Method::GET {
        return found
            .map(|bytes| ([("etag", tag(&bytes))], bytes))
            .ok_or(StatusCode::NOT_FOUND)
            .into_response();
    }
    assert_eq!(method, Method::PUT, "{uri}");
    let is_met = match (headers.get("if-match"), headers.get("if-none-match")) {
        (None, None) => true,
        _ if !bucket.has_conditional_writes => return StatusCode::BAD_REQUEST.into_response(),
        (expected, _) => expected.map(|tag| tag.to_str().unwrap().to_owned()) == found.as_ref().map(tag),
    };
    if !is_met {
        return StatusCode::PRECONDITION_FAILED.into_response();
    }
    objects.insert(uri.path().to_owned(), body.clone());
    [("etag", tag(&body))].into_response()
}
