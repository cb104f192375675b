//! Files that are no traces, formats that make nonsense of one, and rows and nodes that do not count.

use relaylab_trace::{Error, Flaw, Options, OtherData, Reading, read_bytes};

use crate::{history, read_as, reading, spans, text, try_read, warns};

fn rows(count: u32, row: impl Fn(u32) -> String) -> String {
    (0..count).map(|index| row(index) + "\n").collect()
}

/// Eight devices log 60 others for a week, on a grid of two minutes. The rows are in order of device.
fn haggle(count: u32) -> String {
    let each = count / 8;
    rows(count, |index| {
        let (device, start) = (1 + index / each, 9000 + index % each * 5000 / each * 120);
        let length = index * index % 7 / 4 * 120;
        format!("{device}\t{}\t{start}\t{}\t1\t0", 9 + index * 37 % 59, start + length)
    })
}

#[test]
fn a_file_is_judged_by_all_of_its_lines_however_many() {
    // The longer one is past what is kept in memory, and so is gone through anew.
    for count in [4000, 800_000] {
        let read = reading(haggle(count));
        assert_eq!(read.format.to_string(), "a,b,start,end,tabs");
        assert_eq!((read.trace.names().len(), read.counts.rows), (8 + 59, count.into()));
    }
}

#[test]
fn a_given_format_that_yields_nonsense_is_warned_of_with_the_one_that_fits() {
    let text = haggle(4000);
    for format in ["t,a,b", "start,end,a,b", "_,a,b,t", "t,_,a,b"] {
        let read = read_as(&text, format).unwrap();
        assert!(warns(&read, "It fits \"a,b,start,end\"."), "{format}: {:?}", read.warnings);
    }
    assert!(read_as(&text, "haggle").unwrap().warnings.is_empty());
    let weighted = rows(50, |index| {
        format!(
            "{} {} {} {}",
            20 + index % 5,
            20 + (index + 1 + index % 3) % 5,
            1 + index % 4,
            9000 + 7 * index
        )
    });
    assert!(warns(&read_as(weighted, "a,b,t").unwrap(), "It fits \"a,b,_,t\"."));
}

#[test]
fn rows_that_are_unlike_contacts_are_refused_unless_their_columns_are_named() {
    for (text, expected) in [
        (rows(40, |i| format!("{} p{} q{i}", 100 * i, i % 3)), Flaw::NoRecurrence(3)),
        (
            rows(40, |i| format!("{} p{} p{}", 100 * i, i % 7, if i % 8 == 0 { 9 } else { i % 7 })),
            Flaw::SelfContacts,
        ),
        (rows(40, |i| format!("p{} p{} {}", i % 7, 7 + i % 5, 1 + i % 2)), Flaw::FewTimes),
    ] {
        let error = try_read(&text).unwrap_err();
        assert!(matches!(error, Error::Implausible { flaw, .. } if flaw == expected), "{error}");
        let header = if expected == Flaw::FewTimes { "a b t" } else { "t a b" };
        for read in [reading(format!("{header}\n{text}")), read_as(&text, header).unwrap()] {
            assert!(warns(&read, &expected.to_string()));
        }
    }
}

#[test]
fn other_data_are_refused_as_what_they_are() {
    let grid =
        |i: u32| format!("{} {} {} {}", i / 4 * 10, i % 4, 300 + i * 37 % 200, 300 + i * 91 % 170);
    for (text, expected) in [
        (rows(3000, |i| format!("{i}.5 C M{i} {} {} 500", i % 9, 9 + i % 7)), OtherData::Messages),
        (
            "# time ID size fromHost toHost TTL isResponse\n5 M1 90 p1 p2 60 N\n9 M2 80 p2 p3 60 N\n".into(),
            OtherData::Messages,
        ),
        (rows(40, grid), OtherData::Positions),
        (format!("0 90 0 500 0 500\n{}", rows(40, grid)), OtherData::Positions),
        (rows(30, |i| format!("37.{} -122.{} 0 {}", 70 + i % 9, 31 + i % 7, 1_213_084_687 + 60 * i)), OtherData::Positions),
        ("time,id,x,y\n0,1,5,9\n0,2,7,3\n9,1,6,9\n".into(), OtherData::Positions),
        (rows(30, |i| format!("{} aa:{} -{}", 60 * i, i % 4, 60 + i % 9)), OtherData::Sightings),
        ("peer,start,end\n4,10,20\n9,30,30\n4,50,70\n".into(), OtherData::Sightings),
        (rows(3000, |i| format!("{} {} {}", i % 9, 9000 + i / 5 * 120, 9000 + (i / 5 + i % 3) * 120)), OtherData::Sightings),
    ] {
        let error = try_read(&text).unwrap_err();
        assert!(matches!(error, Error::NotContacts { data, .. } if data == expected), "{expected:?}: {error}");
    }
}

#[test]
fn movement_is_refused_as_such_and_no_format_is_offered() {
    let place = |i: u32| format!("{}.25 {}.5", 100 + i * 37 % 200, 100 + i * 91 % 170);
    for text in [
        format!("# ns-2\n{}", rows(9, |i| format!("$node_({i}) set X_ {i}.5"))),
        rows(30, |i| format!("$ns_ at {i}.5 \"$node_({}) setdest {} 1.5\"", i % 3, place(i))),
        rows(30, |i| format!("M {i}.0 {} (1.0, 2.0, 0.00), (3.0, 4.0), 1.50", i % 3)),
        rows(30, |i| format!("now=+{i}.0ns node={} pos=1.0:2.0:0.0 vel=1.0:0.0:0.0", i % 3)),
        rows(9, |i| format!("[{i}]\np0 {}\np1 {}", place(i), place(i + 9))),
        rows(9, |i| format!("0.0 {} {i}.5 {}", place(i), place(i + 9))),
        rows(36, |i| format!("{} {} {} 0", i / 4 * 10, i % 4, place(i))),
        rows(30, |i| format!("LINESTRING ({} {}, {i} 4)", i % 5, i % 7)),
    ] {
        let error = try_read(&text).unwrap_err();
        assert!(matches!(error, Error::NotContacts { .. }), "{text}: {error}");
        assert!(!error.remedy().contains("format"));
    }
}

#[test]
fn json_and_xml_are_refused_whatever_the_format_says() {
    let long = format!("[{}[9, 1, 2]]", "[0, 1, 2], ".repeat(10_000));
    for text in [
        "{\n  \"edges\": [\n    0, 1, 2,\n    5, 2, 3\n  ]\n}",
        "{\"t\": 0, \"a\": 1, \"b\": 2}\n{\"t\": 5, \"a\": 2, \"b\": 3}\n",
        "[0, 1, 2]\n[5, 2, 3]\n",
        &long,
        "<?xml version=\"1.0\"?>\n<gexf/>",
    ] {
        for read in [try_read(text), read_as(text, "t,a,b")] {
            assert!(matches!(read, Err(Error::Markup(_))), "{text}");
        }
    }
    assert_eq!(reading("[Contacts, day 1]\nt,a,b\n0,1,2\n5,2,3\n").trace.duration(), 5.0);
}

#[test]
fn a_few_links_among_many_messages_are_found() {
    let messages = rows(5000, |i| format!("{i} C M{i} {} {} 500", i % 9, 9 + i % 7));
    let text = format!("{messages}5000 CONN 1 2 up\n5009 CONN 1 2 down\n");
    assert_eq!(spans(&reading(text)), [[0.0, 9.0]]);
}

fn select(text: &str, keep: &[&str], drop: &[&str]) -> Result<Reading, Error> {
    let [keep_ids, drop_ids] = [keep, drop].map(|ids| ids.iter().map(|&id| id.into()).collect());
    read_bytes(text.as_bytes(), &Options { keep_ids, drop_ids, ..Options::default() })
}

#[test]
fn only_contacts_between_the_remaining_nodes_count() {
    let text = "start,end,a,b\n0,5,1,9\n10,15,1,2\n20,25,2,4\n30,35,4,7\n40,45,7,9\n";
    for (keep, drop) in [(&["1..4"][..], &[][..]), (&[], &["7", "9"]), (&["1", "2..8"], &["7.0"])] {
        let read = select(text, keep, drop).unwrap();
        assert_eq!((spans(&read), read.counts.left_out), (vec![[0.0, 5.0], [10.0, 15.0]], 3));
        assert_eq!(read.trace.names(), ["1", "2", "4"]);
    }
    let hosts = "0 p1 p2\n5 p2 p10\n9 p10 c3\n";
    assert_eq!(select(hosts, &["p1..p10"], &[]).unwrap().trace.names(), ["p1", "p2", "p10"]);
    for unknown in ["3", "10..20", "4..1", ""] {
        assert!(matches!(
            select(text, &[], &[unknown]),
            Err(Error::UnknownId { key: "drop_ids", .. })
        ));
    }
    assert!(matches!(select(text, &["1", "4"], &[]), Err(Error::NothingLeft { key: "keep_ids" })));
}

#[test]
fn ids_that_may_stand_for_nobody_must_be_dropped_or_kept() {
    let text = "t,a,b\n0,1,-1\n0,2,3\n300,1,-2\n300,2,-1\n900,3,1\n";
    let error = try_read(text).unwrap_err();
    assert!(
        error.line() == Some(2)
            && error.remedy().contains("-1,-2")
            && error.remedy().contains("-2..3")
    );
    assert_eq!(select(text, &[], &["-1"]).unwrap_err().line(), Some(4));
    assert_eq!(select(text, &[], &["-1", "-2"]).unwrap().trace.names().len(), 3);
    assert_eq!(select(text, &["-2..3"], &[]).unwrap().trace.names().len(), 5);
    assert!(matches!(try_read("t,a,b\n0,1,-1\n5,1,2\n9,2,3\n"), Err(Error::Nobody { .. })));
}

#[test]
fn skipping_is_offered_only_where_it_works_and_is_counted() {
    let skip = |text: &str| {
        read_bytes(text.as_bytes(), &Options { skip_broken: true, ..Options::default() })
    };
    let good = text("samples.dat");
    for broken in ["11x0 2 5", "1120 2", "1120 NaN 5", "1120 2 5x", "\"1120 2 5"] {
        for text in [format!("{broken}\n{good}"), format!("{good}{broken}\n")] {
            assert!(
                try_read(&text).unwrap_err().remedy().contains("1 broken row with `skip_broken`")
            );
            let read = skip(&text).unwrap();
            assert!(
                read.trace == history() && read.counts.broken == 1 && warns(&read, "1 of the 80")
            );
        }
    }
    let hopeless = "start,end,a,b\n9,7,1,2\n8,6,2,3\n";
    assert!(
        !try_read(hopeless).unwrap_err().remedy().contains("skip_broken")
            && skip(hopeless).is_err()
    );
}
