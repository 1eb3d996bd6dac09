//! Batches, as the page begins them and as the phone or a signed-in key approves them.

use alloy::primitives::B256;
use reqwest::Method;
use roster_client::{
    Change, Link, Resource,
    rights::{READ, WRITE},
};
use serde_json::{Value, json};

use super::{Answer, Key, Server, browser::Held};

/// The operations. Each takes a version as its text.
pub(crate) mod op {
    use super::{super::sha256, *};

    pub(crate) fn upload(path: &str, text: &str) -> Value {
        json!({ "op": "upload", "path": path, "hash": sha256(text), "size": text.len() })
    }

    pub(crate) fn over(previous: &str, mut op: Value) -> Value {
        op["previousHash"] = json!(sha256(previous));
        op
    }

    /// A `read`, `delete`, `restore` or `erase`.
    pub(crate) fn on(op: &str, path: &str, text: &str) -> Value {
        json!({ "op": op, "path": path, "hash": sha256(text) })
    }

    pub(crate) fn rename(from: &str, to: &str, text: &str) -> Value {
        json!({ "op": "move", "from": from, "to": to, "hash": sha256(text) })
    }

    pub(crate) fn call(change: Change) -> Value {
        json!({ "op": "call", "data": change.calldata() })
    }

    pub(crate) fn name(key: &Key, name: &str) -> Value {
        json!({ "op": "name", "account": key.address(), "name": name })
    }

    pub(crate) fn identify() -> Value {
        json!({ "op": "identify" })
    }
}

/// A batch as its browser holds it.
pub(crate) struct Batch {
    pub(crate) id: B256,
    pub(crate) secret: String,
    pub(crate) begun: Value,
}

impl Batch {
    pub(crate) fn from(answer: Answer) -> Self {
        let begun = answer.ok();
        Self {
            id: begun["id"].as_str().unwrap().parse().unwrap(),
            secret: begun["secret"].as_str().unwrap().into(),
            begun,
        }
    }

    pub(crate) fn taken(&self) -> usize {
        self.begun["taken"].as_u64().unwrap() as usize
    }
}

impl Held for Batch {
    fn url(&self) -> String {
        format!("/roster/v1/batches/{}", self.id)
    }

    fn status_route(&self) -> &str {
        "/status"
    }

    fn secret(&self) -> &str {
        &self.secret
    }
}

impl Server {
    pub(crate) async fn ask_batch(&self, ops: &[Value], mut fields: Value) -> Answer {
        (fields["group"], fields["ops"]) = (json!(self.group), json!(ops));
        self.post("batches", fields).await
    }

    pub(crate) async fn begin_batch(&self, ops: &[Value]) -> Batch {
        Batch::from(self.ask_batch(ops, json!({})).await)
    }

    /// Does what a phone does with the code: it fetches every part, checks it, and approves each in turn.
    pub(crate) async fn scan(&self, batch: &Batch, key: &Key) -> Answer {
        self.scan_link(batch.begun["link"].as_str().unwrap().parse().unwrap(), key).await
    }

    pub(crate) async fn scan_link(&self, link: Link, key: &Key) -> Answer {
        let signed = match link {
            Link::Approval(request) => vec![(request.id(), request.sign(key))],
            Link::Batch(link) => {
                let parts = link.fetch_parts().await.unwrap();
                parts.iter().map(|part| (part.request.id(), part.request.sign(key))).collect()
            }
            _ => panic!("the link asks for no approval"),
        };
        let mut last = None;
        for (id, signature) in signed {
            let approval = json!({ "id": id, "signer": key.address(), "signature": signature });
            last.replace(self.post("approvals", approval).await).as_ref().map(Answer::ok);
        }
        last.unwrap()
    }

    /// The answer to an approval of these operations.
    pub(crate) async fn attempt(&self, key: &Key, ops: &[Value]) -> Answer {
        self.scan(&self.begin_batch(ops).await, key).await
    }

    /// Takes operations with no upload to the end.
    pub(crate) async fn perform(&self, key: &Key, ops: &[Value]) -> Batch {
        let batch = self.begin_batch(ops).await;
        assert_eq!(batch.taken(), ops.len());
        self.scan(&batch, key).await.ok();
        self.until(&batch, if ops.iter().any(|op| op["op"] == "read") { "ready" } else { "done" }).await;
        batch
    }

    /// Takes uploads to the end, and gives the last status.
    pub(crate) async fn send(&self, key: &Key, ops: &[Value], bytes: &str) -> Value {
        let batch = self.begin_batch(ops).await;
        self.scan(&batch, key).await.ok();
        self.put(&batch, bytes.to_owned()).await.ok();
        self.until(&batch, "done").await
    }

    /// Uploads new files, each a path and its text, in one batch.
    pub(crate) async fn store(&self, key: &Key, files: &[(&str, &str)]) -> Value {
        let ops: Vec<_> = files.iter().map(|(path, text)| op::upload(path, text)).collect();
        self.send(key, &ops, &files.iter().map(|(_, text)| *text).collect::<String>()).await
    }

    pub(crate) async fn edit(&self, key: &Key, path: &str, previous: &str, text: &str) {
        self.send(key, &[op::over(previous, op::upload(path, text))], text).await;
    }

    /// What arrives for the version that should be `text`.
    pub(crate) async fn open(&self, key: &Key, path: &str, text: &str) -> String {
        let answer = self.fetch(&self.perform(key, &[op::on("read", path, text)]).await).await;
        assert_eq!(answer.status, 200, "{}", String::from_utf8_lossy(&answer.body));
        String::from_utf8(answer.body).unwrap()
    }

    /// The key of a browser that the member has signed in for an hour.
    pub(crate) async fn sign_in(&self, member: &Key) -> Key {
        let (key, expires_at) = (Key::random(), roster_client::time::clock() + 3600);
        let change =
            Change::SignIn { key: key.address(), path: Resource::root(), rights: READ | WRITE, expires_at };
        self.perform(member, &[op::call(change)]).await;
        key
    }

    pub(crate) async fn pass(&self, key: &Key) -> String {
        self.perform(key, &[op::identify()]).await.secret
    }

    /// A request to one of the group's routes, such as `/people`, with a pass.
    pub(crate) async fn with_pass(&self, method: Method, route: &str, pass: &str) -> Answer {
        let url = format!("/roster/v1/groups/{}{route}", self.group);
        Answer::to(self.request(method, &url).header("roster-pass", pass)).await
    }

    pub(crate) async fn name_of(&self, key: &Key, pass: &str) -> Value {
        self.with_pass(Method::GET, "/people", pass).await.ok()["names"][format!("{:#x}", key.address())]
            .take()
    }
}
