//! The signer's answer to a site that asked. It goes to the origin in the signed session, and nowhere else.

use alloy::primitives::{Address, Bytes};
use serde_json::{Value, json};
use url::Url;

use super::ApprovalRequest;
use crate::{Error, Result, http, origin::is_secure};

const MAX_REPLY_BYTES: usize = 16 << 10;

impl ApprovalRequest {
    /// The site to answer, if the origin is one: https, or http on loopback, spelled as a browser spells it, so that
    /// what a person is shown cannot differ from where the answer goes. Any other origin is only a label.
    pub fn site(&self) -> Option<Url> {
        let url = Url::parse(&self.session.origin).ok()?;
        (is_secure(&url) && url.origin().ascii_serialization() == self.session.origin).then_some(url)
    }

    /// Hands an approval to the [`site`](Self::site), which submits it.
    pub async fn send_approval(&self, signer: Address, signature: &Bytes) -> Result<()> {
        self.post(
            "/roster/v1/approvals",
            json!({ "id": self.id(), "signer": signer, "signature": signature }),
        )
        .await
    }

    /// Tells the [`site`](Self::site) that the request was declined. Nothing is signed.
    pub async fn send_decline(&self) -> Result<()> {
        self.post("/roster/v1/declines", json!({ "id": self.id() })).await
    }

    async fn post(&self, route: &str, body: Value) -> Result<()> {
        let refused = |reason| Error::Site { origin: self.session.origin.clone(), reason };
        let failed = |error| refused(http::describe(error));
        let mut url = self.site().ok_or_else(|| refused("it is a label, not a web origin".to_owned()))?;
        url.set_path(route);
        let response =
            http::client_for(&url).map_err(failed)?.post(url).json(&body).send().await.map_err(failed)?;
        let status = response.status();
        if status.is_success() {
            return Ok(());
        }
        let reply = http::read_at_most(response, MAX_REPLY_BYTES).await.map_err(failed)?.unwrap_or_default();
        let reply: Value = serde_json::from_slice(&reply).unwrap_or_default();
        let message =
            reply["error"]["message"].as_str().map(|message| crate::text::printable(message).into_owned());
        Err(refused(message.unwrap_or_else(|| format!("HTTP {status}"))))
    }
}
