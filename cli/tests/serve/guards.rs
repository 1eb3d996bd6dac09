//! Names, origins, the pages' headers and the window on the node.

use crate::support::*;

fn call(method: &str) -> Value {
    json!({ "jsonrpc": "2.0", "id": method, "method": method })
}

#[tokio::test]
async fn it_answers_only_to_loopback_names_and_its_public_one() {
    let world = World::new().await;
    let server = world.serve_with(&["--public-url", "https://files.example.org"]).await;
    let named =
        async |host| Answer::to(server.request(Method::GET, "/roster/v1/config").header("host", host)).await;
    for host in ["localhost:1234", "[::1]", "files.example.org", "FILES.example.org:443"] {
        assert_eq!(named(host).await.ok()["origin"], "https://files.example.org");
    }
    for host in ["example.org", "localhost.example.org", "files.example.org:8443", "localhost@example.org"] {
        named(host).await.refused(421, "wrong_host");
    }
    let session = server.begin_upload("/a", "text").await;
    assert_eq!(session.scanned.session.origin, "https://files.example.org");
    assert!(
        session.begun.ok()["link"]
            .as_str()
            .unwrap()
            .starts_with("https://files.example.org/authenticator/#a1.")
    );
}

#[tokio::test]
async fn another_site_may_answer_a_session_but_not_begin_one() {
    let world = World::new().await;
    let server = world.serve_with(&["--authenticator-url", "https://sign.example.org/app/"]).await;
    let from = async |origin: &str, method, route: &str| {
        let request = server.request(method, &format!("/roster/v1/{route}")).header("origin", origin);
        Answer::to(request.header("access-control-request-method", "POST").json(&call("eth_chainId"))).await
    };
    for origin in ["https://example.org", "http://localhost:1", "null"] {
        for route in ["sessions", "batches", "downloads"] {
            from(origin, Method::POST, route).await.refused(403, "wrong_origin");
        }
        from(origin, Method::DELETE, &format!("batches/{}", B256::ZERO)).await.refused(403, "wrong_origin");
    }
    from(&server.url, Method::POST, "sessions").await.refused(400, "bad_request");

    for method in [Method::OPTIONS, Method::POST] {
        let allowed = async |origin, route| {
            from(origin, method.clone(), route).await.header("access-control-allow-origin").to_owned()
        };
        for route in ["approvals", "declines", "joins", "sign-outs", "groups"] {
            assert_eq!(allowed("https://example.org", route).await, "*");
        }
        assert_eq!(allowed("https://example.org", "rpc").await, "");
        assert_eq!(allowed("https://sign.example.org", "rpc").await, "https://sign.example.org");
    }
    let begun = server.begin_upload("/a", "text").await.begun.ok();
    assert!(begun["link"].as_str().unwrap().starts_with("https://sign.example.org/app/#a1."));
}

#[tokio::test]
async fn the_node_can_be_read_through_it_but_not_written_or_found() {
    let world = World::new().await;
    let server = world.serve().await;
    let refused = ["eth_sendRawTransaction", "evm_increaseTime", "eth_getLogs", "debug_traceCall"];
    let batch: Vec<_> = ["eth_chainId"].into_iter().chain(refused).map(call).collect();
    let answers = server.post("rpc", json!(batch)).await.ok();
    assert_eq!(answers[0], json!({ "jsonrpc": "2.0", "id": "eth_chainId", "result": "0x64aba" }));
    for (answer, method) in answers.as_array().unwrap()[1..].iter().zip(refused) {
        assert_eq!((&answer["id"], &answer["error"]["code"]), (&json!(method), &json!(-32601)));
    }

    let mut reverting = call("eth_call");
    reverting["params"] = json!([{ "to": server.group, "data": "0x12345678" }, "latest"]);
    let error = server.post("rpc", reverting).await.ok()["error"].take();
    assert!(error["code"] == 3 && error["data"].as_str().unwrap().contains("12345678"), "{error}");
    server.post("rpc", json!(vec![call("eth_chainId"); 51])).await.refused(400, "bad_request");
    assert_eq!(server.post("rpc", json!([7])).await.ok()[0]["error"]["code"], -32601);

    world.gate.close();
    let error = server.post("rpc", call("eth_chainId")).await.ok()["error"].take();
    assert_eq!(error, json!({ "code": -32603, "message": "The workspace cannot reach the chain just now." }));
}

#[tokio::test]
async fn the_window_on_the_node_passes_no_override_but_the_time_and_bounds_gas_and_answers() {
    let world = World::new().await;
    let server = world.serve().await;
    let ask = async |method: &str, params: Value| {
        server.post("rpc", json!({ "id": 1, "method": method, "params": params })).await.ok()
    };
    // mstore(0, timestamp); mstore(32, gas); return(0, 64)
    let probe = json!({ "data": "0x425f525a60205260405ff3", "gas": "0xffffffff" });
    let answer = ask("eth_call", json!([probe, "latest", {}, { "time": "0xffffffff" }])).await;
    let seen = alloy::hex::decode(answer["result"].as_str().unwrap()).unwrap();
    let word = |at: usize| alloy::primitives::U256::from_be_slice(&seen[at..at + 32]).to::<u64>();
    assert!(word(0) == 0xffff_ffff && word(32) < 5_000_000, "{answer}");

    for (method, params) in [
        ("eth_call", json!([probe, "latest", { server.group.to_string(): { "code": "0x00" } }])),
        ("eth_call", json!([probe, "latest", null, { "time": "0x1", "gasLimit": "0xffffffff" }])),
        ("eth_call", json!([probe, "latest", null, null, {}])),
        ("eth_call", json!({ "transaction": probe })),
        ("eth_getBlockByNumber", json!(["latest", true])),
    ] {
        assert_eq!(ask(method, params.clone()).await["error"]["code"], -32602, "{params}");
    }
    // revert(0, 1 MiB)
    assert_eq!(
        ask("eth_call", json!([{ "data": "0x621000005ffd" }, "latest"])).await["error"]["code"],
        -32005
    );
}

#[tokio::test]
async fn the_window_on_the_node_bounds_a_batchs_answers_together() {
    let world = World::new().await;
    let mut long = call("eth_call");
    // revert(0, 192 KiB), which is twice that in hex
    long["params"] = json!([{ "data": "0x620300005ffd" }, "latest"]);
    let batch = [vec![long; 4], vec![call("eth_chainId")]].concat();
    let answers = world.serve().await.post("rpc", json!(batch)).await.ok();
    let codes: Vec<_> = answers.as_array().unwrap().iter().map(|it| it["error"]["code"].as_i64()).collect();
    assert_eq!(codes, [Some(3), Some(3), Some(-32005), Some(-32005), None]);
}

#[tokio::test]
async fn the_window_on_the_node_passes_few_calls_at_once_and_the_relayer_does_not_wait_for_them() {
    let world = World::new().await;
    let (server, mut slow) = (world.serve().await, call("eth_getBalance"));
    slow["params"] = json!([server.group, "latest"]);
    world.gate.hold_after("eth_getBalance", 0);
    let flood = futures::future::join_all((0..3).map(|_| server.post("rpc", json!(vec![&slow; 4]))));
    let meanwhile = async {
        eventually("the node is asked", async || world.gate.held() >= 4).await;
        server.perform(&world.owner, &[op::call(Change::SetSignInLimit(60))]).await;
        assert!(world.gate.held() <= 4);
        world.gate.open();
    };
    tokio::join!(flood, meanwhile);
    assert_eq!(server.post("rpc", slow).await.ok()["result"], "0x0");
}

#[tokio::test]
async fn one_address_cannot_fill_the_window_on_the_node() {
    let world = World::new().await;
    let (server, mut slow) = (world.serve_with(&["--behind-proxy"]).await, call("eth_getBalance"));
    slow["params"] = json!([server.group, "latest"]);
    let from = async |address: &str, body: Value| {
        let request = server.request(Method::POST, "/roster/v1/rpc").header("x-forwarded-for", address);
        Answer::to(request.json(&body)).await
    };
    world.gate.hold_after("eth_getBalance", 0);
    let flood = futures::future::join_all((0..3).map(|_| from("192.0.2.1", json!(vec![&slow; 4]))));
    let meanwhile = async {
        eventually("the node is asked", async || world.gate.held() >= 4).await;
        assert_eq!(from("192.0.2.2", call("eth_chainId")).await.ok()["result"], "0x64aba");
        world.gate.open();
    };
    tokio::join!(flood, meanwhile);

    slow["params"] = json!([vec![0; 5000], "latest"]);
    from("192.0.2.1", slow).await.refused(413, "too_large");
}

#[tokio::test]
async fn an_answer_says_that_the_connection_ends_only_if_the_body_was_left_unread() {
    let world = World::new().await;
    let server = world.serve().await;
    let ends = |answer: Answer| (answer.status, answer.header("connection") == "close");
    let rpc = || server.request(Method::POST, "/roster/v1/rpc").json(&call("eth_chainId"));
    assert_eq!(ends(Answer::to(rpc()).await), (200, false));
    assert_eq!(ends(Answer::to(rpc().header("host", "example.org")).await), (421, true));
    assert_eq!(ends(server.get("/roster/v1/absent").await), (404, false));
    assert_eq!(ends(server.post("sessions", json!({})).await), (400, false));

    assert_eq!(ends(server.put(&server.begin_upload("/a", "text").await, "text").await), (409, true));
    let approved = server.approved_upload(&world.owner, "/b", "text").await;
    assert_eq!(ends(server.put(&approved, "text").await), (200, false));
}

#[tokio::test]
async fn both_pages_are_built_in_and_run_only_their_own_scripts() {
    let world = World::new().await;
    let server = world.serve().await;
    for base in ["/", "/authenticator/"] {
        let page = server.get(base).await;
        assert_eq!((page.status, page.header("content-type")), (200, "text/html; charset=utf-8"));
        let policy = page.header("content-security-policy");
        assert!(
            policy.contains("script-src 'self'") && policy.contains("frame-ancestors 'none'"),
            "{policy}"
        );

        let html = String::from_utf8(page.body).unwrap();
        let script = html.split('"').find(|value| value.ends_with(".js")).unwrap();
        let script = server.get(&format!("{base}{}", script.trim_start_matches(['.', '/']))).await;
        assert_eq!((script.status, script.header("content-type")), (200, "text/javascript; charset=utf-8"));
    }
    assert_eq!(server.get("/authenticator").await.header("location"), "/authenticator/");
}

#[tokio::test]
async fn a_folder_of_pages_gives_away_nothing_beside_it() {
    use tokio::io::{AsyncReadExt, AsyncWriteExt};

    let world = World::new().await;
    let pages = world.home.path().join("pages");
    std::fs::create_dir_all(pages.join("workspace")).unwrap();
    for (name, text) in [("workspace/index.html", "mine"), ("workspace/.env", "private"), ("key", "private")]
    {
        std::fs::write(pages.join(name), text).unwrap();
    }
    let server = world.serve_with(&["--pages", pages.to_str().unwrap()]).await;
    assert_eq!(server.get("/").await.body, b"mine");
    // On a bare socket, because an HTTP client would resolve the dots itself.
    for path in ["/../key", "/%2e%2e/key", "/.env", &format!("/{}/key", pages.display())] {
        let mut socket =
            tokio::net::TcpStream::connect(server.url.trim_start_matches("http://")).await.unwrap();
        socket.write_all(format!("GET {path} HTTP/1.0\r\nHost: localhost\r\n\r\n").as_bytes()).await.unwrap();
        let mut answer = String::new();
        socket.read_to_string(&mut answer).await.unwrap();
        assert!(answer.contains("not_found"), "{path}: {answer}");
    }
}
