//! A network with classes as a model for PRISM and Storm.

use relaylab_model::classes::{ClassNetwork, Group};

/// The chain of jumps as a discrete-time decision process that stops at the target. There is one
/// action for each set of classes that may be copied to, and each step is charged its mean duration.
pub(super) fn prism(network: &ClassNetwork) -> String {
    let (totals, groups) = (network.totals(), network.groups());
    // PRISM's names are ASCII and a class's need not be, so the classes go by their numbers.
    let count =
        |group: &Group| format!("{}{}", if group.is_relays { "n" } else { "m" }, group.class + 1);
    let mut ordered: Vec<&Group> = groups.iter().collect();
    ordered.sort_by_key(|group| (group.is_relays, group.class));
    let (wanting, relays) = ordered.split_at(ordered.partition_point(|group| !group.is_relays));
    let joined = |groups: &[&Group], by: &str, term: &dyn Fn(&Group) -> String| {
        groups.iter().map(|group| term(group)).collect::<Vec<_>>().join(by)
    };
    let rate = |group: &Group| format!("to_{}", count(group));

    let legend = network.classes().iter().zip(1..).map(|(class, number)| {
        format!(
            "// Class {number} is {}, with an activity of {}.\n",
            class.name.escape_default(),
            class.activity
        )
    });
    let rates = joined(&ordered, "\n", &|group| {
        let givers = groups.iter().zip(group.from_holder).filter(|(_, weight)| *weight > 0.0);
        let terms: String =
            givers.map(|(giver, weight)| format!(" + {weight:?} * {}", count(giver))).collect();
        format!(
            "formula {} = ({:?}{terms}) * ({} - {});",
            rate(group),
            group.from_sources,
            group.size,
            count(group)
        )
    });
    let variables =
        joined(&ordered, "\n", &|it| format!("    {} : [0..{}] init 0;", count(it), it.size));
    let (mut commands, mut rewards) = (String::new(), String::new());
    for set in 0..1usize << relays.len() {
        let chosen = relays.iter().enumerate().filter(|(at, _)| set >> at & 1 == 1);
        let chosen: Vec<&Group> = chosen.map(|(_, &group)| group).collect();
        let (action, copying) = match set {
            0 => ("pass".to_owned(), "0".to_owned()),
            _ => (
                format!("copy_{}", joined(&chosen, "_", &|it| (it.class + 1).to_string())),
                joined(&chosen, " + ", &rate),
            ),
        };
        let guard = joined(&chosen, "", &|it| format!(" & {} < {}", count(it), it.size));
        // A full group has the rate 0, and `min` keeps its update in range all the same.
        let jumps = joined(&[wanting, &chosen].concat(), " + ", &|it| {
            format!(
                "{} / (serve + {copying}) : ({count}' = min({count} + 1, {}))",
                rate(it),
                it.size,
                count = count(it)
            )
        });
        commands += &format!("    [{action}] m < needed{guard} -> {jumps};\n");
        rewards += &format!(
            "    [{action}] true : (mean_gap + copy_cost * ({copying}) + last) / (serve + {copying});\n"
        );
    }
    format!(
        r#"// Written by relaylab: {relaying} relaying, with a target of {target} and a mixing of {mixing}.
{legend}// The least cost of any policy is R{{"cost"}}min=? [ F "target" ]
mdp

const int M = {destinations};
const int needed = {needed};
const double meeting_rate = {meeting_rate:?};
const double mean_gap = 1 / meeting_rate;
const double copy_cost = {copy_cost:?};

// In class c, mc destinations and nc relays have been given the packet.
// These are the rates at which each count rises, over the meeting rate.
{rates}
formula m = {m};
formula serve = {serve};
// Every destination is served in the end, so the step that reaches the target pays for all M.
formula last = m = needed - 1 ? copy_cost * M * serve : 0;

module network
{variables}

{commands}    [done] m = needed -> true;
endmodule

label "target" = m = needed;

rewards "cost"
{rewards}endrewards
"#,
        relaying = totals.relaying.name(),
        target = totals.target,
        mixing = network.classes().mixing(),
        legend = legend.collect::<String>(),
        destinations = totals.destinations,
        needed = totals.needed(),
        meeting_rate = totals.meeting_rate,
        copy_cost = totals.copy_cost,
        m = joined(wanting, " + ", &count),
        serve = joined(wanting, " + ", &rate),
    )
}
