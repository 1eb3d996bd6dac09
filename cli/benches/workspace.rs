//! Measures `roster serve`, as a process of its own, through the requests that the page and the phone make.
//!
//! `cargo bench -p roster-cli --bench workspace [-- [--only-drop] --storage s3://BUCKET]`. It fails if a target is
//! missed.

#[path = "../tests/serve/support/mod.rs"]
#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
mod support;

use std::{
    process::ExitCode,
    time::{Duration, Instant},
};

use futures::{StreamExt, future::join_all, stream};
use sha2::{Digest, Sha256};
use support::*;

const MIB: usize = 1 << 20;
const LARGE_MIB: usize = 1024;
const AT_ONCE: usize = 50;
const MANY_FILES: usize = 10_000;
const DROP_FILES: usize = 1000;
const DROP_TARGET: Duration = Duration::from_secs(10);
const DROP_GAS_TARGET: u64 = 32_000;
const MEMORY_TARGET_MB: u64 = 200;
const REACTION_TARGET: Duration = Duration::from_secs(1);

#[tokio::main]
async fn main() -> ExitCode {
    let mut arguments: Vec<_> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` runs this too, without the flag.
    let Some(flag) = arguments.iter().position(|argument| argument == "--bench") else {
        return ExitCode::SUCCESS;
    };
    arguments.remove(flag);
    let only_drop = arguments.extract_if(.., |argument| argument == "--only-drop").count() > 0;

    let world = World::alone().await;
    let group = world.group.address();
    let unlimited =
        ["--requests-per-minute", "1000000", "--approvals-per-hour", "1000000", "--group-budget", "5"];
    let mut command = world.command(&["--group", &group.to_string(), "--rpc-url", &world.node_url]);
    command
        .args(unlimited)
        .args(arguments)
        .envs(std::env::vars().filter(|(name, _)| name.starts_with("AWS_")));
    let server = Server::start(&mut command, group).await;

    let mut met = signed_in_drop(&server, &world).await & report_memory(&server);
    if !only_drop {
        large_file(&server, &world.owner).await;
        met &= report_memory(&server);
        met &= one_at_a_time(&server, &world.owner).await;
        met &= many_at_once(&server, &world).await;
        many_files(&server, &world.owner).await;
        met &= report_memory(&server);
    }
    if met { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn verdict(met: bool, what: String) -> bool {
    println!("{what}{}", if met { "" } else { "  MISSED" });
    met
}

fn report_memory(server: &Server) -> bool {
    let Ok(status) = std::fs::read_to_string(format!("/proc/{}/status", server.process.id().unwrap())) else {
        return verdict(true, "peak memory: measured on Linux only".into());
    };
    let kib = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap().trim_end_matches("kB");
    let mb = kib.trim().parse::<u64>().unwrap() * 1024 / 1_000_000;
    verdict(mb < MEMORY_TARGET_MB, format!("peak memory of the server so far: {mb} MB"))
}

fn report_reactions(what: &str, mut times: Vec<Duration>) -> bool {
    times.sort();
    let (median, worst) = (times[times.len() / 2], times[times.len() - 1]);
    verdict(worst < REACTION_TARGET, format!("{what}: median {median:.0?}, worst {worst:.0?}"))
}

/// From the start of signing until a page that was already waiting sees `state`.
async fn reaction(server: &Server, session: &Session, key: &Key, state: &str) -> Duration {
    let page = async {
        server.until(session, state).await;
        Instant::now()
    };
    let phone = async {
        tokio::time::sleep(Duration::from_millis(50)).await;
        let signing = Instant::now();
        server.approve(session, key).await.ok();
        signing
    };
    let (seen, signing) = tokio::join!(page, phone);
    seen - signing
}

/// From the first hash until the listing has every file. The member's right comes from the grant to everyone, as in a
/// new group, and each batch is taken to its end before the next begins.
async fn signed_in_drop(server: &Server, world: &World) -> bool {
    let member = Key::random();
    let setup = [
        Change::AddMembers(vec![member.address()]),
        Change::GrantTeam { team: 0, path: Resource::root(), rights: READ | WRITE, expires_at: NEVER },
        Change::SetSignInLimit(86_400),
    ];
    world.group.apply(&setup).await.unwrap();
    let browser = server.sign_in(&member).await;
    let file = |number| (format!("/photos/{}/{number}.txt", number % 10), format!("{number:1024}"));
    let files: Vec<_> = (0..DROP_FILES).map(file).collect();

    let began = Instant::now();
    let ops: Vec<_> = files.iter().map(|(path, text)| op::upload(path, text)).collect();
    let (mut sent, mut transactions) = (0, Vec::new());
    while sent < files.len() {
        let batch =
            Batch::from(server.ask_batch(&ops[sent..], json!({ "account": browser.address() })).await);
        server.scan(&batch, &browser).await.ok();
        let bytes: String = files[sent..][..batch.taken()].iter().map(|(_, text)| text.as_str()).collect();
        server.put(&batch, bytes).await.ok();
        transactions.push(server.until(&batch, "done").await["transaction"].take());
        sent += batch.taken();
    }
    let listed = server.read("/files").await["files"].take();
    let took = began.elapsed();

    let mut gas = 0;
    for hash in &transactions {
        let receipt: Value =
            world.group.client().request("eth_getTransactionReceipt", json!([hash])).await.unwrap();
        gas += u64::from_str_radix(&receipt["gasUsed"].as_str().unwrap()[2..], 16).unwrap();
    }
    let lost = DROP_FILES - listed.as_array().unwrap().iter().filter(|file| file["size"] == 1024).count();
    let (each, batches) = (gas.div_ceil(DROP_FILES as u64), transactions.len());
    let what =
        format!("a signed-in key stores and records {DROP_FILES} files of 1 KiB: {took:.1?}, {lost} lost");
    verdict(took < DROP_TARGET && lost == 0, what)
        & verdict(each <= DROP_GAS_TARGET, format!("gas for each, in {batches} transactions: {each}"))
}

async fn large_file(server: &Server, key: &Key) {
    let chunks = || (0..LARGE_MIB).map(|number| sha256(number.to_be_bytes()).repeat(MIB / 32));
    let hash = B256::from_slice(&chunks().fold(Sha256::new(), Digest::chain_update).finalize());
    let session =
        Session::from(server.ask("upload", "/large", hash, json!({ "size": LARGE_MIB * MIB })).await);
    server.approve(&session, key).await.ok();
    let began = Instant::now();
    server
        .put(&session, reqwest::Body::wrap_stream(stream::iter(chunks().map(std::io::Result::Ok))))
        .await
        .ok();
    server.until(&session, "done").await;
    println!("1 GiB up, stored and recorded: {:.1?}", began.elapsed());

    let session = server.ready_download(key, "/large", hash).await;
    let began = Instant::now();
    let mut response = server.under(&session, Method::GET, "/content").send().await.unwrap();
    let mut hasher = Sha256::new();
    while let Some(chunk) = response.chunk().await.unwrap() {
        hasher.update(chunk);
    }
    assert_eq!(hasher.finalize()[..], hash[..]);
    println!("1 GiB down and checked: {:.1?}", began.elapsed());
}

async fn one_at_a_time(server: &Server, key: &Key) -> bool {
    let (mut uploads, mut downloads) = (Vec::new(), Vec::new());
    for number in 0..50 {
        let path = format!("/single/{number}");
        let session = server.begin_upload(&path, &path).await;
        uploads.push(reaction(server, &session, key, "approved").await);
        server.put(&session, path.clone()).await.ok();
        server.until(&session, "done").await;
        downloads.push(
            reaction(server, &server.begin("download", &path, sha256(&path)).await, key, "ready").await,
        );
    }
    report_reactions("signing to \"send the bytes\"", uploads)
        & report_reactions("signing to a download recorded and ready", downloads)
}

async fn many_at_once(server: &Server, world: &World) -> bool {
    let members = join_all((0..AT_ONCE).map(|_| world.member("/team", READ | WRITE))).await;
    let files: Vec<_> = members.iter().map(|key| (key, format!("/team/{}", key.address()))).collect();
    let content = |path: &str| path.repeat(4 * MIB / path.len());
    let sessions =
        join_all(files.iter().map(async |(_, path)| server.begin_upload(path, &content(path)).await)).await;

    let began = Instant::now();
    let each = || files.iter().zip(&sessions);
    let reactions =
        join_all(each().map(|((key, _), session)| reaction(server, session, key, "approved"))).await;
    join_all(each().map(async |((_, path), session)| {
        server.put(session, content(path)).await.ok();
        server.until(session, "done").await;
    }))
    .await;
    let took = began.elapsed();
    let intact = join_all(files.iter().map(async |(key, path)| {
        server.download(key, path, world.content_of(path).await).await == content(path)
    }));
    let lost = intact.await.into_iter().filter(|intact| !intact).count();
    verdict(lost == 0, format!("{AT_ONCE} members upload 4 MiB at once: {took:.1?}, {lost} lost"))
        & report_reactions("signing to the page's reaction, all signing at once", reactions)
}

async fn many_files(server: &Server, key: &Key) {
    let upload = async |number| {
        let path = format!("/many/{}/{number}.txt", number % 100);
        server.upload(key, &path, &path).await;
    };
    let began = Instant::now();
    stream::iter(0..MANY_FILES).for_each_concurrent(AT_ONCE, upload).await;
    println!("{MANY_FILES} small uploads, {AT_ONCE} at a time: {:.1?}", began.elapsed());
    for when in ["with their indexing", "again"] {
        let began = Instant::now();
        let listing = server.get(&format!("/roster/v1/groups/{}/files", server.group)).await;
        println!("listing them, {when}: {:.0?}", began.elapsed());
        assert!(listing.ok()["files"].as_array().unwrap().len() > MANY_FILES);
    }
}
