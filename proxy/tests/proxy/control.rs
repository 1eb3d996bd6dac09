//! The program, steered over HTTP.

use std::process::Stdio;

use reqwest::Method;
use roster_proxy::Behaviour;
use serde_json::{Value, json};
use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::process::Command;

use crate::support::{World, request};

#[tokio::test]
async fn the_program_prints_its_url_and_takes_orders() {
    let world = World::new(2, Behaviour::default()).await;
    let mut program = Command::new(env!("CARGO_BIN_EXE_roster-proxy"));
    program.args(["--node", &world.node.url(), "--seed", "4"]).stdout(Stdio::piped()).kill_on_drop(true);
    let mut child = program.spawn().unwrap();
    let line = BufReader::new(child.stdout.take().unwrap()).lines().next_line().await.unwrap().unwrap();
    let ready: Value = serde_json::from_str(&line).unwrap();
    let ask = async |method, path: &str, body: Value| {
        let url = format!("{}{path}", ready["url"].as_str().unwrap());
        let response = world.http.request(method, url).body(body.to_string()).send().await.unwrap();
        let status = response.status().as_u16();
        response.json::<Value>().await.map_err(|_| status)
    };
    let height = async || ask(Method::POST, "/", request(0, "eth_blockNumber", json!([]))).await;

    assert_eq!(ask(Method::GET, "/control/behaviour", json!({})).await, Ok(json!(Behaviour::hosted(4))));
    let hosted = ask(Method::POST, "/control/hosted", json!({ "seed": 5 })).await;
    assert_eq!(hosted, Ok(json!(Behaviour::hosted(5))));
    ask(Method::PUT, "/control/behaviour", json!({ "chances": { "badGateway": 1 } })).await.unwrap();
    ask(Method::PATCH, "/control/behaviour", json!({ "lagBlocks": 2 })).await.unwrap();
    assert_eq!(height().await, Err(502));
    ask(Method::PATCH, "/control/behaviour", json!({ "chances": {} })).await.unwrap();
    ask(Method::POST, "/control/next", json!({ "fault": "lag" })).await.unwrap();
    assert_eq!(height().await.unwrap()["result"], "0x0");
    assert_eq!(height().await.unwrap()["result"], "0x2");

    let counts = ask(Method::DELETE, "/control/counts", json!({})).await.unwrap();
    assert_eq!(counts["methods"], json!({ "eth_blockNumber": 3 }));
    assert_eq!(counts["faults"], json!({ "badGateway": 1, "lag": 1 }));
    assert_eq!(ask(Method::GET, "/control/counts", json!({})).await.unwrap()["calls"], 0);
    assert_eq!(ask(Method::PUT, "/control/behaviour", json!({ "max_range": 5 })).await, Err(400));
    assert_eq!(ask(Method::POST, "/control/nothing", json!({})).await, Err(404));
}
