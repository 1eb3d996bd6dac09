//! Rights, times and addresses as people write them.

use proptest::{prelude::*, test_runner::RngSeed};
use roster_client::{
    Link, Resource,
    address::{self, Holder, Named},
    keys, rights,
    sheet::{ReadOptions, Sheet},
    time::{self, DateOrder, When},
};

const JANUARY_31: u64 = 1_801_353_600;

#[test]
fn rights_are_read_in_their_usual_spellings() {
    for typed in [
        "read,write",
        "Write, Read",
        "read+write",
        "READ/WRITE",
        "read and write",
        "read-write",
        "rw",
        "3",
        "0x3",
    ] {
        assert_eq!(rights::parse(typed), Ok(3), "{typed}");
    }
    assert_eq!(["Read only", "read-only", "RO"].map(rights::parse), [Ok(1), Ok(1), Ok(1)]);
    assert_eq!(["ALL", "read and write only", "call"].map(rights::parse), [Ok(u32::MAX), Ok(3), Ok(1 << 31)]);
    assert_eq!(rights::parse("write,bit31"), Ok(2 | 1 << 31));
}

#[test]
fn what_only_resembles_rights_is_refused() {
    for typed in [
        "",
        "reed",
        "-1",
        "1,5",
        "bit32",
        "4294967296",
        "none,read",
        "no write",
        "read -write",
        "all - write",
        "Read all",
        "all read",
        "write, all",
        "read/ALL",
        "all 1",
        "read only, write",
        "read-only + write",
        "ro,w",
    ] {
        assert!(rights::parse(typed).is_err(), "{typed}");
    }
}

#[test]
fn one_day_is_read_in_every_spelling() {
    let spellings = [
        "2027-01-31",
        "2027/1/31",
        "31/01/2027",
        "1/31/2027",
        "31.1.2027",
        "31 Jan 2027",
        "31-Jan-27",
        "20270131",
        "January 31st, 2027",
        "2027. 1. 31.",
        "2027년 1월 31일",
        "2027-01-31 00:00:00",
        "1/31/2027 12:00 AM",
        "1801353600",
        "2027-01-31T00:00",
        "2027-01-31T00:00:00Z",
        "2027-01-31T09:00:00+09:00",
    ];
    for typed in spellings {
        assert_eq!(typed.parse(), Ok(When::At(JANUARY_31)), "{typed}");
    }
    assert_eq!("2027-01-31 2:30 pm".parse(), Ok(When::At(JANUARY_31 + 52_200)));
    assert_eq!("1d 12h".parse(), Ok(When::Span(129_600)));
}

#[test]
fn a_date_with_two_readings_needs_an_order() {
    for typed in ["01/02/2027", "01.02.2027", "31/01/27"] {
        assert!(typed.parse::<When>().unwrap_err().to_string().contains("two ways"), "{typed}");
    }
    let read = |order| time::format(When::parse("01/02/2027", Some(order)).unwrap().after(0));
    assert_eq!(read(DateOrder::DayFirst), "2027-02-01T00:00:00Z");
    assert_eq!(read(DateOrder::MonthFirst), "2027-01-02T00:00:00Z");
}

#[test]
fn no_mistyped_time_comes_to_mean_never() {
    for typed in [
        "",
        "0",
        "7",
        "0000000000",
        "1970-01-01",
        "46418",
        "1801353600000",
        "202701311200",
        "2027-02-30",
        "-7d",
        "7x",
    ] {
        assert!(typed.parse::<When>().is_err(), "{typed}");
    }
}

#[test]
fn each_accident_of_an_address_is_named() {
    let accidents = [
        ("0x3f1Eae7D46d88F08fc2F8ed27FCb2AB183EB2d0e", "checksum"),
        ("3.6035E+47", "spreadsheet"),
        ("3,6035E+47", "spreadsheet"),
        ("360350000000000000000000000000000000000000000000", "spreadsheet"),
        ("0x3f1eae7d46d88f08fc2f8ed27fcb2ab183eb2d0", "39 hex digits"),
        ("0x0000000000000000000000000000000000000000", "zero address"),
        ("alice.eth", "not an address"),
    ];
    for (typed, cause) in accidents {
        assert!(address::parse(typed).unwrap_err().to_string().contains(cause), "{typed}");
    }
    assert_eq!(address::parse(" 0X3F1EAE7D46D88F08FC2F8ED27FCB2AB183EB2D0E "), Ok(keys::DEV_ACCOUNT));
}

#[test]
fn an_address_that_names_its_chain_is_read_on_that_chain_alone() {
    let account = keys::DEV_ACCOUNT;
    let marked = [
        (format!("arb1:{account}"), 42_161),
        (format!(" ARB-SEP: {account}"), 421_614),
        (format!("eip155:42170:{account}"), 42_170),
        (format!("ethereum:{account}@0xa4b1"), 42_161),
    ];
    for (typed, chain_id) in marked {
        assert_eq!(address::parse_on(&typed, chain_id), Ok(account));
        assert_eq!(typed.parse::<Named>().unwrap().resolve(chain_id, &[]), Ok(Holder::Account(account)));
        assert!(address::parse_on(&typed, 1).unwrap_err().to_string().contains(&format!("chain {chain_id}")));
        assert!(address::parse(&typed).unwrap_err().to_string().contains("names a chain"));
    }
    assert!(address::parse_on("arb1:0x3f1e", 42_161).unwrap_err().to_string().contains("4 hex digits"));
}

#[test]
fn a_team_is_found_only_where_there_is_no_doubt() {
    let teams = ["Ops", "ops", "Café", "Twin", "Twin"].map(str::to_owned);
    let find = |typed: &str| typed.parse::<Named>()?.resolve(1, &teams);
    for (typed, team) in
        [("team:Ops", 1), ("Team: ops", 2), ("team:CAFE\u{301}", 3), ("team:#5", 5), ("team:#4:twin", 4)]
    {
        assert_eq!(find(typed), Ok(Holder::Team(team)));
    }
    for (typed, cause) in [
        ("team:OPS", "#1 or team:#2"),
        ("team:Twin", "several"),
        ("team:#0", "not a team"),
        ("Ops", "team:NAME"),
    ] {
        assert!(find(typed).unwrap_err().to_string().contains(cause), "{typed}");
    }
}

#[test]
fn a_key_in_the_wrong_place_is_not_repeated() {
    let key = keys::dev_key().to_bytes().to_string();
    assert!(!address::parse(&key).unwrap_err().to_string().contains(&key[2..12]));
    for slipped in [format!("{key}!"), format!("{}_{}", &key[..34], &key[34..])] {
        assert!(!address::parse(&slipped).unwrap_err().to_string().contains(&key[2..12]));
        assert!(!rights::parse(&slipped).unwrap_err().to_string().contains(&key[2..12]));
    }
    assert!(!keys::parse(&key[..60]).unwrap_err().to_string().contains(&key[2..12]));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn what_is_written_is_read_back(bits: u32, expires_at in prop_oneof![1..4_000_000_000u64, 1u64 << 44.., 1u64 << 39..1 << 44]) {
        prop_assert_eq!(rights::parse(&rights::format(bits)), Ok(bits));
        prop_assert_eq!(time::format(expires_at).parse(), Ok(When::At(expires_at)));
    }

    #[test]
    fn a_teams_label_names_that_team(names in prop::collection::vec("(team:|everyone)?[#1:aA é]{1,4}", 1..6)) {
        for team in 1..=names.len() as u8 {
            let named: Named = address::team_label(team, &names).parse().unwrap();
            prop_assert_eq!(named.resolve(1, &names), Ok(Holder::Team(team)));
        }
    }

    #[test]
    fn no_text_makes_a_parser_panic_or_a_path_unsettled(text in "(#a1\\.|address\n)?[0-9a-z/\\\\.,:\"\n é\u{301}년-]{0,24}") {
        let _ = (text.parse::<When>(), text.parse::<Link>(), text.parse::<Named>(), rights::parse(&text));
        let _ = Sheet::read(text.as_bytes(), &ReadOptions::default());
        if let Ok(path) = text.parse::<Resource>() {
            prop_assert_eq!(path.parse(), Ok(path));
        }
    }
}
