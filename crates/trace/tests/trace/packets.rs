//! Files of packets, in the forms that they are saved in.

use std::io::Write;

use relaylab_model::traffic::PacketList;
use relaylab_trace::{Options, PacketError, PacketReading, read_bytes, read_packets};

const TRACE: &str = "start,end,a,b\n100,110,1,2\n900,2100,3,4\n";
const TRACE_OF_ONE: &str =
    "100 CONN n1 n2 up\n110 CONN n1 n2 down\n900 CONN n3 n4 up\n2100 CONN n3 n4 down\n";

fn read(trace: Option<&str>, packets: impl AsRef<[u8]>) -> Result<PacketReading, PacketError> {
    read_with(trace, &Options::default(), packets)
}

/// Reads the trace with these options, and then the packets.
fn read_with(
    trace: Option<&str>,
    options: &Options,
    packets: impl AsRef<[u8]>,
) -> Result<PacketReading, PacketError> {
    let trace = trace.map(|text| read_bytes(text.as_bytes(), options).unwrap());
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(packets.as_ref()).unwrap();
    read_packets(file.path(), trace.as_ref())
}

fn two_packets() -> PacketList {
    PacketList { births: vec![7.5, 1500.0], sources: vec![0, 3], destinations: vec![2, 1] }
}

#[test]
fn every_ordinary_form_gives_the_same_packets() {
    let plain = "time,source,destination\n7.5,1,3\n1500,4,2\n";
    let texts = [
        plain,
        "1500 4 2\n7.5 1 3",
        "\u{feff}Packets of Monday;;\r\nTime;Source;Destination\r\n7,5;1;3\r\n1.500,0;4;2\r\n;;\r\n",
        "\"time\",\"source\",\"destination\"\n\"7.5\",\"1\",\"3\"\n\"1,500\",\"4\",\"2\"\n",
        ",dst,src,t,note\n0,3.0,1.0,7.5,first\n1,2.0,4.0,1.5e3,second\n",
        "# time_ms\tsource_id\tdestination_id\n7500\t1\t3\n# a comment\n1500000\t4\t2\r",
        "time,source,destination\n7.5,1,3\ntime,source,destination\n1500,4,2\n",
        "# events\n7.5 C M1 1 3 250k\n9 CONN 1 2 up\n1500.0 C M2 4 2 250000\n1501 S M2 4 2\n",
    ];
    let utf16 =
        "\u{feff}".encode_utf16().chain(plain.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(plain.as_bytes()).unwrap();
    for bytes in texts.map(Vec::from).into_iter().chain([utf16, gzip.finish().unwrap()]) {
        let packets = read(Some(TRACE), &bytes).map(|reading| reading.packets);
        assert_eq!(packets.ok(), Some(two_packets()), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn events_beside_a_trace_of_the_one_share_its_clock_and_its_hosts() {
    let reading = read(Some(TRACE_OF_ONE), "107.5 C M1 1 p3 1M\n1600 C M2 n4 2 500k").unwrap();
    assert_eq!((reading.packets, reading.sizes), (two_packets(), Some([5e5, 1e6])));
}

#[test]
fn dates_are_set_against_those_of_the_trace() {
    let trace = "start,end,a,b\n2021-03-04 10:00:00,2021-03-04 10:01:00,1,2\n2021-03-04 10:20:00,2021-03-04 10:40:00,3,4\n";
    let packets = "time,source,destination\n2021-03-04 10:00:07.5,1,3\n2021-03-04 10:25:00,4,2";
    assert_eq!(read(Some(trace), packets).unwrap().packets, two_packets());
}

#[test]
fn a_date_that_fits_in_two_orders_is_read_as_the_traces_are_or_else_refused() {
    const DAY: f64 = 86_400.0;
    let trace = |[first, last]: [&str; 2]| format!("t,a,b\n{first} 10:00,1,2\n{last} 10:00,3,4\n");
    let births = |days, date: &str| {
        let packets = format!("time,source,destination\n{date} 10:00,1,3");
        read(Some(&trace(days)), packets).map(|reading| reading.packets.births[0] / DAY)
    };
    // From 13 January 2024 it is 51 days to 4 March, and 81 days to 3 April.
    assert_eq!(births(["01/13/2024", "06/20/2024"], "03/04/2024").unwrap(), 51.0);
    assert_eq!(births(["13/01/2024", "20/06/2024"], "03/04/2024").unwrap(), 81.0);
    assert_eq!(births(["13/01/2024", "20/06/2024"], "01/14/2024").unwrap(), 1.0);
    assert_eq!(births(["2024-01-13", "2024-03-20"], "03/04/2024").unwrap(), 51.0);
    assert_eq!(births(["2024-01-13", "2024-03-20"], "24/03/04").unwrap(), 51.0);
    let refusal = births(["2024-01-13", "2024-06-20"], "03/04/2024").unwrap_err();
    assert!(matches!(refusal, PacketError::AmbiguousDate { line: 2, .. }), "{refusal}");
}

#[test]
fn a_mark_that_may_group_thousands_is_settled_by_the_separator_or_else_refused() {
    let birth = |text| read(Some(TRACE), text).map(|reading| reading.packets.births[0]);
    assert_eq!(["1.500\t1\t3", "1,500;1;3"].map(|text| birth(text).unwrap()), [1.5; 2]);
    for text in ["1,500\t1\t3", "1.500;1;3"] {
        let refusal = birth(text).unwrap_err();
        assert!(matches!(refusal, PacketError::AmbiguousNumber { line: 1, .. }), "{refusal}");
    }
}

#[test]
fn times_with_a_unit_need_a_trace_whose_unit_is_known() {
    let trace =
        Some("start,end,a,b\n1600000000000,1600000001000,1,2\n1600000090000,1600000091000,3,4");
    let in_ms = Options { time_unit: "ms".parse().ok(), ..Options::default() };
    let packets = "time_ms,source,destination\n59000,1,3";
    let refusal = read(trace, packets).unwrap_err();
    assert!(matches!(refusal, PacketError::UnitBesideTrace { line: 2, .. }), "{refusal}");
    assert_eq!(read_with(trace, &in_ms, packets).unwrap().packets.births, [59.0]);
    assert_eq!(read(trace, "59000,1,3").unwrap().packets.births, [59_000.0]);
}

#[test]
fn events_on_the_clock_of_a_trace_have_its_unit_too() {
    let in_minutes = Options { time_unit: "min".parse().ok(), ..Options::default() };
    let reading = read_with(Some(TRACE_OF_ONE), &in_minutes, "1600 C M1 n4 n2 1M").unwrap();
    assert_eq!(reading.packets.births, [(1600.0 - 100.0) * 60.0]);
}

#[test]
fn times_of_day_on_a_trace_of_several_days_are_said_to_be_on_the_first() {
    let trace = "start,end,a,b\n08:00:00,08:10:00,1,2\n40:00:00,40:10:00,3,4\n";
    let reading = read(Some(trace), "time,source,destination\n09:00,1,3\n33:00,4,2").unwrap();
    assert_eq!(reading.packets.births, [3600.0, 25.0 * 3600.0]);
    assert!(reading.notes[0].contains("Their times have no date"), "{:?}", reading.notes);
}

#[test]
fn a_cell_may_list_several_destinations() {
    let text = "time,source,destinations\n1,1,2 3\n2,1,\"[3, 4]\"\n3,4,1..2\n4,1,4;2";
    assert_eq!(read(Some(TRACE), text).unwrap().packets.destinations, [1, 2, 2, 3, 0, 1, 1, 3]);
}

#[test]
fn without_a_trace_ids_are_numbered_as_they_are_met() {
    let packets = read(None, "5 x y\n9 z x").unwrap().packets;
    assert_eq!((packets.sources, packets.destinations), (vec![0, 2], vec![1, 0]));
}

#[test]
fn a_faulty_file_is_refused_with_its_line_and_its_cause() {
    for (text, message) in [
        ("1,1,2\n2,1,9", "line 2: `9` is no node of the trace"),
        ("2001,1,2", "line 1: the time `2001` is outside the trace, which lasts 2000"),
        ("-1,1,2", "line 1: the time `-1` is outside"),
        ("1,1,2\nsoon,1,2", "line 2: `soon` is not a time"),
        ("1,1,1", "line 1: the packet names one node twice"),
        ("1,1,2\n2,1,2 3", "line 2: the packet's destinations number 2"),
        ("time,source,destination\n1,1,2,3", "line 2: `1,1,2,3` does not give"),
        ("time,source,destination\n1,1", "line 2: `1,1` does not give"),
        ("who,whom,when\n1,2,3", "line 1: `who,whom,when` does not give"),
        ("time,source,destination\n", "the file holds no packet"),
        ("1 CONN 1 2 up", "the file holds no packet"),
    ] {
        let error = read(Some(TRACE), text).unwrap_err().to_string();
        assert!(error.starts_with(message), "{text}: {error}");
    }
}
