//! Importing and exporting.

use roster_client::{
    Error, Group, GroupType, NEVER, Result, Unsent,
    index::Index,
    rights::READ,
    sheet::{self, Plan, ReadOptions, Sheet},
};

use crate::world::*;

pub(crate) const A: &str = "0x1a642f0E3c3aF545E7AcBD38b07251B3990914F1";
pub(crate) const B: &str = "0x5050A4F4b3f9338C3472dcC01A87C76A144b3c9c";

async fn plan_with(index: &Index, file: &[u8], options: &ReadOptions) -> Result<Plan> {
    let now = index.sync().await?.time;
    Sheet::read(file, options)?.plan(&*index.state()?, now)
}

async fn plan(index: &Index, file: impl AsRef<[u8]>) -> Result<Plan> {
    plan_with(index, file.as_ref(), &ReadOptions::default()).await
}

pub(crate) async fn exported(group: &Group) -> String {
    sheet::export(&synced(group).await.state().unwrap(), group.client().now().await.unwrap())
}

#[tokio::test]
async fn files_as_people_save_them_give_the_same_plan() {
    let (_world, group) = World::with_group().await;
    let index = synced(&group).await;
    let clean = format!("address,path,rights,expiry\n{A},/café,\"read,write\",2099-01-31\n{B},,,\n");
    let expected = plan(&index, &clean).await.unwrap();
    assert_eq!(
        (expected.new_members.len(), expected.grants[0].path.as_str(), expected.grants[0].rights),
        (2, "/café", 3)
    );

    let texts = [
        format!("\u{feff}{}", clean.replace('\n', "\r\n")),
        clean.replace('\n', "\r"),
        format!("sep=;\nAddress;Path;Rights;Expiry\n{A};/café;read,write;31.01.2099\n{B};;;\n;;;\n"),
        format!(
            "Our team,,\n\n,Name,Expires (UTC),Permissions,Wallet address,Folder\n,Ann,1/31/2099,RW,{A},cafe\u{301}\\\n,Bo,,,{B}"
        ),
        format!("{A}\t/café\tread, write\t31 Jan 2099\n\n# left: someone\n{B}\n{B}\n"),
        format!(
            " address , path , rights , expiry \n'{A}\u{a0}, /café , 3 , 2099-01-31 00:00\n=\"{}\",,,never",
            B.to_lowercase()
        ),
    ];
    let utf16 =
        |mark: &str| format!("{mark}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    for file in texts.map(String::into_bytes).into_iter().chain([utf16("\u{feff}"), utf16("")]) {
        assert_eq!(plan(&index, &file).await.unwrap(), expected, "{}", String::from_utf8_lossy(&file));
    }

    let headerless = plan(&index, format!("{A},/account,read\n{B},wallet,read")).await.unwrap();
    assert_eq!(headerless.grants.len(), 2);
    plan(&index, format!("address,path,rights,joined,phone\n{A},/a,read,2020-01-01,4155550100"))
        .await
        .unwrap();
    let pathless = plan(&index, format!("name,address,rights\nAnn,{A},read")).await.unwrap();
    assert_eq!(pathless.grants[0].path.as_str(), "/");

    let legacy = encoding_rs::WINDOWS_1252.encode(&clean).0;
    assert!(plan(&index, &legacy).await.unwrap_err().to_string().contains("code page"));
    let mut options = ReadOptions::default();
    options.encoding = Some("cp1252".to_owned());
    assert_eq!(plan_with(&index, &legacy, &options).await.unwrap(), expected);
}

#[tokio::test]
async fn a_time_under_another_zones_header_is_not_read_as_utc() {
    let (_world, group) = World::with_group().await;
    let index = synced(&group).await;
    let read =
        async |header, cell| plan(&index, format!("address;path;rights;{header}\n{A};/a;read;{cell}")).await;
    for header in
        ["Expiry (JST)", "expires, CET", "until (UTC+9)", "End date (GMT -05:00)", "expiry (Asia/Seoul)"]
    {
        for cell in ["2099-01-31 18:00", "20990131"] {
            assert!(read(header, cell).await.unwrap_err().to_string().contains("another zone"), "{header}");
        }
        for cell in ["2099-01-31T18:00+09:00", "2099-01-31 18:00 UTC", "4102444800", "7d", "never"] {
            read(header, cell).await.unwrap();
        }
    }
    for header in ["EXPIRES AT", "expiry (UTC+00:00)", "expiry (GMT)", "expiry (YYYY-MM-DD)"] {
        read(header, "2099-01-31 18:00").await.unwrap();
    }
}

#[tokio::test]
async fn every_bad_row_is_reported_by_its_line() {
    let (_world, group) = World::with_group().await;
    let rows = [
        (format!("{},/a,read,", A.replace("1a6", "1A6")), "checksum"),
        ("1.50668E+47,/a,read,".to_owned(), "spreadsheet"),
        (format!("{A},/a,read,01/02/2099"), "two ways"),
        (format!("{A},/a/../b,read,"), ".."),
        (format!("{A},/a,admin,"), "not a list of rights"),
        (format!("{A},/b,read,2020-01-01"), "is past"),
        (format!("{A},,read,"), "path is missing"),
        (format!("{A},/a,read,write,2099-01-01"), "too many cells"),
        (format!("{B},/a,write,"), "line 2 gives"),
        ("everyone,,,".to_owned(), "needs a path"),
        (format!("{A},\"/a,read,\r\n{B},/c,read,"), "quote is not closed"),
    ];
    let bad: String = rows.iter().map(|(row, _)| format!("\r\n{row}\r\n")).collect();
    let file = format!("address,path,rights,expiry\r\n{B},/a,read,\r\n{bad}");
    let Err(Error::BadRows(found)) = plan(&synced(&group).await, file).await else {
        panic!("the rows are bad")
    };
    assert_eq!(found.len(), rows.len(), "{found:#?}");
    for ((found, (_, cause)), line) in found.iter().zip(rows).zip((4..).step_by(2)) {
        assert!(found.line == line && found.problem.contains(cause), "{found} is not line {line}: {cause}");
    }
}

#[tokio::test]
async fn a_file_that_might_be_misread_is_refused() {
    let (_world, group) = World::with_group().await;
    let index = synced(&group).await;
    let files = [
        (String::new(), "no address column"),
        ("PK\x03\x04".to_owned(), "workbook"),
        (format!("address,,rights\n{A},/docs,read"), "no path column"),
        (format!("address,,rights\n{A},payroll,write"), "no path column"),
        (format!("address,name,rights\n{A},/docs/plan.md,write"), "no path column"),
        (format!("address,path,rights,valid to\n{A},/a,read,2020-01-01"), "looks like an expiry"),
        (format!("address,path,rights,ends\n{A},/a,read,46418"), "looks like an expiry"),
        (format!("address,path,rights,bis\n{A},/a,read,20990131"), "looks like an expiry"),
        (format!("address,path,rights,note\n{A},/a,read,\"see\neveryone,/b,none,"), "quote is not closed"),
        (format!("address,path,rights,note\n{A},/a,read,\"see\n {B} ,/b,none,"), "quote is not closed"),
        (format!("address,Ordner,rights\n{A},docs,read"), "no path column"),
        (format!("address,path,rights,Ende\n{A},/docs,read,2099-01-31"), "looks like an expiry"),
        (format!("address,rights,access\n{A},read,write"), "same column"),
        (format!("1.5E+47\n{A}"), "line 1"),
        (" ".repeat(sheet::MAX_BYTES + 1), "larger than 16 MiB"),
    ];
    for (file, cause) in files {
        let error = plan(&index, file).await.unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[tokio::test]
async fn a_large_import_is_split_and_converges_after_an_interruption() {
    let (world, group) = World::with_group().await;
    let longest_path = "p".repeat(1_023);
    let file: String =
        accounts(450).iter().map(|account| format!("{account},/{longest_path},read,7d\n")).collect();
    let index = synced(&group).await;
    let whole = plan(&index, &file).await.unwrap();
    let [first, _, ..] = &whole.calls()[..] else { panic!("it is too large for one transaction") };
    world.client.send_unsent(&Unsent::new(group.address(), first.clone())).await.unwrap();

    world.pass(DAY).await;
    let rest = plan(&index, &file).await.unwrap();
    assert_eq!(rest.transactions(), whole.transactions() - 1);
    rest.apply(&group, drop).await.unwrap();
    assert_eq!(plan(&index, &file).await.unwrap().transactions(), 0);
    assert_eq!(index.state().unwrap().who_can(&path(&longest_path), world.now().await).len(), 451);
}

#[tokio::test]
async fn an_export_imports_to_the_same_members_and_grants() {
    let world = World::new().await;
    let paths = ["/", "/문서/\"a\", b", "/ends with a space ", "/a;=1+1", "/b;'@c", "/\u{202e}"];
    for group_type in GroupType::ALL {
        let (source, copy) = (world.group(group_type).await, world.group(group_type).await);
        source.add_members(&accounts(3)).await.unwrap();
        for (file, expires_at) in paths.into_iter().zip([NEVER, 4_000_000_001, u64::MAX].into_iter().cycle())
        {
            match group_type {
                GroupType::Public => continue,
                GroupType::Anonymous => {
                    source.grant_shared(&path(file), READ | 1 << 9, expires_at).await.unwrap()
                }
                _ => source.grant(&accounts(2), &path(file), READ | 1 << 9, expires_at).await.unwrap(),
            };
        }
        let csv = exported(&source).await;
        assert!(!csv.contains(";="), "{csv}");
        assert_eq!(plan(&synced(&source).await, &csv).await.unwrap().transactions(), 0, "{csv}");
        plan(&synced(&copy).await, &csv).await.unwrap().apply(&copy, drop).await.unwrap();
        assert_eq!(exported(&copy).await, csv);
    }
}
