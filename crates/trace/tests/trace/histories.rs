//! Random histories in every layout. Each is read right, or refused with the right format on offer.

use std::collections::BTreeMap;

use relaylab_simulator::Stream;
use relaylab_trace::Reading;

use crate::{network, offered, read_as, stream, try_read};

/// Each layout's format, its header, and its row, in which a capital stands for a value.
const LAYOUTS: [(&str, &str, &str); 11] = [
    ("t,a,b", "t i j", "S A B"),
    ("a,b,t", "source target time", "A B S"),
    ("a,b,_,t", "u v weight timestamp", "A B 1 S"),
    ("start,end,a,b", "start end a b", "S E A B"),
    ("a,b,start,end", "id1 id2 start end", "A B S E"),
    ("a,b,start,end", "id1 id2 start end count gap", "A B S E C G"),
    ("start,duration,a,b", "start duration a b", "S L A B"),
    ("t,event,a,b,state", "time event a b state", "S CONN A B U"),
    ("t,a,b,state", "t a b state", "S A B U"),
    ("t,a,_,b,state", "", "@S A <-> B U"),
    ("a,b,_,t", "u v weight timestamp", "A B W S"),
];

/// The two nodes, the start and the end.
type Row = [u64; 4];

struct Dice(Stream);

impl Dice {
    fn below(&mut self, bound: u64) -> u64 {
        (self.0.uniform() * bound as f64) as u64 % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u64) as usize]
    }
}

struct History {
    /// Those of one pair are more than a step apart.
    contacts: Vec<Row>,
    step: u64,
}

impl History {
    fn random(dice: &mut Dice) -> Self {
        let nodes = dice.pick(&[4, 9, 40, 130, 300]);
        let count = dice.pick(&[30, 100, 400, 1500, 5000]).max(2 * nodes);
        let (first_id, spacing) = dice.pick(&[(0, 1), (1, 1), (1, 1), (1, 7), (1100, 3)]);
        // In the Haggle traces a few devices log all the others.
        let loggers = dice.pick(&[nodes, nodes, nodes / 4 + 1]);
        let is_ordered = dice.pick(&[false, true]);
        let largest = first_id + spacing * nodes;
        let (step, origin, ticks) = dice.pick(&[
            (1, 0, largest),
            (1, 0, 3 * largest),
            (1, first_id, spacing * nodes),
            (1, 0, 100_000),
            (20, 0, 5000),
            (120, 15_000, 600),
            (20, 1_246_262_420, 50_000),
        ]);
        let ticks = ticks.max(20);
        let instants = dice.pick(&[0, 50, 90]);
        let longest = dice.pick(&[3, 8]);

        let mut drawn: Vec<Row> = Vec::new();
        for _ in 0..count {
            let a = dice.below(loggers);
            let b = (a + 1 + dice.below(nodes - 1)) % nodes;
            let [a, b] = if is_ordered { [a.min(b), a.max(b)] } else { [a, b] };
            let start = dice.below(ticks);
            let length = if dice.below(100) < instants { 0 } else { 1 + dice.below(longest) };
            let [a, b] = [a, b].map(|node| first_id + spacing * node);
            drawn.push([a, b, origin + step * start, origin + step * (start + length)]);
        }
        drawn.sort_by_key(|row| row[2]);
        let mut ends = BTreeMap::new();
        drawn.retain(|&[a, b, start, end]| {
            let last = ends.entry((a.min(b), a.max(b))).or_insert(None);
            let is_apart = last.is_none_or(|last| start > last + step);
            *last = if is_apart { Some(end) } else { *last };
            is_apart
        });
        Self { contacts: drawn, step }
    }

    fn write(&self, pattern: &str, by_node: bool, separator: &str) -> String {
        let mut rows: Vec<(Row, &str)> = Vec::new();
        for &[a, b, start, end] in &self.contacts {
            if pattern.contains('U') {
                rows.extend([([a, b, start, start], "up"), ([a, b, end, end], "down")]);
            } else if pattern.contains(['E', 'L']) {
                rows.push(([a, b, start, end], ""));
            } else {
                rows.extend((start..=end).step_by(self.step as usize).map(|t| ([a, b, t, t], "")));
            }
        }
        rows.sort_by_key(|([a, _, start, _], _)| (if by_node { *a } else { 0 }, *start));
        let mut seen = BTreeMap::new();
        let line = |([a, b, start, end], state): (Row, &str)| {
            let (count, last) = *seen.get(&(a, b)).unwrap_or(&(0, start));
            seen.insert((a, b), (count + 1, end));
            let cell = |word: &str| match word {
                "A" => a.to_string(),
                "B" => b.to_string(),
                "S" => start.to_string(),
                "@S" => format!("@{start}.00"),
                "E" => end.to_string(),
                "L" => (end - start).to_string(),
                "W" => (1 + (a + 3 * b + 7 * count) % 5).to_string(),
                "C" => (count + 1).to_string(),
                "G" => (start - last).to_string(),
                "U" => state.to_owned(),
                other => other.to_owned(),
            };
            pattern.split(' ').map(cell).collect::<Vec<_>>().join(separator) + "\n"
        };
        rows.into_iter().map(line).collect()
    }

    /// Whether a reading has just these contacts. Where next to no sample follows another, nothing
    /// shows the step, and those that do may stand apart.
    fn is(&self, reading: &Reading, is_sampled: bool) -> bool {
        let origin = self.contacts[0][2];
        let runs = self.contacts.iter().filter(|row| row[3] > row[2]).count();
        let apart = is_sampled && reading.step.is_none() && runs < 20;
        let mut expected = Vec::new();
        for &[a, b, start, end] in &self.contacts {
            let [a, b, start, end] = [a.min(b), a.max(b), start - origin, end - origin];
            match apart {
                true => {
                    expected.extend((start..=end).step_by(self.step as usize).map(|t| [a, b, t, t]))
                }
                false => expected.push([a, b, start, end]),
            }
        }
        let trace = &reading.trace;
        let id = |node: u32| trace.names()[node as usize].parse().unwrap_or(u64::MAX);
        let found =
            trace.contacts().iter().map(|c| [id(c.a), id(c.b), c.start as u64, c.end as u64]);
        let mut found: Vec<Row> = found.collect();
        found.sort_unstable();
        expected.sort_unstable();
        found == expected
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Read,
    OfferedFirst,
    OfferedLater,
    NotOffered,
    Misread,
}

fn outcome(case: u64) -> (Outcome, String) {
    let dice = &mut Dice(stream(&network([1, 1, 1], 1.0, 1.0), case));
    let history = History::random(dice);
    let (format, header, pattern) = LAYOUTS[case as usize % LAYOUTS.len()];
    let (by_node, separator) = (dice.pick(&[false, true]), dice.pick(&[" ", "\t", ","]));
    let header = dice.pick(&["", "", header]).replace(' ', separator);
    let text = format!("{header}\n{}", history.write(pattern, by_node, separator));
    let is_right = |reading: &Reading| history.is(reading, !pattern.contains(['E', 'L', 'U']));
    let (outcome, detail) = match try_read(&text) {
        Ok(reading) if is_right(&reading) => (Outcome::Read, String::new()),
        Ok(reading) => (Outcome::Misread, format!("{}, step {:?}", reading.format, reading.step)),
        Err(error) => {
            let mut offers = offered(&error).into_iter().map(|format| read_as(&text, &format));
            let outcome = match offers.position(|read| read.is_ok_and(|read| is_right(&read))) {
                Some(0) => Outcome::OfferedFirst,
                Some(_) => Outcome::OfferedLater,
                None => Outcome::NotOffered,
            };
            (outcome, format!("{error}"))
        }
    };
    (outcome, format!("case {case}, {format}, {} lines: {detail}", text.lines().count()))
}

#[test]
fn no_random_history_is_misread_and_most_need_no_format() {
    const CASES: u64 = 1100;
    let mut outcomes: BTreeMap<Outcome, Vec<String>> = BTreeMap::new();
    for (outcome, story) in (0..CASES).map(outcome) {
        outcomes.entry(outcome).or_default().push(story);
    }
    assert_eq!([Outcome::Misread, Outcome::NotOffered].map(|bad| outcomes.get(&bad)), [None; 2]);
    // Refusing every file with every format would pass the line above.
    let count = |outcome| outcomes.get(&outcome).map_or(0, Vec::len) as u64;
    assert!(5 * count(Outcome::Read) > 4 * CASES);
    assert!(count(Outcome::OfferedFirst) > 5 * count(Outcome::OfferedLater));
}
