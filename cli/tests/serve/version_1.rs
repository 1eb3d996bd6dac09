//! The data folder and the groups that version 1 left.

use std::{fs, path::Path};

use roster_client::{Client, keys};
use roster_devnode::{Config, Node};
use roster_proxy::{Behaviour, Proxy};
use tempfile::TempDir;

use crate::support::*;

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../fixtures/v1");

struct Old {
    home: TempDir,
    node: Node,
    contents: Value,
}

fn fixture(name: &str) -> Value {
    serde_json::from_slice(&fs::read(Path::new(FIXTURES).join(name)).unwrap()).unwrap()
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy(&from, &to);
        } else {
            fs::copy(from, to).unwrap();
        }
    }
}

impl Old {
    async fn open() -> Self {
        let (home, contents) = (TempDir::new().unwrap(), fixture("contents.json"));
        copy(&Path::new(FIXTURES).join("data"), home.path());
        let node = Node::start(Config::default().with_data_dir(home.path().join("chain"))).await.unwrap();
        let client = Client::connect(&node.url()).await.unwrap().with_signer(keys::dev_key()).unwrap();
        client.keep_alive(contents["store"].as_str().unwrap().parse().unwrap()).await.unwrap();
        Self { home, node, contents }
    }

    fn key(&self, name: &str) -> Key {
        self.contents["accounts"][name]["key"].as_str().unwrap().parse().unwrap()
    }

    fn command(&self) -> tokio::process::Command {
        let mut command = roster();
        command
            .args(["serve", "--json", "--port", "0"])
            .env("ROSTER_PRIVATE_KEY", self.key("relayer").to_bytes().to_string());
        command.env("ROSTER_HOME", self.home.path()).env("ROSTER_RPC_URL", self.node.url());
        command
    }

    async fn serve(&self) -> Server {
        self.serve_through(&self.node.url()).await
    }

    async fn serve_through(&self, node: &str) -> Server {
        let lab = self.contents["groups"]["userDefined"]["address"].as_str().unwrap();
        Server::start(self.command().args(["--group", lab, "--rpc-url", node]), lab.parse().unwrap()).await
    }
}

/// Answers may have gained fields, and nothing else.
fn includes(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| includes(new, old)))
        }
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| includes(new, old))
        }
        _ => new == old,
    }
}

#[tokio::test]
async fn its_data_folder_opens_whole_with_the_same_answers_and_every_version() {
    let old = Old::open().await;
    // The second start finds the journal migrated.
    old.serve().await.kill().await;
    let server = old.serve().await;
    for (route, answer) in fixture("answers.json")["userDefined"]["routes"].as_object().unwrap() {
        let now = server.read(&format!("/{route}")).await;
        assert!(includes(&now, answer), "{route}:\n{now}\nwas\n{answer}");
    }
    for (path, versions) in old.contents["groups"]["userDefined"]["files"].as_object().unwrap() {
        for version in versions.as_array().unwrap() {
            let Some(text) = version["text"].as_str() else { continue };
            if version["outside"] == true {
                server.ask("download", path, sha256(text), json!({})).await.refused(404, "not_stored");
            } else {
                assert_eq!(server.download(&old.key("alice"), path, sha256(text)).await, text);
            }
        }
    }
}

#[tokio::test]
async fn an_upload_that_it_had_approved_is_finished_after_the_upgrade() {
    let old = Old::open().await;
    let (lab, bob) = (old.contents["groups"]["userDefined"]["address"].as_str().unwrap(), old.key("bob"));
    let client = Client::connect(&old.node.url()).await.unwrap().with_signer(old.key("relayer")).unwrap();
    let store = roster_client::Store::open(&client, old.contents["store"].as_str().unwrap().parse().unwrap())
        .await
        .unwrap();
    let work = Work::write("/docs/late".parse().unwrap(), sha256("text"), B256::ZERO);
    let mut request = store
        .group(lab.parse().unwrap())
        .await
        .unwrap()
        .request(work, "http://localhost", 600)
        .await
        .unwrap();
    let secret = B256::random();
    request.session.nonce = sha256(secret);

    // A row as version 1 wrote it, wound back to the moment after the approval.
    let journal = rusqlite::Connection::open(old.home.path().join("workspace/sessions.sqlite")).unwrap();
    let row: String = journal
        .query_row("SELECT json FROM sessions WHERE json ->> '$[0].kind' = 'upload'", [], |row| row.get(0))
        .unwrap();
    let (mut row, session): (Value, _) = (serde_json::from_str(&row).unwrap(), &request.session);
    (row[0]["id"], row[0]["size"], row[1]["state"], row[1]["transaction"]) =
        (json!(request.id()), json!(4), json!("approved"), json!(null));
    row[0]["session"] = json!({
        "group": lab, "resource": session.resource, "operation": WRITE, "contentHash": session.contentHash,
        "previousHash": B256::ZERO, "account": Address::ZERO, "requester": session.requester, "origin": session.origin,
        "nonce": session.nonce, "expiresAt": session.expiresAt,
    });
    row[1]["signed"] = json!({ "signer": bob.address(), "signature": request.sign(&bob) });
    journal
        .execute(
            "INSERT INTO sessions VALUES (?, NULL, 0, ?)",
            rusqlite::params![request.id().0, row.to_string()],
        )
        .unwrap();
    drop(journal);

    let (server, held) =
        (old.serve().await, Batch { id: request.id(), secret: secret.to_string(), begun: Value::Null });
    let put = server
        .request(Method::PUT, &format!("/roster/v1/sessions/{}/content", held.id))
        .bearer_auth(&held.secret);
    Answer::to(put.body("text")).await.ok();
    server.until(&held, "done").await;
    assert_eq!(server.download(&bob, "/docs/late", sha256("text")).await, "text");
}

#[tokio::test]
async fn its_group_does_all_that_it_could_by_either_route_and_says_why_it_can_do_no_more() {
    let old = Old::open().await;
    let (server, bob, owner) = (old.serve().await, old.key("bob"), old.key("owner"));
    assert_eq!(server.read("").await["version"], 1);
    let hash = server.upload(&old.key("guest"), "/docs/review/more.txt", "text").await;
    server.delete(&bob, "/docs/review/more.txt", hash).await;

    let two = server.begin_batch(&[op::upload("/docs/a", "one"), op::upload("/docs/b", "two")]).await;
    assert_eq!(
        (two.taken(), &two.begun["batch"], &two.begun["session"]["resource"]),
        (1, &Value::Null, &json!("/docs/a"))
    );
    server.store(&bob, &[("/docs/a", "one")]).await;
    server.perform(&bob, &[op::on("restore", "/docs/draft.txt", "To be deleted.\n")]).await;
    assert_eq!(server.open(&bob, "/docs/draft.txt", "To be deleted.\n").await, "To be deleted.\n");
    let pass = server
        .perform(&owner, &[op::identify(), op::name(&bob, "Bob"), op::on("erase", "/docs/a", "one")])
        .await
        .secret;
    assert_eq!(server.name_of(&bob, &pass).await, "Bob");

    for op in [op::rename("/docs/a", "/docs/b", "one"), op::call(Change::SetSignInLimit(60))] {
        let told = server.ask_batch(&[op], json!({})).await.refused(409, "old_group");
        assert!(told["message"].as_str().unwrap().contains("operations.md"), "{told}");
    }
    server.kill().await;
    assert_refused(old.command().args(["--new-group", "Acme"]), "needs version 2").await;
}

#[tokio::test]
async fn its_group_costs_about_one_request_a_poll_on_a_busy_chain_and_a_change_still_shows() {
    let old = Old::open().await;
    let proxy = Proxy::start(&old.node.url(), Behaviour::default()).unwrap();
    let (server, client) =
        (old.serve_through(&proxy.url()).await, Client::connect(&old.node.url()).await.unwrap());
    let mine = async |blocks: u32| client.request::<Value>("anvil_mine", json!([blocks])).await.unwrap();
    for _ in 0..2 {
        mine(40).await;
        server.read("/files").await;
    }
    let revision = server.read("").await["revision"].take();

    // Three polls in a row may each ask the node, so this needs no waiting.
    let mut costs = Vec::new();
    for _ in 0..2 {
        mine(12).await;
        proxy.reset_counts();
        assert_eq!(server.read("").await["revision"], revision);
        costs.push(proxy.counts().calls);
    }
    // Once a minute, a poll is a whole sync.
    assert_eq!(costs.iter().min(), Some(&1), "{costs:?}");

    let as_owner = client.with_signer(old.key("owner")).unwrap();
    let store =
        roster_client::Store::open(&as_owner, old.contents["store"].as_str().unwrap().parse().unwrap());
    store.await.unwrap().group(server.group).await.unwrap().add_members(&[Address::random()]).await.unwrap();
    eventually("the change shows", async || server.read("").await["revision"] != revision).await;
}
