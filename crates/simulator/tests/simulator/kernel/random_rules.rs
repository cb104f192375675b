//! Rules with memory that are put together at random, for the tests of the kernel.
//!
//! Their conditions turn only at whole ticks, and their arithmetic is exact, so that the plain
//! simulator must agree to the last bit.

use relaylab_model::OwnRule;
use relaylab_model::expression::{
    Assignment, Conduct, Expression, Formula, Kind, Memory, Occasion, Scope,
};

const ON_CONTACT: [&str; 6] = [
    "node.met = node.met + 1",
    "node.met = max(node.met, peer.met + peer.last[node] / 4)",
    "node.last[peer] = now",
    "node.last[other] = max(node.last[other], peer.last[other] - 1)",
    "node.last[other] = if(peer.last[other] > node.met, now, node.last[other])",
    "node.heat = 1",
];
const ON_COPY: [&str; 5] = [
    "relay.tokens = floor(holder.tokens / 2)",
    "holder.tokens = holder.tokens - relay.tokens",
    "holder.tokens = holder.tokens + 1",
    "holder.bar = relay.met + n",
    "relay.bar = holder.bar + held - relay_buffer",
];
const COPY_IF: [&str; 11] = [
    "t >= 0",
    "holder.tokens > 1",
    "holder_copies < holder.tokens - 3",
    "relay.met > holder.bar",
    "relay.last[destination] > holder.last[destination]",
    "relay.heat >= holder.heat",
    "held >= 1.5 or holder_deliveries > 0",
    "now >= relay.last[destination] + 3",
    "relay_buffer < 0.7 and size < 3",
    "n < 3",
    "holder_copies == 0",
];
const DISCARD_IF: [&str; 7] = [
    "t >= 0",
    "holder_copies > 0",
    "holder.tokens < 2",
    "hops > 0 and held > 2",
    "holder_deliveries > 0",
    "n > 2 or holder_meetings > 4",
    "holder_buffer > 0.7 and holder.met > 3",
];
const ORDERS: [&str; 10] = [
    "-t",
    "held - 2 * t",
    "-hops",
    "holder_copies",
    "-holder_copies - holder_deliveries",
    "holder.tokens",
    "holder.last[destination]",
    "size * holder.heat",
    "-n",
    "abs(t - 4) * size",
];

/// `draw` gives a number below the one that it is given.
pub(super) fn rule(draw: &mut impl FnMut(usize) -> usize) -> OwnRule {
    let (memories, header) =
        (&[("met", false), ("last", true), ("heat", false)], &["tokens", "bar"]);
    let scope = |occasion| Scope { occasion, parameters: &[], memories, header };
    let formula = |text: &str, kind, occasion| Formula {
        label: text.into(),
        expression: Expression::parse_as(text, kind, &scope(occasion)).unwrap(),
    };
    let number = |text| formula(text, Kind::Number, Occasion::Birth);
    let mut assignments = |texts: &[&str], occasion| {
        let parse = |text: &str| {
            let (target, expression) =
                Expression::parse_assignment(text, &scope(occasion)).unwrap();
            Assignment { target, value: Formula { label: text.into(), expression } }
        };
        Vec::from_iter((0..draw(5)).map(|_| parse(texts[draw(texts.len())])))
    };
    let [on_contact, on_copy] = [(&ON_CONTACT[..], Occasion::Contact), (&ON_COPY, Occasion::Copy)]
        .map(|(texts, occasion)| assignments(texts, occasion));
    let mut perhaps = |texts: &[&str], kind, occasion| {
        texts.get(draw(2 * texts.len())).map(|text| formula(text, kind, occasion))
    };
    let memory = |initial, half_life: Option<_>, for_each_node| Memory {
        initial: number(initial),
        half_life: half_life.map(number),
        for_each_node,
    };
    let conduct = Conduct {
        router: None,
        node_memory: vec![
            memory("0", None, false),
            memory("-8", None, true),
            memory("2", Some("0.25"), false),
        ],
        on_contact,
        header: vec![number("4"), number("holder.met")],
        on_copy,
        discard_if: perhaps(&DISCARD_IF, Kind::Condition, Occasion::Holding),
        send_first: perhaps(&ORDERS, Kind::Number, Occasion::Offer),
        drop_first: perhaps(&ORDERS, Kind::Number, Occasion::Holding),
    };
    let first = COPY_IF[draw(COPY_IF.len())];
    // Nobody looks when a packet expires, so an alarm goes by the buffers as they were. The plain
    // simulator has no alarms, and could not tell that.
    let is_timed = |text: &str| text.contains("held") || text.contains("now");
    let clash = |a: &str, b: &str| is_timed(a) && b.contains("buffer");
    let others =
        Vec::from_iter(COPY_IF.into_iter().filter(|it| !clash(first, it) && !clash(it, first)));
    let second = others[draw(others.len())];
    let copy_if = format!("({first}) {} ({second})", ["and", "or"][draw(2)]);
    let copy_if = formula(&copy_if, Kind::Condition, Occasion::Offer).expression;
    OwnRule {
        conduct: conduct.into(),
        sees_target: draw(4) == 0,
        ..OwnRule::new("random", copy_if)
    }
}
