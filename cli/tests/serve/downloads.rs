//! Folders as ZIPs, and downloads that outlast the right to them.

use std::io::Read;

use crate::support::*;

/// Each entry's name and text, with its checksum verified.
fn unzip(bytes: &[u8]) -> Vec<(String, String)> {
    let archive = rawzip::ZipArchive::from_slice(bytes).unwrap();
    let entries = archive.entries().map(|header| {
        let header = header.unwrap();
        let (entry, mut text) = (archive.get_entry(header.wayfinder()).unwrap(), String::new());
        entry.verifying_reader(entry.data()).read_to_string(&mut text).unwrap();
        (String::from_utf8(header.file_path().as_bytes().into()).unwrap(), text)
    });
    entries.collect()
}

async fn ready(server: &Server, key: &Key, files: &[(&str, &str)]) -> Batch {
    server
        .perform(key, &files.iter().map(|(path, text)| op::on("read", path, text)).collect::<Vec<_>>())
        .await
}

async fn tie(server: &Server, batches: &[&Batch], root: &str) -> Answer {
    let secrets: Vec<_> = batches.iter().map(|batch| &batch.secret).collect();
    server.post("downloads", json!({ "secrets": secrets, "name": "docs.zip", "root": root })).await
}

/// As a browser does: with the cookie and nothing else.
fn navigate(server: &Server, tied: &Answer) -> reqwest::RequestBuilder {
    let cookie = tied.header("set-cookie").split(';').next().unwrap();
    server.request(Method::GET, tied.ok()["url"].as_str().unwrap()).header("cookie", cookie)
}

#[tokio::test]
async fn the_reads_of_several_batches_arrive_as_one_zip_once_and_for_one_browser() {
    let world = World::new().await;
    let (server, long) = (world.serve().await, "0123456789".repeat(100_000));
    let files = [
        ("/docs/회의록.md", "text"),
        ("/docs/q3/long", &long),
        ("/docs/C:/a.txt", ""),
        ("/docs/c_/A.txt", "twin"),
    ];
    server.store(&world.owner, &files).await;
    let (first, second) =
        (ready(&server, &world.owner, &files[..2]).await, ready(&server, &world.owner, &files[2..]).await);
    server.fetch(&first).await.refused(409, "wrong_state");
    tie(&server, &[&first, &second], "/docs/q3").await.refused(400, "bad_request");
    tie(&server, &[&first, &first], "/docs").await.refused(400, "bad_request");
    let unapproved = server.begin_batch(&[op::on("read", files[0].0, "text")]).await;
    tie(&server, &[&first, &unapproved], "/docs").await.refused(409, "wrong_state");

    let tied = tie(&server, &[&first, &second], "/docs").await;
    server.get(tied.ok()["url"].as_str().unwrap()).await.refused(403, "wrong_browser");
    let zip = Answer::to(navigate(&server, &tied)).await;
    assert!(zip.header("content-disposition").starts_with("attachment; filename=\"docs.zip\""));
    let expected = [("회의록.md", "text"), ("q3/long", &long), ("C_/a.txt", ""), ("c_/A (2).txt", "twin")];
    assert!(unzip(&zip.body) == expected.map(|(name, text)| (name.to_owned(), text.to_owned())));

    for batch in [&first, &second] {
        server.until(batch, "done").await;
    }
    Answer::to(navigate(&server, &tied)).await.refused(409, "wrong_state");
    assert_eq!(server.read("/history?operation=read").await["events"].as_array().unwrap().len(), 4);
}

#[tokio::test]
async fn a_zip_needs_every_right_still_and_never_ends_well_with_a_damaged_file() {
    let world = World::new().await;
    let (server, ada) = (world.serve().await, world.member("/a", READ).await);
    let files = [("/a", "sound"), ("/b", "sound")];
    server.store(&world.owner, &files).await;
    world.grant(ada.address(), "/b", READ).await;
    let tied = tie(&server, &[&ready(&server, &ada, &files).await], "/").await;
    world.grant(ada.address(), "/b", 0).await;
    Answer::to(navigate(&server, &tied)).await.refused(403, "permission_denied");

    for damage in ["wound", ""] {
        std::fs::write(&world.stored()[0], damage).unwrap();
        let batch = ready(&server, &world.owner, &files).await;
        let request = navigate(&server, &tie(&server, &[&batch], "/").await);
        assert!(async { request.send().await?.bytes().await }.await.is_err());
        assert_eq!(server.until(&batch, "failed").await["error"]["code"], "storage_failed");
    }
}

/// How many bytes arrive before the answer breaks off.
async fn cut_off(mut response: reqwest::Response) -> usize {
    let mut count = 0;
    while let Ok(chunk) = response.chunk().await {
        count += chunk.expect("the download was whole").len();
    }
    count
}

#[tokio::test]
async fn a_download_under_way_is_cut_off_for_a_removed_member_and_goes_on_for_others() {
    let world = World::new().await;
    // More than the connection's buffers take.
    let (server, long) = (world.serve().await, "x".repeat(24 << 20));
    let files = [("/long", &long[..]), ("/next", "text")];
    server.store(&world.owner, &files).await;
    let (ada, bo) = (world.member("/", READ).await, world.member("/", READ).await);
    let as_zip = async |batch| navigate(&server, &tie(&server, &[batch], "/").await).send().await.unwrap();
    let as_file = async |batch| server.under(batch, Method::GET, "/content").send().await.unwrap();
    let (adas, bos_zip) = (ready(&server, &ada, &files).await, ready(&server, &bo, &files).await);
    let (quick, slow) = (ready(&server, &bo, &files[..1]).await, ready(&server, &bo, &files[..1]).await);
    let (to_ada, left_waiting) = (as_zip(&adas).await, [as_zip(&bos_zip).await, as_file(&slow).await]);
    let taken_at_once = as_file(&quick).await;
    world.remove(&bo).await;

    cut_off(taken_at_once).await;
    // The life of one check.
    tokio::time::sleep(std::time::Duration::from_secs(1)).await;
    for response in left_waiting {
        assert!(cut_off(response).await < long.len() - (1 << 20));
    }
    for batch in [&bos_zip, &quick, &slow] {
        assert_eq!(server.until(batch, "failed").await["error"]["code"], "permission_denied");
    }
    assert_eq!(unzip(&to_ada.bytes().await.unwrap())[1], ("next".into(), "text".into()));
}

#[tokio::test]
async fn no_name_in_a_zip_ends_in_what_windows_would_drop() {
    let world = World::new().await;
    let (server, files) = (world.serve().await, [("/.. /.../a", "1"), ("/b", "2"), ("/b. ", "3")]);
    server.store(&world.owner, &files).await;
    let tied = tie(&server, &[&ready(&server, &world.owner, &files).await], "/").await;
    let entries = unzip(&Answer::to(navigate(&server, &tied)).await.body);
    assert_eq!(entries.iter().map(|(name, _)| name).collect::<Vec<_>>(), [".. _/..._/a", "b", "b. _"]);
}
