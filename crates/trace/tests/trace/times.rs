//! Whatever bears on time is read, or is named in a refusal whose advice works.

use chrono::{DateTime, TimeDelta};
use relaylab_trace::{Error, Fault, Options, Reading, read_bytes};

use crate::{offered, read_as, reading, says, spans, try_read, warns};

/// 30 March 2021, so that the three days run into April.
const FIRST_DAY: i64 = 1_617_062_400;

/// Three working days with twelve contacts each, of three samples: the time and the two nodes.
fn samples() -> impl Iterator<Item = [i64; 3]> {
    (0..36).flat_map(|index| {
        let start = index / 12 * 86_400 + 9 * 3600 + index % 12 * 2400 + index * 7 % 20 * 20;
        (0..3).map(move |sample| {
            [start + 20 * sample, 1 + index % 6, 1 + (index + 1 + index / 9) % 6]
        })
    })
}

/// Writes the samples by a pattern of chrono's, with these in braces: the time in `s`, `ms`, `min`
/// and `unix`, the seconds `of_day`, the `day` from 1, and the nodes.
fn write(header: &str, pattern: &str) -> String {
    let row = |[time, a, b]: [i64; 3]| {
        let date = DateTime::from_timestamp(FIRST_DAY + time, 0).unwrap();
        // The clocks go back an hour after the first day.
        let hours_west = if time < 86_400 { 4 } else { 5 };
        let values = [
            ("{s}", time.to_string()),
            ("{ms}", (time * 1000).to_string()),
            ("{min}", (time as f64 / 60.0).to_string()),
            ("{unix}", (FIRST_DAY + time).to_string()),
            ("{of_day}", (time % 86_400).to_string()),
            ("{day}", (1 + time / 86_400).to_string()),
            ("{local}", (date - TimeDelta::hours(hours_west)).format("%F %T").to_string()),
            ("{offset}", format!("-0{hours_west}00")),
            ("{zone}", (if hours_west == 4 { "EDT" } else { "EST" }).to_owned()),
            ("{a}", a.to_string()),
            ("{b}", b.to_string()),
        ];
        let row = date.format(pattern).to_string() + "\n";
        values.iter().fold(row, |row, (name, value)| row.replace(name, value))
    };
    format!("{header}\n{}", samples().map(row).collect::<String>())
}

#[track_caller]
fn assert_is_history(reading: &Reading, case: &str) {
    let first = samples().next().unwrap()[0];
    let expected = samples().step_by(3).map(|[start, ..]| [start - first, start - first + 40]);
    let found = spans(reading).into_iter().map(|span| span.map(|time| time.round() as i64));
    assert!(found.eq(expected) && reading.trace.names().len() == 6, "{case}: {reading:?}");
}

fn with_unit(text: &str, unit: &str) -> Result<Reading, Error> {
    read_bytes(
        text.as_bytes(),
        &Options { time_unit: Some(unit.parse().unwrap()), ..Options::default() },
    )
}

#[test]
fn dates_days_zones_and_units_are_read_wherever_they_stand() {
    for (header, pattern) in [
        ("day,time,a,b", "{day},%T,{a},{b}"),
        ("time_of_day,Day no,weekday,a,b", "%T,{day},%a,{a},{b}"),
        ("day,seconds,a,b", "{day},{of_day},{a},{b}"),
        ("date,a,b,time_ms", "%F,{a},{b},{of_day}000"),
        ("date,time,a,b", "%F 00:00:00,%T,{a},{b}"),
        ("date,time,a,b", "%Y%m%d,%H%M%S,{a},{b}"),
        ("", "%Y%m%d %T {a} {b}"),
        ("", "%Y%m%d%H%M%S {a} {b}"),
        ("t,a,b", "%Y%m%d%H%M%S.0,{a},{b}"),
        ("", "%Y%m%dT%H%M%SZ {a} {b}"),
        ("", "%m/%d/%y %I:%M:%S %p,{a},{b}"),
        ("", "{local} {offset} {a} {b}"),
        ("", "{a},{b},{local},{offset}"),
        ("time,tz,a,b", "%F %T,CET,{a},{b}"),
        ("time_utc,tz,a,b", "%F %T,{offset},{a},{b}"),
        ("Time (ms),a,b", "{ms},{a},{b}"),
        ("time (ms) a b", "{ms} {a} {b}"),
        ("timeMillis,srcid,dstid", "{ms},{a},{b}"),
        ("t,a,b\nms,id,id", "{ms},{a},{b}"),
        ("minutes,a,b", "{min},{a},{b}"),
    ] {
        let read = try_read(write(header, pattern)).unwrap_or_else(|e| panic!("{pattern}: {e}"));
        assert_is_history(&read, pattern);
        assert!(read.in_seconds() && read.warnings.is_empty(), "{pattern}: {:?}", read.warnings);
    }
}

#[test]
fn a_column_that_only_follows_from_the_time_changes_nothing() {
    for (header, pattern) in [
        ("day,t,a,b", "{day},{s},{a},{b}"),
        ("t,a,b,hour,weekday,day", "{s},{a},{b},%H,%a,%d"),
        ("t,a,b,date", "{unix},{a},{b},%F"),
        ("", "{unix} {a} {b} %F %R"),
        ("", "{a} {b} %F %T -70"),
        // These ids look like dates.
        ("", "{s} 2021010{a} 2021010{b}"),
        ("", "{s} 1-{a}-10 1-{b}-10"),
    ] {
        assert_is_history(&reading(write(header, pattern)), pattern);
    }
}

#[test]
fn what_may_be_meant_in_two_ways_is_refused_and_the_first_offer_is_right() {
    for (header, pattern) in [
        ("", "{day},%T,{a},{b}"),
        ("Tag;Uhrzeit;Person 1;Person 2", "{day};%T;{a};{b}"),
        ("date,time,a,b", "%F,{of_day},{a},{b}"),
        ("", "{day} {of_day} {a} {b}"),
        ("", "%F {of_day} {a} {b}"),
        ("", "%d/%m/%y %T {a} {b}"),
        ("", "%y-%m-%d %T,{a},{b}"),
        ("time,a,b", "%T,{a},{b}"),
    ] {
        let text = write(header, pattern);
        let format = offered(&try_read(&text).unwrap_err()).remove(0);
        assert_is_history(&read_as(&text, &format).unwrap(), pattern);
    }
}

#[test]
fn what_cannot_be_read_is_named() {
    for (header, pattern, words) in [
        ("year,month,day,time,a,b", "%Y,%m,%d,%T,{a},{b}", "column 2 holds a part of the time"),
        ("day,time,a,b", "%d,%T,{a},{b}", "column 1 holds a part of the time"),
        ("date,hour,minute,a,b", "%F,%H,%M,{a},{b}", "column 2 holds a part of the time"),
        ("", "%a %T {a} {b}", "column 1 holds a part of the time"),
        ("", "%b %d %T {a} {b}", "column 1 holds a part of the time"),
        ("", "%Y %m %d %H %M %S {a} {b}", "column 1 holds a part of the time"),
        ("", "%d/%m %T {a} {b}", "`30/03` in column 1 is neither a date"),
        ("", "{local} {zone} {a} {b}", "the zone `EST`"),
        ("", "{local} {zone},{a},{b}", "the zone `EDT`"),
    ] {
        let error = try_read(write(header, pattern)).unwrap_err();
        assert!(error.to_string().contains(words) && error.line().is_some(), "{pattern}: {error}");
        let skipping = Options { skip_broken: true, ..Options::default() };
        assert!(read_bytes(write(header, pattern).as_bytes(), &skipping).is_err(), "{pattern}");
        assert!(!error.remedy().contains("skip_broken"), "{pattern}");
    }
}

#[test]
fn a_format_that_leaves_out_the_day_or_the_zone_is_warned_of() {
    let days = read_as(write("", "%F,%T,{a},{b}"), "_,t,a,b,one-day").unwrap();
    assert!(warns(&days, "\"date,t,a,b,one-day\" reads it"), "{:?}", days.warnings);
    assert!(warns(
        &read_as(write("", "{local},{offset},{a},{b}"), "t,_,a,b").unwrap(),
        "t,zone,a,b"
    ));
}

#[test]
fn a_format_may_count_the_zone_behind_a_clock_as_a_column() {
    let text = write("", "{local} {offset} {a} {b} -70");
    for format in ["t,a,b", "t,_,a,b"] {
        assert_is_history(&read_as(&text, format).unwrap(), format);
    }
}

#[test]
fn a_clock_that_passes_midnight_goes_on_counting() {
    let rows = ["23:50:00,x,y", "23:55:00,y,z", "23:58:00,x,z", "00:05:00,x,y", "00:20:00,y,z"];
    let starts = |read: Reading| spans(&read).iter().map(|span| span[0]).collect::<Vec<_>>();
    let expected = [0.0, 300.0, 480.0, 900.0, 1800.0];
    assert_eq!(starts(reading(rows.join("\n"))), expected);

    let newest_first = rows.into_iter().rev().collect::<Vec<_>>().join("\n");
    assert_eq!(offered(&try_read(&newest_first).unwrap_err()), ["overnight", "one-day"]);
    assert_eq!(starts(read_as(&newest_first, "overnight").unwrap()), expected);
    assert_eq!(read_as(&newest_first, "one-day").unwrap().trace.duration(), 85_980.0);

    assert_eq!(spans(&reading("start,end,a,b\n23:50,00:10,x,y\n")), [[0.0, 1200.0]]);
    // Here the clock goes back because the rows are in order of node.
    let by_node = "09:00,x,y\n16:00,x,z\n10:00,y,z\n13:00,y,w\n";
    assert_eq!(reading(by_node).trace.duration(), 7.0 * 3600.0);
}

#[test]
fn a_start_and_an_end_may_each_have_a_date() {
    let text = "start_date,start_time,end_date,end_time,a,b\n\
                2021-03-30,09:00,2021-04-01,10:00,x,y\n2021-03-31,09:00,2021-03-31,09:30,y,z\n";
    assert_eq!(spans(&reading(text)), [[0.0, 49.0 * 3600.0], [86_400.0, 88_200.0]]);
}

#[test]
fn a_given_unit_makes_every_time_seconds_and_the_step_too() {
    let text = write("", "{ms} {a} {b}");
    for unit in ["ms", "1000us", "0.001", " MS"] {
        let read = with_unit(&text, unit).unwrap();
        assert_is_history(&read, unit);
        assert_eq!(read.step, Some(20.0));
    }
    let options =
        |step| Options { step: Some(step), time_unit: "ms".parse().ok(), ..Options::default() };
    let contacts =
        |step| read_bytes(text.as_bytes(), &options(step)).unwrap().trace.contacts().len();
    assert_eq!([19.0, 20.0].map(contacts), [108, 36]);
    for unit in ["", "0", "-5min", "weeks", "1e99d", "nan"] {
        assert!(unit.parse::<relaylab_trace::TimeUnit>().is_err(), "{unit}");
    }
}

#[test]
fn durations_keep_a_unit_of_their_own() {
    let text = "start,duration_min,a,b\n0,2,x,y\n600000,1,y,z\n";
    assert!(matches!(try_read(text), Err(Error::Row { fault: Fault::Unit { column: 2, .. }, .. })));
    assert_eq!(spans(&with_unit(text, "ms").unwrap()), [[0.0, 120.0], [600.0, 660.0]]);
    let dated = "start,duration,a,b\n2021-03-30 09:00,2,x,y\n";
    assert!(says(&reading(dated), "Column 2 is taken as seconds"));
    assert_eq!(spans(&with_unit(dated, "h").unwrap()), [[0.0, 7200.0]]);
    assert_eq!(spans(&reading("start,minutes,a,b\n1617062400,2,x,y\n")), [[0.0, 120.0]]);
}

#[test]
fn a_unit_that_is_in_doubt_is_said() {
    for text in ["time_step,a,b\n1,x,y\n2,y,z\n", "t,a,b\n1617062400000,x,y\n1617062460000,y,z\n"] {
        assert!(!reading(text).in_seconds() && with_unit(text, "ms").unwrap().in_seconds());
    }
    assert!(warns(&with_unit("t_ms,a,b\n1,x,y\n2,y,z\n", "s").unwrap(), "counts in milliseconds"));
}

#[test]
fn a_unit_that_a_comment_gives_is_read_and_one_that_it_may_give_is_asked_for() {
    let below = |comment| format!("# {comment}\n100 x y\n200 y z\n");
    for (comment, duration) in [
        ("times in minutes", 6000.0),
        ("Office, all timestamps are in ms since the start", 0.1),
        ("unit: hours", 360_000.0),
        ("time in seconds", 100.0),
        ("Time use in US schools", 100.0),
        ("t_min = 100, t_max = 200", 100.0),
        ("recorded in days 1 to 3", 100.0),
    ] {
        assert_eq!(reading(below(comment)).trace.duration(), duration, "{comment}");
    }
    for comment in ["sampling time in minutes", "in minutes", "times in s; durations in minutes"] {
        let error = try_read(below(comment)).unwrap_err();
        assert!(
            matches!(error, Error::Row { line: 1, fault: Fault::UnitInProse { .. } }),
            "{error}"
        );
        assert_eq!(with_unit(&below(comment), "min").unwrap().trace.duration(), 6000.0);
    }
    let lengths = |header| try_read(format!("# duration in minutes\n{header},a,b\n0,2,x,y\n"));
    assert!(lengths("start,duration").is_err());
    assert_eq!(spans(&lengths("start_s,duration_min").unwrap()), [[0.0, 120.0]]);
}

#[test]
fn times_with_a_zone_and_times_without_one_are_never_compared() {
    let text = |zone| {
        format!(
            "2021-03-30 09:00+02:00,x,y\n2021-03-30 09:30+02:00,x,z\n2021-03-30 10:00{zone},y,z\n"
        )
    };
    let skipping = Options { skip_broken: true, ..Options::default() };
    for read in [try_read(text("")), read_bytes(text("").as_bytes(), &skipping)] {
        assert!(matches!(read, Err(Error::Row { line: 3, fault: Fault::MixedZones })));
    }
    assert_eq!(reading(text("+0200")).trace.duration(), 3600.0);
}
