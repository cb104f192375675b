//! Whole kinds of file: other columns, names and times, and those that can be read in two ways.

use relaylab_trace::{Error, Format};

use crate::{history, read_as, reading, says, spans, text, try_read, warns};

/// Writes the rows of a form by a pattern, in which a capital stands for a value.
fn write(header: &str, pattern: &str) -> String {
    let form = if pattern.contains('T') || pattern.contains('C') {
        "samples.dat"
    } else {
        "intervals.csv"
    };
    let text = text(form);
    let rows =
        text.lines().filter(|line| !line.starts_with("start")).enumerate().map(|(index, line)| {
            let cells: Vec<u32> =
                line.split([' ', ',']).map(|cell| cell.parse().unwrap()).collect();
            let [.., a, b] = cells[..] else { unreachable!() };
            // The history runs across midnight.
            let (day, second) = (29 + (cells[0] + 82_800) / 86_400, (cells[0] + 82_800) % 86_400);
            let value = |c| match c {
                'T' | 'S' => cells[0].to_string(),
                'E' => cells[1].to_string(),
                'L' => (cells[1] - cells[0]).to_string(),
                'A' => a.to_string(),
                'B' => b.to_string(),
                'I' => index.to_string(),
                'W' => (index * 7 % 5 + 1).to_string(),
                'U' => (cells[0] + 1_246_316_400).to_string(),
                'D' => day.to_string(),
                'C' => format!("{:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60),
                other => other.to_string(),
            };
            pattern.chars().map(value).collect::<String>() + "\n"
        });
    format!("{header}\n{}", rows.collect::<String>())
}

#[track_caller]
fn all_give_the_history(cases: &[(&str, &str)]) {
    for (header, pattern) in cases {
        let reading =
            try_read(write(header, pattern)).unwrap_or_else(|e| panic!("{header} {pattern}: {e}"));
        assert_eq!(reading.trace, history(), "{header} {pattern}: {:?}", reading.detected);
    }
}

#[test]
fn a_header_names_columns_in_any_order() {
    all_give_the_history(&[
        ("source,target,timestamp", "A,B,T"),
        ("userB;rssi;Time (s);userA", "B;-7W;T;A"),
        ("id\tnode_1\trole_1\tnode_2\trole_2\tt", "I\tA\tx\tB\tx\tT"),
        ("# timestamp,user_a,user_b,rssi", "T,A,B,-6W"),
        ("\"t\" \"i\" \"j\"", "\"I\" T A B"),
        ("t,i,j\ns,id,id", "T,A,B"),
        ("end_time,from,to,start_time", "E,A,B,S"),
        ("kind,leg_src_user_id,leg_dst_user_id,src_timestamp", "W,A,B,T"),
        ("rx_time,user_a_role,src_addr,user_b_role,dst_addr", "T,W,A,W,B"),
        ("# weight;a;b;time;remark", "W;B;A;T;"),
        ("from,to,a,b", "S,E,A,B"),
        ("from,to,x,y", "S,E,A,B"),
        ("a,b,onset,duration", "A,B,S,L"),
        ("time,reader,weight,other party", "T,A,0.W,B"),
        ("Zeit;Knoten 1;Knoten 2", "T;A;B"),
        (",0,1,2", "I,T,A,B"),
        ("j,i,t,", "B,A,T,I"),
    ]);
}

#[test]
fn without_a_header_the_content_tells_the_columns_apart() {
    all_give_the_history(&[
        ("", "T A B -7W"),
        ("", "T A B W W"),
        ("", "A B T W"),
        ("", "T W A B"),
        ("", "T nA nB"),
        ("", "nA,nB,T"),
        ("", "S E A B"),
        ("", "S,0 E,0 A B"),
        ("", "A B S E"),
        ("", "Ae+00 B S E"),
        ("", "S A B E"),
        ("", "I,T,A,B"),
        ("% sym", "A B W T"),
        ("", "T 10.0.0.A 10.0.0.B # seen"),
    ]);
}

#[test]
fn dates_are_times() {
    all_give_the_history(&[
        ("", "2009-06-D C A B"),
        ("date time a b", "2009-06-D C A B"),
        ("Date,Time,a,b", "2009-06-D,C,A,B"),
        ("", "06/D/2009;C;A;B"),
        ("when;a;b", "D/06/2009 C;A;B"),
        ("when;a;b", "D.06.2009 C,000;A;B"),
        ("t\ti\tj\tDateTime", "U\tA\tB\t2009-06-DtC+00:00"),
    ]);
}

/// The formats that the refusal offers. Each must then be accepted.
#[track_caller]
fn choices(text: &str) -> Vec<String> {
    let error = try_read(text).unwrap_err();
    let Error::Ambiguous { choices, .. } = &error else { panic!("{error}") };
    let formats: Vec<String> = choices.iter().map(|choice| choice.format.to_string()).collect();
    for (choice, format) in choices.iter().zip(&formats) {
        assert!(error.to_string().contains(&choice.meaning) && error.remedy().contains(format));
        read_as(text, format).unwrap();
    }
    formats
}

#[test]
fn what_can_be_read_in_two_ways_is_refused_with_both() {
    assert_eq!(choices("1 2 3\n2 3 1\n3 1 2\n4 2 1\n"), ["t,a,b", "a,b,t"]);
    assert_eq!(choices("1 2 500 30\n2 3 600 900\n1 3 700 40\n1 2 800 20\n"), ["a,b,t", "a,b,_,t"]);
    assert_eq!(choices("sent_time,heard_time,a,b\n9,1,x,y\n8,2,y,z\n"), ["t,_,a,b", "_,t,a,b"]);
    assert_eq!(choices(&write("", "S L A B")), ["start,duration,a,b", "t,_,a,b"]);
    assert_eq!(choices("t;a;b\n1,120;x;y\n1,140;y;z\n"), ["decimal-point", "decimal-comma"]);
    let dates = "t,a,b\n01/02/2024 10:00,x,y\n02/02/2024 10:00,y,z\n";
    assert_eq!(choices(dates), ["day-first", "month-first"]);
    let days = |format| read_as(dates, format).unwrap().trace.duration() / 86_400.0;
    assert_eq!((days("day-first"), days("month-first")), (1.0, 31.0));
}

#[test]
fn neither_a_weight_of_one_nor_a_signal_is_mistaken_in_a_short_file() {
    assert_eq!(choices("2 3 1 1600000500\n2 1 1 1600000660\n2 1 1 1600000680\n")[0], "a,b,_,t");
    assert!(
        choices("1100 1103 1 12\n1100 1103 1 13\n1106 1109 1 82\n").contains(&"a,b,_,t".into())
    );
    assert!(choices("3 1 3 -80\n4 1 3 -74\n5 1 3 -89\n12 2 3 -62\n").contains(&"t,a,b".into()));
}

#[test]
fn later_rows_settle_what_the_first_ones_leave_open() {
    let rows = (0..5000).map(|row| format!("{} {} {}\n", row / 30, row % 37, (row * 7 + 1) % 37));
    assert_eq!(reading(rows.collect::<String>()).format.to_string(), "t,a,b,spaces");
    let dates = "01/02/2024 10:00,x,y\n".repeat(3000) + "01/13/2024 10:00,x,y\n";
    assert_eq!(reading(dates).trace.duration(), 11.0 * 86_400.0);
}

#[test]
fn thousands_are_read_where_a_cell_shows_what_the_marks_mean() {
    assert_eq!(spans(&reading("start;end;a;b\n1.000;1.234,5;x;y\n")), [[0.0, 234.5]]);
    assert_eq!(spans(&reading("start,end,a,b\n\"1,000\",\"1,000,000\",x,y\n")), [[0.0, 999_000.0]]);
}

#[test]
fn ids_are_in_order_as_numbers_or_else_naturally() {
    assert_eq!(
        reading("t,a,b\n0,10,9\n5,-1,100\n7,9,-1\n").trace.names(),
        ["-1", "9", "10", "100"]
    );
    assert_eq!(reading("t,a,b\n0,n10,n9\n5,m,20\n").trace.names(), ["20", "m", "n9", "n10"]);
    assert_eq!(
        reading("t,a,b\n0,\"Lee, \"\"J\"\"\",a b\n5,a\u{a0}b,c\n").trace.names(),
        ["Lee, \"J\"", "a b", "c"]
    );
}

#[test]
fn an_accent_is_the_same_whether_it_is_part_of_its_letter_or_follows_it() {
    assert_eq!(reading("t,a,b\n0,Zo\u{eb},bo\n5,Zoe\u{308},bo\n").trace.names(), ["Zoë", "bo"]);
}

#[test]
fn what_may_not_be_meant_is_mentioned() {
    assert!(says(&reading("t,a,b\n0,Ann,bo\n5,ann,bo\n"), "`Ann` and `ann`"));
    assert!(says(&reading("t,a,b\n0,1,-1\n5,-1,2\n"), "`-1`"));
    assert!(says(&reading("t,a,b\n1246263520000,1,2\n1246263540000,1,2\n"), "too large"));
    assert!(warns(&reading("t,a,b\n39993.97,1,2\n39994.01,1,2\n"), "spreadsheet's days"));
    assert!(says(&reading(write("", "T A B W")), "\"t,a,b,duration\""));
}

#[test]
fn a_wrong_format_says_what_is_accepted() {
    for text in ["", "csv", "t,a", "t,a,b,b", "start,a,b", "t,a,b,end,state"] {
        assert!(text.parse::<Format>().unwrap_err().to_string().contains("\"t,a,b\""), "{text}");
    }
    assert!(
        "tabs,commas".parse::<Format>().unwrap_err().to_string().contains("`commas` contradicts")
    );
}
