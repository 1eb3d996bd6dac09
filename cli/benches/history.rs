//! The time and memory that the real binary takes to index 100,000 events and to report on them.
//!
//! Every event is in a block of its own, which is the costliest way for an index. Run it with
//! `cargo bench -p roster-cli --bench history`; it fails if a target is missed. `ROSTER_BENCH_EVENTS` sets
//! another size.

use std::{
    io::{BufRead, BufReader},
    path::Path,
    process::{Child, Command, ExitCode, Stdio},
    time::{Duration, Instant},
};

use alloy::{
    consensus::{SignableTransaction, TxEnvelope, TxLegacy},
    eips::Encodable2718,
    primitives::{Address, B256, Bytes, U256, keccak256},
    signers::{SignerSync, local::PrivateKeySigner},
    sol_types::SolCall,
};
use anyhow::{Context, Result, ensure};
use roster_client::{ANY_CONTENT, Client, Deployer, Group, GroupType, NEVER, keys, rights};
use roster_contracts::interface::IUserGroup::recordWorkCall;
use serde_json::{Value, json};

const WORK_EVENTS: u64 = 100_000;
const MEMBERS: u64 = 50;
const FILES: u64 = 10_000;
const INDEXING_TARGET: Duration = Duration::from_secs(30);
const REPORT_TARGET: Duration = Duration::from_secs(1);
const MEMORY_TARGET_MB: u64 = 200;

struct NodeProcess(Child);

impl Drop for NodeProcess {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

fn roster(home: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_roster"));
    command.env_clear().env("ROSTER_HOME", home).stdout(Stdio::piped());
    command
}

#[tokio::main]
async fn main() -> Result<ExitCode> {
    // `cargo test --all-targets` runs this too, without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(ExitCode::SUCCESS);
    }
    let home = tempfile::tempdir()?;
    let mut node = NodeProcess(roster(home.path()).args(["node", "--port", "0", "--json"]).spawn()?);
    let ready =
        BufReader::new(node.0.stdout.as_mut().context("no output")?).lines().next().context("no node")??;
    let url = serde_json::from_str::<Value>(&ready)?["url"].as_str().context("no URL")?.to_owned();
    let events = std::env::var("ROSTER_BENCH_EVENTS").map_or(Ok(WORK_EVENTS), |events| events.parse())?;
    eprintln!("Recording {events} operations by {MEMBERS} members on {FILES} files…");
    let (group, member) = populate(&url, events).await?;

    let run = |line: &str, target| {
        let mut command = roster(home.path());
        command.args(line.replace("MEMBER", &member.to_string()).split(' ')).env("ROSTER_RPC_URL", &url);
        command
            .env("ROSTER_STORE", group.store().address().to_string())
            .env("ROSTER_GROUP", group.address().to_string());
        let (time, megabytes, lines) = measure(command)?;
        let is_met = time < target && megabytes < MEMORY_TARGET_MB;
        let verdict = if is_met { "ok  " } else { "MISS" };
        println!("{verdict} {:6.2} s {megabytes:4} MB {lines:7} lines  roster {line}", time.as_secs_f64());
        anyhow::Ok((is_met, lines))
    };
    let (mut all_met, _) = run("reindex", INDEXING_TARGET)?;
    let reports = [
        "history",
        "history --json",
        "history --csv",
        "history --member MEMBER --folder /folder7 --operation write",
        "history --limit 20",
        "contributions",
        "work list",
        "who-can /folder7",
        "explain MEMBER /folder7",
        "export",
    ];
    for line in reports {
        let (is_met, lines) = run(line, REPORT_TARGET)?;
        ensure!(line != "history" || lines == 2 + 2 * MEMBERS + events, "the history has {lines} events");
        all_met &= is_met;
    }
    Ok(if all_met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

async fn populate(url: &str, events: u64) -> Result<(Group, Address)> {
    let client = Client::connect(url).await?.with_signer(keys::dev_key())?;
    let (group, _) =
        Deployer::new(&client).deploy().await?.create_group("Benchmark", GroupType::UserDefined).await?;
    let keys: Vec<_> = (0..MEMBERS).map(|_| PrivateKeySigner::random()).collect();
    let members: Vec<_> = keys.iter().map(PrivateKeySigner::address).collect();
    group.add_members(&members).await?;
    group.grant(&members, &"/".parse()?, rights::READ | rights::WRITE, NEVER).await?;
    for &member in &members {
        client.transfer(member, U256::from(10u64.pow(18))).await?;
    }
    // Signed here, because the library would rehearse and await each one.
    for (number, key) in (0..events).zip(keys.iter().cycle()) {
        let hash = keccak256(number.to_be_bytes());
        let file = (U256::from_be_bytes(hash.0) % U256::from(FILES)).to::<u64>();
        let work = recordWorkCall {
            resource: format!("/folder{}/report-{file}.md", file % 100),
            operation: if number % 3 == 0 { rights::READ } else { rights::WRITE },
            contentHash: hash,
            previousHash: ANY_CONTENT,
        };
        let transaction = TxLegacy {
            chain_id: Some(client.chain_id()),
            nonce: number / MEMBERS,
            gas_price: 1_000_000_000,
            gas_limit: 200_000,
            to: group.address().into(),
            value: U256::ZERO,
            input: work.abi_encode().into(),
        };
        let signature = key.sign_hash_sync(&transaction.signature_hash())?;
        let raw = Bytes::from(TxEnvelope::from(transaction.into_signed(signature)).encoded_2718());
        client.request::<B256>("eth_sendRawTransaction", json!([raw])).await?;
    }
    Ok((group, members[7]))
}

/// A command's time, its peak memory in MB (0 where there is no /proc to tell) and the lines that it printed.
fn measure(mut command: Command) -> Result<(Duration, u64, u64)> {
    let started = Instant::now();
    let mut child = command.spawn()?;
    let output = BufReader::new(child.stdout.take().context("no output")?);
    let counter = std::thread::spawn(|| output.split(b'\n').count() as u64);
    let mut peak_kib = 0;
    while child.try_wait()?.is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let peak = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok());
        peak_kib = peak.unwrap_or(peak_kib);
        std::thread::sleep(Duration::from_millis(2));
    }
    ensure!(child.wait()?.success(), "the command failed");
    Ok((started.elapsed(), peak_kib * 1024 / 1_000_000, counter.join().expect("counting cannot panic")))
}
