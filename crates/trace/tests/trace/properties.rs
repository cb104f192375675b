//! Seeded property tests.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use relaylab_trace::{OneExport, Options, read_bytes};

use crate::forms::{gzip, zip};
use crate::{FORMS, SEED, analyse, history, read_as, reading, text};

/// Pieces that lead deep into the readers, as random bytes seldom do.
const PIECES: &str = "\n~\n~\n~\r~ ~ ~\t~,~,~;~|~\"~#~%~0~1~2~20~-3~1.5~1,234~1e30~1e-320~\
    999999999999999999999~.~:~/~t~a~b~start~end~duration~date~CONN~up~down~\
    2009-06-29~01/02/0000~23:18:40~999999:00~ PM~+9999~-0400~20210324~095840~24/03/21~day~ms~tz~@~<->~C~a contact ~é~\u{a0}~\u{feff}";

const FORMATS: [&str; 9] = [
    "t,a,b",
    "haggle",
    "one",
    "date,start,end,a,b",
    "start,duration,a,b",
    "commas,decimal-comma",
    "ion",
    "date,t,zone,a,b",
    "overnight,year-first",
];

/// Numbers on either side of what counts as plain.
const NUMBERS: [&str; 11] =
    ["0", "1", "2", "10", "01", "1.", "1.0", "0.25", "2.50", "999999999999999", "9007199254740993"];

/// How gzip, zip, UTF-16 and UTF-8 files begin.
const MARKS: [&[u8]; 5] = [b"", b"\x1f\x8b\x08", b"PK\x03\x04", b"\xff\xfe", b"\xef\xbb\xbf"];

fn piece() -> impl Strategy<Value = &'static str> {
    select(PIECES.split('~').collect::<Vec<_>>())
}

/// Whatever is read must be a valid trace, and whatever is refused must be explained.
fn survives(bytes: &[u8], format: Option<&str>) {
    match read_bytes(
        bytes,
        &Options { format: format.map(|f| f.parse().unwrap()), ..Options::default() },
    ) {
        Err(error) => assert!(!error.to_string().is_empty() && !error.remedy().is_empty()),
        Ok(read) => {
            let trace = read.trace;
            assert!(trace.contacts().is_sorted_by_key(|c| (c.start, c.a, c.b)));
            assert!(
                trace
                    .contacts()
                    .iter()
                    .all(|c| c.a < c.b && (c.start..=trace.duration()).contains(&c.end))
            );
            assert!(trace.meeting_rate().is_finite());
            assert!(
                analyse(&trace)
                    .findings
                    .iter()
                    .all(|f| f.statistic.is_finite() && f.p_value.is_finite())
            );
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(SEED),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_bytes_make_the_reader_panic(
        start in select(&MARKS[..]),
        bytes in prop::collection::vec(any::<u8>(), 0..200),
    ) {
        survives(&[start, &bytes].concat(), None);
    }

    #[test]
    fn no_table_of_pieces_makes_it_panic(
        rows in prop::collection::vec(prop::collection::vec(piece(), 2..7), 0..6),
        separator in select(&["", " ", ",", ";"][..]),
        format in prop::option::of(select(&FORMATS[..])),
    ) {
        let rows: Vec<String> = rows.iter().map(|cells| cells.join(separator)).collect();
        survives(rows.join("\n").as_bytes(), format);
    }

    #[test]
    fn no_damage_to_a_good_file_makes_it_panic(
        form in select(&FORMS[..]),
        packing in 0..6,
        edits in prop::collection::vec((any::<Index>(), 0..12usize, piece()), 1..5),
        format in prop::option::weighted(0.2, select(&FORMATS[..])),
    ) {
        let mut bytes = match packing {
            0 => gzip(text(form).as_bytes()),
            1 => zip(&[("x", &text(form))]),
            _ => text(form).into_bytes(),
        };
        for (place, length, piece) in edits {
            let from = place.index(bytes.len());
            bytes.splice(from..bytes.len().min(from + length), piece.bytes());
        }
        survives(&bytes, format);
    }

    #[test]
    fn rows_of_plain_numbers_are_read_as_quoted_ones_are(
        rows in prop::collection::vec(prop::collection::vec(select(&NUMBERS[..]), 4), 1..20),
        format in select(&["t,a,b", "a,b,_,t", "start,duration,a,b", "a,b,start,end"][..]),
    ) {
        let read = |quote: &str| {
            let lines = rows.iter().map(|cells| {
                format!("{quote}{}{quote}\n", cells.join(&format!("{quote},{quote}")))
            });
            let read =
                read_as(lines.collect::<String>(), &format!("{format},commas,decimal-point"));
            read.map(|read| (read.trace.names().to_vec(), read.trace, read.counts))
                .map_err(|error| error.to_string())
        };
        prop_assert_eq!(read(""), read("\""));
    }

    #[test]
    fn the_order_of_rows_does_not_matter(
        form in select(&FORMS[..]),
        keys in prop::collection::vec(any::<u16>(), 170),
    ) {
        let text = text(form);
        let (rows, above): (Vec<&str>, Vec<&str>) =
            text.lines().partition(|line| line.starts_with(|c: char| c.is_ascii_digit()));
        let mut rows: Vec<(u16, &str)> = keys.into_iter().zip(rows).collect();
        rows.sort_unstable();
        let lines: Vec<&str> =
            above.into_iter().chain(rows.into_iter().map(|(_, row)| row)).collect();
        prop_assert_eq!(reading(lines.join("\n")).trace, history());
    }

    #[test]
    fn merged_intervals_cover_just_what_the_rows_do_and_survive_an_export(
        rows in prop::collection::vec((1..40u32, 0..6u32, 0..4u32, 1..4u32), 0..30),
    ) {
        // The first rows pin the origin and the nodes.
        let rows = [&[(0, 1, 0, 1), (0, 1, 2, 1)], &rows[..]].concat();
        let (mut text, mut covered) = (String::from("start,end,a,b\n"), BTreeSet::new());
        for (start, length, a, shift) in rows {
            let b = (a + shift) % 4;
            text += &format!("{start},{},{a},{b}\n", start + length);
            // Half units tell intervals that touch from those that are one apart.
            covered
                .extend((2 * start..=2 * (start + length)).map(|half| (a.min(b), a.max(b), half)));
        }
        let trace = reading(text).trace;
        let halves = trace
            .contacts()
            .iter()
            .flat_map(|c| (2 * c.start as u32..=2 * c.end as u32).map(|half| (c.a, c.b, half)));
        let mut halves: Vec<_> = halves.collect();
        halves.sort_unstable();
        prop_assert_eq!(halves, Vec::from_iter(covered));

        let mut exported = Vec::new();
        OneExport::new(&trace).write(&mut exported).unwrap();
        prop_assert_eq!(reading(exported).trace, trace);
    }
}
