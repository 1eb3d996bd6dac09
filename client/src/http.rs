//! What talking to a node and answering a site have in common.

use std::{error::Error as _, time::Duration};

use alloy::transports::http::reqwest::{self, Response, redirect};
use url::Url;

use crate::origin::is_loopback;

/// A client that follows no redirect and waits for no one for ever.
pub(crate) fn client_for(url: &Url) -> reqwest::Result<reqwest::Client> {
    let mut builder = reqwest::Client::builder()
        .redirect(redirect::Policy::none())
        .connect_timeout(Duration::from_secs(10))
        .timeout(Duration::from_secs(30));
    if is_loopback(url) {
        builder = builder.no_proxy();
    }
    if url.scheme() == "http" {
        // Loading the system's certificates takes longer than a whole check on a local node.
        builder = builder.tls_certs_only([]);
    }
    builder.build()
}

/// The body, unless it is longer than `limit`.
pub(crate) async fn read_at_most(mut response: Response, limit: usize) -> reqwest::Result<Option<Vec<u8>>> {
    let mut body = Vec::new();
    while let Some(chunk) = response.chunk().await? {
        if body.len() + chunk.len() > limit {
            return Ok(None);
        }
        body.extend_from_slice(&chunk);
    }
    Ok(Some(body))
}

/// The root cause of a failed request, without the URL.
pub(crate) fn describe(error: reqwest::Error) -> String {
    if error.is_timeout() {
        return "it did not answer in time".to_owned();
    }
    let error = error.without_url();
    std::iter::successors(error.source(), |&cause| cause.source()).last().unwrap_or(&error).to_string()
}
