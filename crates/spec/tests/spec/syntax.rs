//! Text that is not TOML keeps the parser's message, and gets a hint only for what the parser blames.

use toml::de::DeTable;

use crate::support::read;

fn remedy(text: &str) -> String {
    let problem = read(text, &[]).unwrap_err();
    assert_eq!(problem.cause, DeTable::parse(text).unwrap_err().message());
    problem.remedy
}

#[test]
fn a_key_that_is_set_twice_is_not_blamed_on_what_its_value_holds() {
    for value in
        ["\"Zoë’s study\"", "'1–2'", "\"a\u{a0}b\"", r#""a\\b""#, "true", "[1,2]", "1 # 80%"]
    {
        let remedy = remedy(&format!("title = {value}\ntitle = {value}\n"));
        assert!(remedy.starts_with("set each key once"), "{value}: {remedy}");
    }
    for text in
        ["[table]\n[table]", "x = { a = 1, a = 2 }", "'it’s' = 1\n'it’s' = 2", "a.b = 1\na.b = 2"]
    {
        assert!(remedy(text).starts_with("set each key once"), "{text}");
    }
}

#[test]
fn a_fault_elsewhere_on_the_line_gets_no_hint_about_a_character() {
    for text in
        ["title = \"Zoë’s\" 1", "x = [\"1–2\" \"3\"]", "title \"a\u{a0}b\"", "title = \"it’s"]
    {
        assert!(remedy(text).starts_with("a spec is TOML"), "{text}: {}", remedy(text));
    }
}

#[test]
fn a_slip_of_typing_gets_its_own_hint() {
    let (nested, dotted) =
        (format!("x = {}", "[".repeat(100)), format!("{}a = 1", "a.".repeat(100)));
    let slips = [
        ("x = “two-hop”", "curly quotes"),
        ("x = [‘a b’, 1]", "curly quotes"),
        ("x = \"two-hop”", "curly quotes"),
        ("x =\u{a0}1", "invisible"),
        ("x\u{a0}= 1", "invisible"),
        ("x = 10\u{202f}000", "invisible"),
        ("x = −1", "not a minus sign"),
        ("x = 1e–3", "not a minus sign"),
        ("x = 0,8", "decimal point"),
        ("x = 80%", "0.8 for 80%"),
        ("x = 80 %", "0.8 for 80%"),
        ("x = .5", "write 0.5"),
        (r#"x = "C:\data""#, "single quotes"),
        (r#"x = "C:\Users""#, "single quotes"),
        ("x = two-hop # ’", "write \"two-hop\""),
        ("x = [exact, 'fluid']", "write \"exact\""),
        ("x = 90min", "write \"90min\""),
        ("x = 2h", "write \"2h\""),
        ("x = 90 min", "write \"90 min\""),
        ("x = timer", "write \"timer\""),
        ("x = office.dat", "write \"office.dat\""),
        ("x = Zoë’s study", "write \"Zoë’s study\""),
        (&nested, "80 levels"),
        (&dotted, "80 levels"),
    ];
    let unhinted = slips.iter().map(|(text, hint)| (text, remedy(text), hint));
    let unhinted: Vec<_> = unhinted.filter(|(_, remedy, hint)| !remedy.contains(*hint)).collect();
    assert!(unhinted.is_empty(), "{unhinted:#?}");
}
