//! The requests that the page and the phone make.

use alloy::primitives::{Address, B256, Bytes};
use futures::{StreamExt, stream};
use reqwest::{Body, Method, RequestBuilder, header::HeaderMap};
use roster_client::ApprovalRequest;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use tokio::sync::oneshot;

use super::{Key, Server, eventually};

pub(super) fn http() -> reqwest::Client {
    let builder = reqwest::Client::builder().no_proxy().tls_certs_only([]);
    builder.redirect(reqwest::redirect::Policy::none()).build().unwrap()
}

pub(crate) fn sha256(bytes: impl AsRef<[u8]>) -> B256 {
    B256::from_slice(&Sha256::digest(bytes))
}

/// The named fields of each item of a list.
pub(crate) fn columns(list: &Value, names: &[&str]) -> Value {
    let row = |item: &Value| names.iter().map(|name| item[name].clone()).collect::<Value>();
    list.as_array().unwrap().iter().map(row).collect()
}

/// A session or a batch, for the browser that has its secret.
pub(crate) trait Held {
    fn url(&self) -> String;
    fn status_route(&self) -> &str;
    fn secret(&self) -> &str;
}

impl Held for Session {
    fn url(&self) -> String {
        format!("/roster/v1/sessions/{}", self.id)
    }

    fn status_route(&self) -> &str {
        ""
    }

    fn secret(&self) -> &str {
        &self.secret
    }
}

#[derive(Debug)]
pub(crate) struct Answer {
    pub(crate) status: u16,
    pub(crate) headers: HeaderMap,
    pub(crate) body: Vec<u8>,
}

impl Answer {
    pub(crate) async fn to(request: RequestBuilder) -> Self {
        let response = request.send().await.unwrap();
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        Self { status, headers, body: response.bytes().await.unwrap().into() }
    }

    #[track_caller]
    pub(crate) fn ok(&self) -> Value {
        assert!(self.status < 300, "{} {}", self.status, String::from_utf8_lossy(&self.body));
        serde_json::from_slice(&self.body).unwrap()
    }

    /// Asserts the refusal, and gives its details.
    #[track_caller]
    pub(crate) fn refused(&self, status: u16, code: &str) -> Value {
        let error = serde_json::from_slice::<Value>(&self.body).unwrap_or_default()["error"].take();
        let body = String::from_utf8_lossy(&self.body);
        assert_eq!((self.status, error["code"].as_str()), (status, Some(code)), "{body}");
        error
    }

    pub(crate) fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }
}

/// A session as its browser holds it.
pub(crate) struct Session {
    pub(crate) id: B256,
    pub(crate) secret: String,
    /// What the phone reads from the QR code.
    pub(crate) scanned: ApprovalRequest,
    pub(crate) begun: Answer,
}

impl Session {
    pub(crate) fn from(begun: Answer) -> Self {
        let fields = begun.ok();
        let text = |name: &str| fields[name].as_str().unwrap().to_owned();
        Self {
            id: text("id").parse().unwrap(),
            secret: text("secret"),
            scanned: text("link").parse().unwrap(),
            begun,
        }
    }
}

impl Server {
    pub(crate) fn request(&self, method: Method, path: &str) -> RequestBuilder {
        self.http.request(method, format!("{}{path}", self.url))
    }

    pub(crate) async fn get(&self, path: &str) -> Answer {
        Answer::to(self.request(Method::GET, path)).await
    }

    pub(crate) async fn post(&self, route: &str, body: Value) -> Answer {
        Answer::to(self.request(Method::POST, &format!("/roster/v1/{route}")).json(&body)).await
    }

    /// One of the group's listings, such as `/files`.
    pub(crate) async fn read(&self, listing: &str) -> Value {
        self.get(&format!("/roster/v1/groups/{}{listing}", self.group)).await.ok()
    }

    /// Asks for a session, in the server's group unless `fields` name another.
    pub(crate) async fn ask(&self, kind: &str, path: &str, hash: B256, mut fields: Value) -> Answer {
        for (name, value) in [("kind", json!(kind)), ("path", json!(path)), ("hash", json!(hash))] {
            fields[name] = value;
        }
        fields.as_object_mut().unwrap().entry("group").or_insert(json!(self.group));
        self.post("sessions", fields).await
    }

    pub(crate) async fn begin(&self, kind: &str, path: &str, hash: B256) -> Session {
        Session::from(self.ask(kind, path, hash, json!({})).await)
    }

    pub(crate) async fn ask_upload(&self, path: &str, text: &str, previous: B256) -> Answer {
        self.ask("upload", path, sha256(text), json!({ "size": text.len(), "previousHash": previous })).await
    }

    pub(crate) async fn begin_upload(&self, path: &str, text: &str) -> Session {
        Session::from(self.ask_upload(path, text, B256::ZERO).await)
    }

    pub(crate) async fn approved_upload(&self, key: &Key, path: &str, text: &str) -> Session {
        let session = self.begin_upload(path, text).await;
        self.approve(&session, key).await.ok();
        session
    }

    pub(crate) async fn approve(&self, session: &Session, key: &Key) -> Answer {
        self.approve_as(session, key.address(), session.scanned.sign(key)).await
    }

    pub(crate) async fn approve_as(&self, session: &Session, signer: Address, signature: Bytes) -> Answer {
        self.post("approvals", json!({ "id": session.id, "signer": signer, "signature": signature })).await
    }

    /// A request under the session's URL, with its secret.
    pub(crate) fn under(&self, session: &impl Held, method: Method, rest: &str) -> RequestBuilder {
        self.request(method, &format!("{}{rest}", session.url())).bearer_auth(session.secret())
    }

    pub(crate) async fn put(&self, session: &impl Held, body: impl Into<Body>) -> Answer {
        Answer::to(self.under(session, Method::PUT, "/content").body(body)).await
    }

    /// Sends `start` and then falls silent, until the task is aborted.
    pub(crate) fn put_only(&self, session: &impl Held, start: String) -> tokio::task::JoinHandle<()> {
        let body = Body::wrap_stream(stream::iter([std::io::Result::Ok(start)]).chain(stream::pending()));
        let request = self.under(session, Method::PUT, "/content").body(body);
        tokio::spawn(async move { drop(request.send().await) })
    }

    /// Sends all of `text`, but ends the request only when the first result is dropped.
    pub(crate) fn put_slowly(
        &self,
        session: &impl Held,
        text: &str,
    ) -> (oneshot::Sender<()>, tokio::task::JoinHandle<Answer>) {
        let (finish, finished) = oneshot::channel::<()>();
        let body = stream::iter([std::io::Result::Ok(text.to_owned())])
            .chain(stream::pending())
            .take_until(finished);
        (
            finish,
            tokio::spawn(Answer::to(
                self.under(session, Method::PUT, "/content").body(Body::wrap_stream(body)),
            )),
        )
    }

    pub(crate) async fn fetch(&self, session: &impl Held) -> Answer {
        Answer::to(self.under(session, Method::GET, "/content")).await
    }

    pub(crate) async fn status(&self, session: &impl Held) -> Value {
        Answer::to(self.under(session, Method::GET, session.status_route())).await.ok()
    }

    /// Long-polls as the page does, until the status has this state or a notice with this code.
    pub(crate) async fn until(&self, session: &impl Held, wanted: &str) -> Value {
        let mut status = self.status(session).await;
        eventually(wanted, async || {
            let is_wanted = |status: &Value| status["state"] == wanted || status["notice"]["code"] == wanted;
            if !is_wanted(&status) {
                let is_final =
                    ["done", "failed", "expired", "cancelled"].contains(&status["state"].as_str().unwrap());
                assert!(!is_final, "the session ended before it was {wanted}: {status}");
                let poll = self.under(
                    session,
                    Method::GET,
                    &format!("{}?after={}", session.status_route(), status["revision"]),
                );
                status = Answer::to(poll).await.ok();
            }
            is_wanted(&status)
        })
        .await;
        status
    }

    /// Approves an upload, sends its bytes and waits for the record.
    pub(crate) async fn complete(&self, session: &Session, key: &Key, text: &str) -> Value {
        self.approve(session, key).await.ok();
        self.put(session, text.to_owned()).await.ok();
        self.until(session, "done").await
    }

    pub(crate) async fn upload(&self, key: &Key, path: &str, text: &str) -> B256 {
        self.replace(key, path, text, B256::ZERO).await
    }

    pub(crate) async fn replace(&self, key: &Key, path: &str, text: &str, previous: B256) -> B256 {
        self.complete(&Session::from(self.ask_upload(path, text, previous).await), key, text).await;
        sha256(text)
    }

    pub(crate) async fn ready_download(&self, key: &Key, path: &str, hash: B256) -> Session {
        let session = self.begin("download", path, hash).await;
        self.approve(&session, key).await.ok();
        self.until(&session, "ready").await;
        session
    }

    pub(crate) async fn download(&self, key: &Key, path: &str, hash: B256) -> String {
        let answer = self.fetch(&self.ready_download(key, path, hash).await).await;
        assert_eq!(answer.status, 200);
        String::from_utf8(answer.body).unwrap()
    }

    pub(crate) async fn delete(&self, key: &Key, path: &str, hash: B256) {
        let session = self.begin("delete", path, hash).await;
        self.approve(&session, key).await.ok();
        self.until(&session, "done").await;
    }
}
