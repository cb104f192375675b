//! Each kind of bad file gets its own message.

use relaylab_trace::{Error, Fault, MAX_LINE, Options, read, read_bytes};

use crate::forms::{gzip, zip};
use crate::{FORMS, read_as, text, try_read};

fn error(bytes: impl AsRef<[u8]>) -> Error {
    try_read(bytes).unwrap_err()
}

/// A form with one line replaced.
fn with_line(form: &str, number: usize, line: &str) -> String {
    let text = text(form);
    let mut lines: Vec<&str> = text.lines().collect();
    lines[number - 1] = line;
    lines.join("\r\n")
}

#[test]
fn a_broken_row_is_named_by_its_line() {
    for (form, line, words) in [
        ("samples.dat", "11x0 2 5", "`11x0` in column 1 is not a time"),
        ("samples.dat", "inf 2 5", "is not a time"),
        ("samples.dat", "1e999 2 5", "is not a time"),
        ("samples.dat", "#VALUE! 2 5", "is not a time"),
        ("samples.dat", "1120 2", "it has 2 columns, where 3 are expected"),
        ("samples.dat", "1 120 2 5", "it has 4 columns"),
        ("samples.dat", "1120 NaN 5", "column 2 names no node"),
        ("samples.dat", "1120 2 5x", "`5x` occurs only here"),
        ("samples-with-roles.tsv", "1120\t2\t5\t\"PAT", "not closed"),
        ("samples-time-last.edges", "2,,1246263520", "column 2 names no node"),
        ("intervals-haggle.dat", "1\t2\t5160\t5100\t1\t0", "ends before it starts"),
    ] {
        for number in [1, 2, 17, text(form).lines().count()] {
            let error = error(with_line(form, number, line));
            assert_eq!(error.line(), Some(number as u64), "{error}");
            assert!(error.to_string().contains(words), "{error}");
        }
    }
    for (form, number, line, words) in [
        ("samples-spreadsheet.csv", 4, "2009-06-31 23:18:40;Zoë 2;Zoë 5", "is not a time"),
        ("samples-spreadsheet.csv", 9, "1120;Zoë 2;Zoë 5", "not the same kind of time"),
        ("events-one.txt", 9, "1420 CONN 2 5 sideways", "neither `up` nor `down`"),
        ("events-one.txt", 9, "1420 CONX 2 5 up", "not an event"),
        ("intervals.csv", 2, "soon,later,2,5", "is not a time"),
    ] {
        let error = error(with_line(form, number, line));
        assert!(
            error.line() == Some(number as u64) && error.to_string().contains(words),
            "{error}"
        );
    }
}

#[test]
fn a_broken_row_far_down_is_named_too() {
    let text = "100 x y\r\n\r\n".repeat(50_000) + "oops x y\r\n";
    assert_eq!(error(text).line(), Some(100_001));
}

#[test]
fn a_broken_first_row_is_not_taken_for_a_title() {
    assert_eq!(error("noon;Ann;Bo\n10;Ann;Bo\n20;Bo;Cy\n30;Ann;Cy\n").line(), Some(1));
}

#[test]
fn an_odd_id_is_accepted_once_the_columns_are_named() {
    assert_eq!(
        read_as(with_line(FORMS[0], 5, "1280 3 gate"), "t,a,b").unwrap().trace.names().len(),
        9
    );
}

#[test]
fn a_missing_column_is_not_replaced_by_another() {
    let without_last = |line: &str| format!("{}\n", line.rsplit_once(',').unwrap().0);
    let text: String = text("samples-indexed.csv").lines().map(without_last).collect();
    assert!(matches!(error(text), Error::Row { line: 2, fault: Fault::Layout(_) }));
}

#[test]
fn an_archive_that_is_cut_anywhere_is_called_truncated() {
    let text = text(FORMS[0]);
    for (archive, bytes) in [("gzip", gzip(text.as_bytes())), ("zip", zip(&[("x", &text)]))] {
        for length in 4..bytes.len() {
            let error = error(&bytes[..length]);
            assert!(
                matches!(error, Error::Truncated(kind) if kind == archive),
                "{length}: {error}"
            );
        }
    }
}

#[test]
fn a_wrong_checksum_is_noticed() {
    let mut bytes = gzip(text(FORMS[0]).as_bytes());
    let checksum = bytes.len() - 8;
    bytes[checksum] ^= 1;
    assert!(matches!(error(bytes), Error::Damaged { .. }));
}

#[test]
fn files_without_a_trace_say_what_they_are() {
    for empty in [vec![], b"\n \n".to_vec(), "\u{feff}".into(), gzip(b""), zip(&[])] {
        assert!(matches!(error(empty), Error::Empty));
    }
    for text in ["t,a,b\n", "# nothing\n", "t,a,b\n0,1,1\n5,2,2\n", "0 CONN 1 2 down\n"] {
        assert!(matches!(error(text), Error::NoContacts), "{text}");
    }
    assert!(matches!(error("t,a,b\n5,1,2\n5,2,3\n"), Error::NoDuration));
    assert!(matches!(error("t,a,b\n0,1,2\n1e-320,2,3\n"), Error::NoDuration));
    assert!(matches!(error("1 2\n2 3\n"), Error::Row { line: 1, fault: Fault::Layout(_) }));
    assert!(
        matches!(error(zip(&[("a.dat", ""), ("b.dat", "")])), Error::SeveralFiles(names) if names.len() == 2)
    );
    assert!(error(zip(&[("[Content_Types].xml", "")])).to_string().contains("spreadsheet"));
    assert!(matches!(error(gzip(&gzip(b"0 x y"))), Error::Nested));
    assert!(error(b"<!doctype html>").to_string().contains("`<!doctype html>`"));
    assert!(matches!(error(b"\xff\xfe\0\0t\0\0\0"), Error::Binary));
    assert!(error([7, 0, 0, 9, 1, 0]).to_string().contains("binary"));
    let folder = tempfile::tempdir().unwrap();
    for path in [folder.path().to_owned(), folder.path().join("absent")] {
        assert!(matches!(read(&path, &Options::default()), Err(Error::Io(_))));
    }
}

#[test]
fn a_step_must_be_a_length() {
    for step in [-1.0, f64::NAN, f64::INFINITY] {
        let options = Options { step: Some(step), ..Options::default() };
        assert!(matches!(read_bytes(text(FORMS[0]).as_bytes(), &options), Err(Error::Step(_))));
    }
}

#[test]
fn the_limits_refuse() {
    let with_comment = |length| format!("0 x y\n{}\n5 x y\n", "#".repeat(length));
    assert!(try_read(with_comment(MAX_LINE)).is_ok());
    assert!(matches!(
        error(with_comment(MAX_LINE + 1)),
        Error::Row { line: 2, fault: Fault::TooLong }
    ));

    let megabyte = gzip((" ".repeat(1023) + "\n").repeat(1024).as_bytes());
    assert!(matches!(error(megabyte.repeat(100)), Error::TooExpansive));

    // A zip archive states each file's size in its table of contents.
    let mut bytes = zip(&[("x", "0 x y")]);
    let entry = bytes.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    bytes[entry + 24..entry + 28].copy_from_slice(&(3u32 << 30).to_le_bytes());
    assert!(matches!(error(bytes), Error::TooLarge));
}
