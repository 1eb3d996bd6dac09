//! The speed of `roster node` over HTTP, on a fresh chain and after many transactions.
//!
//! ```text
//! cargo build --release -p roster-cli && cargo run --release -p roster-tests --bin node_bench [TRANSACTIONS]
//! ```
//!
//! Each node is the `roster` beside this binary, in a process of its own, with a data directory. One
//! client asks one thing at a time. It exits with an error if a target is missed.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use alloy::consensus::{SignableTransaction, TxEip1559, TxEnvelope};
use alloy::eips::Encodable2718;
use alloy::primitives::{Address, B256, Bytes, U64, keccak256};
use alloy::signers::SignerSync;
use alloy::sol_types::SolCall;
use anyhow::{Context, Result, ensure};
use roster_client::{Client, Deployer, GroupType, NEVER, keys, rights::READ};
use roster_contracts::interface::IUserGroup::{addMembersCall, verifyPermissionCall};
use serde_json::{Value, json};

/// Each rate is the median of this many rounds.
const ROUNDS: u64 = 35;
const CALLS_PER_ROUND: u64 = 400;
const TRANSACTIONS_PER_ROUND: u64 = 100;
const READER: Address = Address::repeat_byte(0x11);

/// A `roster node`, killed when dropped.
struct Process {
    child: Child,
    url: String,
    client: Client,
    /// From starting the process to its first answer.
    ready: Duration,
}

impl Process {
    async fn start(data_dir: &Path) -> Result<Self> {
        let roster =
            std::env::current_exe()?.with_file_name(format!("roster{}", std::env::consts::EXE_SUFFIX));
        let started = Instant::now();
        let mut child = Command::new(&roster)
            .args(["node", "--port", "0", "--json", "--data-dir"])
            .arg(data_dir)
            .env_clear()
            .stdout(Stdio::piped())
            .spawn()
            .with_context(|| format!("cannot run {}: build roster-cli first", roster.display()))?;
        let mut line = String::new();
        BufReader::new(child.stdout.take().context("no output")?).read_line(&mut line)?;
        let announced: Value = serde_json::from_str(&line).context("the node did not start")?;
        let url = announced["url"].as_str().context("no URL")?;
        ask(url, "eth_blockNumber", json!([]))?;
        let ready = started.elapsed();
        Ok(Self {
            child,
            ready,
            url: url.into(),
            client: Client::connect(url).await?.with_signer(keys::dev_key())?,
        })
    }

    /// The most memory that the process has held, where the system tells.
    fn peak_mebibytes(&self) -> Option<u64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id())).ok()?;
        let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
        Some(kibibytes.trim_end_matches("kB").trim().parse::<u64>().ok()? / 1024)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}

/// Asks over a bare socket: the client library takes longer to set up than the node to start, and
/// refuses an answer as large as all the logs.
fn ask(url: &str, method: &str, params: Value) -> Result<String> {
    let body = json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }).to_string();
    let head = "POST / HTTP/1.0\r\ncontent-type: application/json\r\ncontent-length:";
    let mut socket = TcpStream::connect(url.trim_start_matches("http://"))?;
    socket.write_all(format!("{head} {}\r\n\r\n{body}", body.len()).as_bytes())?;
    let answer = std::io::read_to_string(socket)?;
    ensure!(answer.contains(r#""result":"#), "the node refused {method}: {answer}");
    Ok(answer)
}

struct Load<'a> {
    client: &'a Client,
    group: Address,
}

impl<'a> Load<'a> {
    async fn deploy(client: &'a Client) -> Result<Self> {
        let store = Deployer::new(client).deploy().await?;
        let (group, _) = store.create_group("Benchmark", GroupType::UserDefined).await?;
        group.add_members(&[READER]).await?;
        group.grant(&[READER], &"/docs".parse()?, READ, NEVER).await?;
        Ok(Self { client, group: group.address() })
    }

    /// Checks per second. Each is on another file, in a folder that the account may read.
    async fn check(&self, count: u64) -> Result<f64> {
        let started = Instant::now();
        for file in 0..count {
            let call = verifyPermissionCall {
                account: READER,
                resource: format!("/docs/q3/{file}.md"),
                rights: READ,
            };
            let request = json!([{ "to": self.group, "input": Bytes::from(call.abi_encode()) }, "latest"]);
            let answer: B256 = self.client.request("eth_call", request).await?;
            ensure!(answer == B256::with_last_byte(1), "a check was refused");
        }
        Ok(count as f64 / started.elapsed().as_secs_f64())
    }

    /// Transactions per second, with their receipts. Each adds a new member, and is signed beforehand.
    async fn transact(&self, count: u64) -> Result<f64> {
        let first: U64 =
            self.client.request("eth_getTransactionCount", json!([self.client.address()?])).await?;
        let signed =
            (0..count).map(|index| self.sign(first.to::<u64>() + index)).collect::<Result<Vec<_>>>()?;
        let started = Instant::now();
        for raw in signed {
            let hash: B256 = self.client.request("eth_sendRawTransaction", json!([raw])).await?;
            let receipt: Value = self.client.request("eth_getTransactionReceipt", json!([hash])).await?;
            ensure!(receipt["status"] == "0x1" && receipt["logs"][0].is_object(), "no member was added");
        }
        Ok(count as f64 / started.elapsed().as_secs_f64())
    }

    fn sign(&self, nonce: u64) -> Result<Bytes> {
        let member = Address::from_word(keccak256(nonce.to_be_bytes()));
        let tx = TxEip1559 {
            chain_id: self.client.chain_id(),
            nonce,
            gas_limit: 200_000,
            max_fee_per_gas: 1_000_000_000,
            to: self.group.into(),
            input: addMembersCall { accounts: vec![member] }.abi_encode().into(),
            ..TxEip1559::default()
        };
        let signature = self.client.signer()?.sign_hash_sync(&tx.signature_hash())?;
        Ok(TxEnvelope::from(tx.into_signed(signature)).encoded_2718().into())
    }
}

/// Checks and transactions per second on each node. They take turns, because a shared machine's speed
/// drifts by more than the difference that is looked for.
async fn rates(loads: &[Load<'_>; 2]) -> Result<[[f64; 2]; 2]> {
    let mut rounds: [[Vec<f64>; 2]; 2] = Default::default();
    for _ in 0..ROUNDS {
        for (load, [checks, transactions]) in loads.iter().zip(&mut rounds) {
            checks.push(load.check(CALLS_PER_ROUND).await?);
            transactions.push(load.transact(TRANSACTIONS_PER_ROUND).await?);
        }
    }
    Ok(rounds.map(|node| node.map(median)))
}

fn median(mut rates: Vec<f64>) -> f64 {
    rates.sort_by(f64::total_cmp);
    rates[rates.len() / 2]
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let total = std::env::args().nth(1).map_or(Ok(100_000), |count| count.parse()).context("not a count")?;
    let (data_dir, fresh_dir) = (tempfile::tempdir()?, tempfile::tempdir()?);
    let (node, fresh_node) =
        (Process::start(data_dir.path()).await?, Process::start(fresh_dir.path()).await?);
    let loads = [Load::deploy(&fresh_node.client).await?, Load::deploy(&node.client).await?];
    eprintln!("Sending {total} transactions");
    loads[1].transact(total).await?;
    let [fresh, full] = rates(&loads).await?;
    let started = Instant::now();
    let logs = ask(&node.url, "eth_getLogs", json!([{ "fromBlock": "earliest" }]))?;
    let (log_time, ready, peak) = (started.elapsed(), node.ready, node.peak_mebibytes());
    drop(node);
    let restart = Process::start(data_dir.path()).await?.ready;

    println!("ready                 {ready:.0?}");
    for (index, name) in ["checks a second", "transactions a second"].into_iter().enumerate() {
        let (fresh, full) = (fresh[index], full[index]);
        println!(
            "{name:<21} {fresh:.0} when fresh, {full:.0} after {total} transactions ({:.0}%)",
            100.0 * full / fresh
        );
    }
    println!("all {:<6} logs       {log_time:.1?}", logs.matches("logIndex").count());
    println!("peak memory           {}", peak.map_or("unknown".into(), |peak| format!("{peak} MiB")));
    println!("ready after kill -9   {restart:.0?}");

    ensure!(ready < Duration::from_millis(200), "not ready in 200 ms");
    ensure!(fresh[0] >= 1_000.0 && fresh[1] >= 300.0, "under 1,000 checks or 300 transactions a second");
    ensure!(full[0] >= 0.8 * fresh[0] && full[1] >= 0.8 * fresh[1], "a rate fell by more than 20%");
    ensure!(peak.is_none_or(|peak| peak < 1_024), "over 1 GiB of memory");
    Ok(())
}
