//! The ten forms, as they are and as other programs would save them.

use std::io::{Cursor, Write};
use std::sync::Arc;

use flate2::Compression;
use flate2::write::GzEncoder;
use relaylab_model::Rule;
use relaylab_trace::{Error, Fault, Options, read};
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::{FORMS, history, path, read_as, reading, replay, says, text, try_read};

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn zip(files: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        writer.start_file(*name, SimpleFileOptions::default()).unwrap();
        writer.write_all(content.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[track_caller]
fn all_forms_survive<B: AsRef<[u8]>>(change: impl Fn(&str) -> B) {
    for form in FORMS {
        let plain = text(form).replace(['\u{feff}', '\r'], "");
        let reading = try_read(change(&plain)).unwrap_or_else(|error| panic!("{form}: {error}"));
        assert_eq!(reading.trace, history(), "{form}: {:?}", reading.detected);
    }
}

/// Writes each cell anew, and joins them with another separator.
fn recut(text: &str, separator: &str, cell: impl Fn(&str) -> String) -> String {
    let old = [';', '\t', ',', ' '].into_iter().find(|&c| text.contains(c)).unwrap();
    let row = |line: &str| line.split(old).map(&cell).collect::<Vec<_>>().join(separator);
    let line =
        |line: &str| if line.starts_with(['#', '%']) { line.into() } else { row(line) } + "\n";
    text.lines().map(line).collect()
}

#[test]
fn each_form_gives_the_known_figures_and_replays() {
    for form in FORMS {
        let trace = Arc::new(read(&path(form), &Options::default()).unwrap().trace);
        assert_eq!(
            (trace.names().len(), trace.contacts().len(), trace.duration()),
            (8, 29, 5440.0)
        );
        assert_eq!(format!("{:.9e}", trace.meeting_rate()), "1.903886555e-4");
        let ids = [1, 6, 7, 8]
            .map(|id| format!("{}{id}", if form.contains("sheet") { "Zoë " } else { "" }));
        let ids = ids.each_ref().map(String::as_str);
        for (rule, expected) in [
            (Rule::NEVER, (4820.0, 0)),
            (Rule::Until(1500.0), (2620.0, 3)),
            (Rule::ALWAYS, (2620.0, 4)),
        ] {
            let sample = replay(&trace, [&ids[..1], &ids[1..]], 1.0, 0.0, &rule);
            assert_eq!((sample.delay, sample.relay_copies), expected, "{form}");
        }
    }
}

#[test]
fn the_format_that_was_detected_can_be_given_back() {
    for form in FORMS {
        let format = reading(text(form)).format.to_string();
        assert_eq!(read_as(text(form), &format).unwrap().trace, history(), "{form}");
    }
    for (form, name) in [(0, "sociopatterns"), (4, "konect"), (8, "Haggle"), (9, "one")] {
        assert_eq!(read_as(text(FORMS[form]), name).unwrap().trace, history());
    }
}

#[test]
fn archives_are_known_by_their_content() {
    all_forms_survive(|text| gzip(text.as_bytes()));
    all_forms_survive(|text| [gzip(&text.as_bytes()[..99]), gzip(&text.as_bytes()[99..])].concat());
    all_forms_survive(|text| {
        zip(&[("README.md", "About"), ("data/x", text), ("__MACOSX/data/._x", "?")])
    });
    assert!(says(&reading(gzip(text(FORMS[0]).as_bytes())), "gzipped"));
}

#[test]
fn the_encoding_does_not_matter() {
    for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        all_forms_survive(|text| {
            format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect::<Vec<_>>()
        });
    }
    let latin: Vec<u8> = text(FORMS[6]).chars().skip(1).map(|c| c as u8).collect();
    assert_eq!(reading(&latin).trace.names()[0], "Zoë 1");
    assert!(says(&reading(&latin), "windows-125"));
    let cyrillic = encoding_rs::WINDOWS_1251.encode("t,a,b\n0,Мария,Иван\n5,Иван,Ольга\n").0;
    assert_eq!(reading(cyrillic).trace.names(), ["Иван", "Мария", "Ольга"]);
}

#[test]
fn the_encoding_is_found_although_the_first_accent_is_far_down() {
    let bytes = [b"t,a,b\n", "0,Ann,Bo\n".repeat(50_000).as_bytes(), b"5,Ren\xe9e,Bo\n"].concat();
    assert_eq!(reading(bytes).trace.names(), ["Ann", "Bo", "Renée"]);
}

#[test]
fn text_that_has_no_one_encoding_is_refused() {
    let unmarked: Vec<u8> = text(FORMS[0]).encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert!(matches!(try_read(unmarked), Err(Error::Binary)));
    let (utf8, latin) = ("0,Renée,Bo\n".as_bytes(), &b"5,Ren\xe9e,Bo\n"[..]);
    for parts in [[utf8, latin], [latin, utf8], [&utf8.repeat(50_000), latin]] {
        let error = try_read(parts.concat()).unwrap_err();
        assert!(matches!(error, Error::Row { fault: Fault::Garbled(_), .. }), "{error}");
    }
}

#[test]
fn a_character_of_two_utf16_units_is_whole_wherever_it_falls() {
    for padding in 0..7 {
        let text =
            format!("\u{feff}{}\n0,🦊,b\n{}", "#".repeat(padding), "1,🦊,b\n".repeat(10_000));
        let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(reading(bytes).trace.names(), ["b", "🦊"]);
    }
}

#[test]
fn line_ends_case_blank_rows_and_titles_do_not_matter() {
    for ending in ["\r\n", "\r", "\n\n", " \n", "\n \t\n"] {
        all_forms_survive(|text| text.replace('\n', ending));
    }
    all_forms_survive(|text| text.trim_end().to_owned());
    all_forms_survive(str::to_uppercase);
    all_forms_survive(str::to_lowercase);
    all_forms_survive(|text| {
        format!("Contacts of 29 June, by badge\nExported by the lab\n\n{text}")
    });
}

#[test]
fn separators_and_quotes_do_not_matter() {
    for separator in [",", ", ", ";", "\t", "|", " | "] {
        all_forms_survive(|text| recut(text, separator, str::to_owned));
        all_forms_survive(|text| {
            recut(text, separator, str::to_owned).replace('\n', &format!("{separator}\n"))
        });
    }
    for separator in [",", " ", "   "] {
        all_forms_survive(|text| recut(text, separator, |cell| format!("\"{cell}\"")));
    }
}

#[test]
fn a_table_that_went_through_floats_is_the_same() {
    let floats =
        |write: fn(f64) -> String| move |cell: &str| cell.parse().map_or(cell.to_owned(), write);
    all_forms_survive(|text| recut(text, ",", floats(|value| format!("{value:.1}"))));
    all_forms_survive(|text| {
        recut(text, ";", floats(|value| format!("{value:.2}").replace('.', ",")))
    });
    all_forms_survive(|text| {
        recut(text, "\t", floats(|value| format!("{value:.18e}").replace('e', "e+0")))
    });
}
