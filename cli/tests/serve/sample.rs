//! The sample group, and `scripts/run`, which serves it.

use std::{path::Path, process::Stdio};

use tokio::{
    io::{AsyncBufReadExt, BufReader},
    process::{Child, Command},
};

use crate::support::*;

/// Points `server` at the sample group, and gives the key that the authenticator offers a newcomer.
async fn join(server: &mut Server) -> Key {
    let sample = server.get("/roster/v1/config").await.ok()["sample"].take();
    server.group = sample["group"].as_str().unwrap().parse().unwrap();
    let authenticator = server.get("/authenticator/config.json").await.ok();
    authenticator["chains"][0]["sampleKey"].as_str().unwrap().parse().unwrap()
}

#[tokio::test]
async fn no_key_is_handed_out_unless_the_sample_was_asked_for() {
    let world = World::new().await;
    let server = world.serve().await;
    assert_eq!(server.get("/roster/v1/config").await.ok()["sample"], Value::Null);
    let stores = [world.group.store().address()];
    let chain = json!({ "chainId": 412346, "name": "Local dev chain", "rpcUrl": "/roster/v1/rpc", "stores": stores, "workspaces": [server.url] });
    assert_eq!(
        server.get("/authenticator/config.json").await.ok(),
        json!({ "version": 1, "chains": [chain] })
    );
}

#[tokio::test]
async fn the_samples_files_are_real_and_one_that_was_deleted_stays_so() {
    let world = World::alone().await;
    let mut server = world.serve_with(&["--sample"]).await;
    let newcomer = join(&mut server).await;
    let files = server.read("/files").await["files"].take();
    assert_eq!(files.as_array().unwrap().len(), 5);
    for file in files.as_array().unwrap() {
        let (path, hash) = (file["path"].as_str().unwrap(), file["hash"].as_str().unwrap().parse().unwrap());
        assert_eq!(sha256(server.download(&newcomer, path, hash).await), hash);
        server.delete(&newcomer, path, hash).await;
    }
    server.kill().await;

    let mut server = world.serve_with(&["--sample"]).await;
    join(&mut server).await;
    assert_eq!(server.read("/files").await["files"], json!([]));
    assert_eq!(server.get("/roster/v1/groups").await.ok()["groups"].as_array().unwrap().len(), 2);
}

fn script(data: &Path, port: u16) -> Command {
    let mut command = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../scripts/run"));
    command.args(["--node-port", "0", "--port", &port.to_string(), "--data"]).arg(data);
    command.env_clear().env("PATH", std::env::var_os("PATH").unwrap());
    // A key that the user has set for another chain must be left alone.
    command.env("ROSTER_BIN", env!("CARGO_BIN_EXE_roster")).env("ROSTER_PRIVATE_KEY", "not even a key");
    command
}

/// Stops `scripts/run` as a user would, also when a test fails: SIGKILL would leave its children running.
struct Running(Server);

impl Drop for Running {
    fn drop(&mut self) {
        terminate(&self.0.process);
    }
}

fn terminate(script: &Child) {
    if let Some(pid) = script.id() {
        std::process::Command::new("sh").args(["-c", &format!("kill {pid}")]).status().unwrap();
    }
}

async fn run(data: &Path, flags: &[&str]) -> Running {
    let mut process = script(data, 0).args(flags).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(process.stdout.take().unwrap()).lines();
    let mut printed = String::new();
    while !printed.contains("group list") {
        printed = format!("{printed} {}", lines.next_line().await.unwrap().expect("scripts/run ended"));
    }
    let url = printed.split(' ').skip_while(|word| *word != "Open").nth(1).unwrap();
    let mut server = Server::at(url.to_owned(), Address::ZERO, process);
    server.ready = printed.into();
    Running(server)
}

#[cfg(unix)]
#[tokio::test]
async fn scripts_run_lets_a_newcomer_upload_stops_cleanly_and_keeps_the_data() {
    let folder = tempfile::tempdir().unwrap();
    let data = folder.path().join("my data");
    let mut first = run(&data, &[]).await;
    let newcomer = join(&mut first.0).await;
    let browser = first.0.sign_in(&newcomer).await;
    first.0.store(&browser, &[("/mine.txt", "my first file")]).await;
    assert_eq!(first.0.name_of(&newcomer, &first.0.pass(&browser).await).await, "Mina");
    terminate(&first.0.process);
    assert!(first.0.process.wait().await.unwrap().success());

    // Either child, had it outlived the script, would still hold the lock on its folder.
    let mut second = run(&data, &[]).await;
    join(&mut second.0).await;
    assert_eq!(second.0.open(&browser, "/mine.txt", "my first file").await, "my first file");
}

#[cfg(unix)]
#[tokio::test]
async fn scripts_run_says_which_port_is_taken() {
    let (folder, taken) = (tempfile::tempdir().unwrap(), std::net::TcpListener::bind("127.0.0.1:0").unwrap());
    let port = taken.local_addr().unwrap().port();
    let output = script(folder.path(), port).output().await.unwrap();
    assert!(!output.status.success());
    assert!(String::from_utf8_lossy(&output.stderr).contains(&format!("port {port} is taken")));
}

#[cfg(unix)]
#[tokio::test]
async fn scripts_run_goes_from_nothing_to_a_group_that_waits_for_its_first_owner() {
    let folder = tempfile::tempdir().unwrap();
    let running = run(folder.path(), &["--new-group", "Acme Ltd"]).await;
    let printed = running.0.ready.as_str().unwrap();
    assert!(printed.contains("/authenticator/#j1.") && printed.contains('█'), "{printed}");
    let groups = running.0.get("/roster/v1/groups").await.ok()["groups"].take();
    assert_eq!(columns(&groups, &["name", "unclaimed"]), json!([["Acme Ltd", true]]));
    assert_eq!(running.0.get("/roster/v1/config").await.ok()["sample"], Value::Null);
}
