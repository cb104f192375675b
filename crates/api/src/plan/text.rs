//! The advice in words.

use relaylab_experiment::Measure;
use relaylab_model::decimal::rounded;
use relaylab_model::{Method, Policy, PolicyKind};
use relaylab_wording::{brief, counted, grouped};

use super::advice::{Advice, DISCARD_LEVEL};
use super::deadline::lead;
use super::evaluator::Quantile;
use super::model_fit::ModelFit;
use super::row::PlanRow;
use super::table::{self, gives_up, percent};
use super::valid::{Aim, ValidRequest};
use crate::clock::{Clock, rounded_up};
use crate::text::{Emphasis, Marker, plain};

pub(super) fn page(asked: &ValidRequest, advice: &Advice, mark: Marker) -> String {
    let notes = notes(asked, advice);
    let parts = [
        setting(asked),
        recommendation(asked, advice, mark),
        advice.fit.as_ref().map(|fit| model(asked, fit, mark)).unwrap_or_default(),
        table::policies(asked, advice),
        notes.iter().map(|note| format!("note: {}\n", plain(note))).collect(),
    ];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n")
}

/// The request, as it was understood.
fn setting(asked: &ValidRequest) -> String {
    let (network, clock) = (asked.network(), asked.clock);
    let count = |count: u64, noun| counted(count as usize, noun);
    let mut text = format!(
        "Network  {} and {} with {} among them; {} relaying; a pair meets once in {}{}\n",
        count(network.destinations, "destination"),
        count(network.relays, "relay"),
        count(network.sources, "source"),
        network.relaying.name(),
        clock.short(1.0 / network.meeting_rate),
        if clock == Clock::Unnamed { " units of time" } else { "" },
    );
    if let Some(replay) = asked.replay() {
        let [from, to] = replay.start.map(|time| clock.short(time));
        let start =
            if from == to { format!("at {from}") } else { format!("between {from} and {to}") };
        text += &format!("Replay   starts {start}, and lasts {}\n", clock.short(replay.horizon));
    }
    let aim = match asked.aim {
        Aim::LeastCost => {
            format!(
                " at the least cost, where a copy is worth a delay of {}",
                clock.short(network.copy_cost)
            )
        }
        Aim::Deadline { deadline, confidence } => {
            format!(" within {}, {} of the time", clock.short(deadline), percent(confidence))
        }
        Aim::TradeOff => String::new(),
    };
    text + &format!("Aim      reach {}{aim}\n", count(network.needed(), "destination"))
}

/// A timer as it is printed. One that is the shortest to meet a deadline is never rounded down.
fn timer(asked: &ValidRequest, time: f64) -> String {
    asked.clock.long(if asked.aim == Aim::LeastCost { time } else { rounded_up(time) })
}

fn recommendation(asked: &ValidRequest, advice: &Advice, mark: Marker) -> String {
    let Some(chosen) = advice.choice.chosen() else {
        return match shortfall(asked, advice) {
            Some(why) => {
                format!("{} {why}\n", mark(Emphasis::Doubtful, "No timer can meet this aim."))
            }
            None => {
                "To have a timer chosen, add --copy-cost (the delay that one copy is worth) or \
                     --deadline.\n"
                    .to_owned()
            }
        };
    };
    let copies_nothing = chosen.value(Measure::RelayCopies) == Some(0.0);
    let (time, meaning) = match advice.choice.stop_time() {
        _ if asked.network().empty_relays() == 0 => {
            (timer(asked, 0.0), "Every relay is a source, so there is none to copy to.")
        }
        None => ("none".to_owned(), "Copies are free, so copy to every relay that is met."),
        Some(0.0) if !copies_nothing => {
            (timer(asked, 0.0), "Copy to relays only over the links that are up at the start.")
        }
        Some(0.0) if asked.aim == Aim::LeastCost => {
            (timer(asked, 0.0), "Copy to no relay: copies cost more than the delay that they save.")
        }
        Some(0.0) => (timer(asked, 0.0), "Copy to no relay: the aim is met without them."),
        Some(time) => (
            timer(asked, time),
            "Copy to relays until the packet is this old, and then only to destinations.",
        ),
    };
    let discard = advice.discard.map(|discard| self::discard(asked.clock, discard, chosen, mark));
    format!(
        "{}\n         {meaning}\n{}",
        mark(Emphasis::Heading, &format!("Timer    {time}")),
        discard.unwrap_or_default()
    )
}

fn discard(clock: Clock, discard: Quantile, chosen: &PlanRow, mark: Marker) -> String {
    let level = percent(DISCARD_LEVEL);
    let meaning = match discard.method {
        Method::Fluid => "This is the delay in the fluid limit, as its 99th percentile would \
                          take too long to compute. About half of all packets need longer, so \
                          add a margin."
            .to_owned(),
        _ if discard.is_lower_bound => format!(
            "Keep the packet at least this long: by the horizon only {} of the replays reach the \
             target, and not {level}.",
            percent(chosen.value(Measure::Reached).unwrap_or(0.0))
        ),
        Method::Replay if chosen.request.sampling.replicates == 1 => {
            "Relays may drop the packet at this age: in this one replay the target is reached by \
             then."
                .to_owned()
        }
        method => format!(
            "Relays may drop the packet at this age: the target is reached by then at least \
             {level} of the time{}.",
            if method == Method::Simulate { ", by simulation" } else { "" }
        ),
    };
    let (sign, time) = (if discard.is_lower_bound { "≥ " } else { "" }, rounded_up(discard.time));
    format!(
        "{}\n         {meaning}\n",
        mark(Emphasis::Heading, &format!("Discard  {sign}{}", clock.long(time)))
    )
}

/// Why no timer meets the aim, with the best that can be had.
fn shortfall(asked: &ValidRequest, advice: &Advice) -> Option<String> {
    let always = advice.choice.row(&Policy::ALWAYS)?;
    let share = |of| always.value(of).map(percent);
    let late = match asked.aim {
        Aim::TradeOff => return None,
        Aim::Deadline { deadline, confidence } => {
            (lead(always, deadline, confidence) < 0.0).then_some(confidence)
        }
        Aim::LeastCost => None,
    };
    let Some((confidence, earliest)) = late.zip(advice.earliest_deadline) else {
        return Some(format!(
            "None was found that reaches the target {} of the time; copying to every relay does so \
             {} of the time. Lengthen --horizon, or lower --target or --min-reached.",
            percent(always.request.sampling.min_reached),
            share(Measure::Reached)?
        ));
    };
    let best = share(Measure::OnTime)
        .map_or_else(|| "too late".to_owned(), |share| format!("on time {share} of the time"));
    let instead = if earliest.is_lower_bound && earliest.method == Method::Replay {
        format!(
            "By the horizon it reaches the target in {} of the replays.",
            share(Measure::Reached)?
        )
    } else {
        let time = asked.clock.long(rounded_up(earliest.time));
        format!(
            "The earliest deadline that it meets {} of the time is {time}.",
            percent(confidence)
        )
    };
    Some(format!("Even copying to every relay is {best}. {instead}"))
}

/// The model's own advice, and how far to trust it.
fn model(asked: &ValidRequest, fit: &ModelFit, mark: Marker) -> String {
    let delay = |row: &PlanRow| asked.clock.short(row.value(Measure::Delay).unwrap_or(f64::NAN));
    let (advises, under) = match (fit.model.stop_time(), fit.model.chosen, asked.aim) {
        (Some(time), ..) => (format!("would set the timer to {}", timer(asked, time)), "For it"),
        (_, Some(_), _) => ("would never stop copying".to_owned(), "For that"),
        (.., Aim::TradeOff) => {
            ("assumes that all pairs meet alike, at any hour".to_owned(), "For always copying")
        }
        _ => ("finds no timer that meets the aim".to_owned(), "For always copying"),
    };
    let replayed = match fit.replayed.value(Measure::Reached).filter(|&share| share < 1.0) {
        Some(share) => format!("≥ {} (reached: {})", delay(&fit.replayed), percent(share)),
        None => delay(&fit.replayed),
    };
    let (trusted, sentence) = fit.trust();
    let sentence =
        mark(if trusted == Some(true) { Emphasis::Good } else { Emphasis::Doubtful }, &sentence);
    format!(
        "Model    {advises}\n         {under} the model predicts a delay of {}, and the trace \
         gives {replayed}.\n         {sentence}\n",
        delay(&fit.predicted)
    )
}

/// What else the reader must know.
pub(super) fn notes(asked: &ValidRequest, advice: &Advice) -> Vec<String> {
    let choice = &advice.choice;
    let mut notes = choice.notes.clone();
    if let Some(chosen) = choice.chosen().filter(|chosen| gives_up(chosen)) {
        notes.push(format!(
            "This timer met --min-reached on the draws that it was tuned on, but not on the {} \
             that are shown. Raise --replicates.",
            grouped(chosen.request.sampling.replicates)
        ));
    }
    let empty = choice.rows.iter().filter(|row| row.value(Measure::Delay).is_none());
    notes.extend(empty.filter(|_| choice.chosen.is_some()).map(|row| {
        format!("No value of `{}` reaches the target often enough.", row.request.policy.name())
    }));
    if let (Some(replay), Aim::Deadline { deadline, .. }) = (asked.replay(), asked.aim)
        && deadline > replay.horizon
    {
        notes.push(format!(
            "The deadline is {} times the horizon, and a replay that is not done by the horizon \
             counts as late. Lengthen --horizon.",
            brief(deadline / replay.horizon, 3)
        ));
    }
    if let Some((replay, time)) = asked.replay().zip(choice.stop_time())
        && rounded(time, 3) >= rounded(replay.horizon, 3)
    {
        notes.push(
            "The timer runs for the whole horizon, so a longer one was not tried.".to_owned(),
        );
    }
    let counts = |row: &PlanRow| {
        matches!(row.request.policy.kind(), PolicyKind::Optimal | PolicyKind::CopyLimit)
    };
    if choice.rows.iter().any(counts) {
        notes.push(
            "A copy limit, like the optimal policy, needs every node to know how many hold the \
             packet. A timer needs only the packet's age."
                .to_owned(),
        );
    }
    notes.extend_from_slice(&asked.notes);
    notes
}
