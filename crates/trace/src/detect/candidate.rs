//! Two columns that may hold the nodes, and the signs by which one such pair beats another.

use super::table::Table;
use crate::columns::Role;

/// Two columns with at least this overlap are taken to be drawn from the same values.
pub(super) const ALIKE: f64 = 0.3;

/// A column is taken for times, and not for ids, if its numbers are this many times as large as the
/// ids.
pub(super) const LARGER: f64 = 4.0;

/// A reading with this many times as many self contacts as another is taken to be wrong.
const MANY_SELF_CONTACTS: usize = 4;

/// A reading with this many times as many nodes as another, and as many times fewer distinct times,
/// has taken the times for nodes.
const MIXED_UP: usize = 3;

/// The times of one reading.
pub(super) type Times = Vec<(usize, Role)>;

pub(super) struct Candidate {
    pub(super) nodes: [usize; 2],
    pub(super) times: Vec<Times>,
    overlap: f64,
    /// Whether nearly all the ids of one column are in the other, as when few nodes log the rest.
    is_nested: bool,
    /// Whether the times are larger and more varied than the ids.
    stands_out: bool,
    /// The rows that would be self contacts.
    self_contacts: usize,
    /// How many there would be, if the two columns had nothing to do with each other.
    self_contacts_by_chance: f64,
    /// The columns that it takes for a start and an end, if the one plainly rises with the other.
    interval: Option<[usize; 2]>,
    rows: usize,
    /// Whether the first id is 0 in most rows, as a duration may be.
    is_mostly_zero: bool,
    /// Whether its ids are followed by a weight that is always 1 and a time, as in KONECT.
    has_unit_weight: bool,
    node_count: usize,
    pub(super) time_count: usize,
}

impl Candidate {
    /// Measures the signs for one pair of columns. It returns `None` if no column is left for the
    /// times.
    pub(super) fn new(table: &Table, nodes: [usize; 2], times: Vec<Times>) -> Option<Self> {
        let [a, b] = nodes.map(|place| &table.columns[place]);
        let time_columns = || times.iter().flatten().map(|&(place, _)| &table.columns[place]);
        let ([in_a, in_b], shared) = ([a, b].map(|ids| ids.distinct.len()), a.shared(b));
        Some(Self {
            nodes,
            overlap: a.overlap(b),
            is_nested: 2 * shared >= in_a.min(in_b).max(3),
            stands_out: time_columns().any(|time| {
                [a, b].iter().all(|ids| time.range[1] > LARGER * ids.magnitude())
                    && in_a.min(in_b) <= time.distinct.len()
            }),
            self_contacts: a.cells.iter().zip(&b.cells).filter(|(a, b)| a == b).count(),
            self_contacts_by_chance: (a.cells.len() * shared) as f64 / (in_a * in_b) as f64,
            interval: times
                .iter()
                .find_map(|times| match times[..] {
                    [(start, Role::Start), (end, Role::End)] => Some([start, end]),
                    _ => None,
                })
                .filter(|places| {
                    let [start, end] = places.map(|place| &table.columns[place]);
                    start.closely_precedes(end) && start.is_followed_by(end)
                }),
            rows: a.cells.len(),
            is_mostly_zero: 2 * a.values.iter().filter(|&&id| id == 0.0).count() > a.cells.len(),
            has_unit_weight: nodes == [0, 1]
                && matches!(&table.columns[..], [_, _, weight, time, ..]
                    if weight.range == [1.0; 2] && time.distinct.len() >= in_a.max(in_b)),
            node_count: in_a + in_b - shared,
            time_count: time_columns().map(|time| time.distinct.len()).max()?,
            times,
        })
    }

    /// Whether one of the other's columns of nodes is plainly a start or an end in this reading.
    fn explains(&self, other: &Self) -> bool {
        self.interval.is_some_and(|places| other.nodes.iter().any(|node| places.contains(node)))
    }

    /// Whether its two columns share their values as much as the other's do. Starts and ends share
    /// values too, so the other's overlap does not count if this reading explains it that way.
    fn is_as_alike_as(&self, other: &Self) -> bool {
        self.overlap >= other.overlap.min(ALIKE) || self.explains(other)
    }

    /// Whether only its times are clearly larger and more varied than its ids.
    fn leads_by_size(&self, other: &Self) -> bool {
        self.stands_out && !other.stands_out && self.is_as_alike_as(other)
    }

    /// Whether it has far fewer nodes and far more distinct times. Ids recur, and times seldom do.
    fn leads_by_recurrence(&self, other: &Self) -> bool {
        MIXED_UP * self.node_count <= other.node_count
            && self.time_count >= MIXED_UP * other.time_count
            && self.is_as_alike_as(other)
    }

    /// Whether its columns share clearly more values than the other's. Small times share values
    /// with ids too, so this does not count where the other reading may be of a few nodes that log
    /// the rest.
    fn leads_by_overlap(&self, other: &Self) -> bool {
        self.overlap >= ALIKE
            && self.overlap >= 2.0 * other.overlap
            && (!other.explains(self) || self.explains(other))
            && !(other.is_nested && self.self_contacts > other.self_contacts)
            && !(other.overlap > 0.0 && 2 * self.time_count < self.node_count)
    }

    /// Whether it has far fewer self contacts. Unrelated columns with similar values are often
    /// equal in a row, while the two ends of a link hardly ever are.
    fn leads_by_self_contacts(&self, other: &Self) -> bool {
        let avoids_self_contacts =
            self.self_contacts_by_chance > (MANY_SELF_CONTACTS * (self.self_contacts + 1)) as f64;
        other.self_contacts > MANY_SELF_CONTACTS * (self.self_contacts + 1)
            && (avoids_self_contacts
                || self.overlap >= ALIKE.max(other.overlap)
                || self.explains(other))
    }

    fn leads(&self, other: &Self) -> bool {
        self.has_unit_weight && other.nodes.contains(&2)
            || self.leads_by_size(other)
            || self.leads_by_recurrence(other)
            || self.leads_by_self_contacts(other)
            || self.leads_by_overlap(other)
    }

    /// Whether something about it is odd enough to keep the other on offer, whatever it leads by.
    fn is_doubtful_beside(&self, other: &Self) -> bool {
        let has_many_self_contacts =
            10 * self.self_contacts >= self.rows && other.overlap >= ALIKE / 2.0;
        let has_stray_self_contacts =
            self.self_contacts >= 2 && (other.is_nested || has_many_self_contacts);
        let is_other_like_link =
            other.is_nested && other.self_contacts_by_chance >= 1.5 && self.overlap < ALIKE;
        let may_be_duration =
            self.is_mostly_zero && other.nodes[0] == self.nodes[1] && other.overlap > 0.0;
        other.self_contacts == 0
            && (has_stray_self_contacts || is_other_like_link || may_be_duration)
    }

    /// Whether it is plainly the better reading. If the signs point both ways, neither wins and the
    /// user must decide.
    pub(super) fn beats(&self, other: &Self) -> bool {
        self.leads(other) && !other.leads(self) && !self.is_doubtful_beside(other)
    }

    /// A score for sorting the readings that are left. A higher one is likelier.
    pub(super) fn likelihood(&self) -> f64 {
        let variety = self.time_count as f64 / (self.time_count + self.node_count) as f64;
        self.overlap + variety + 1.0 / (1.0 + self.self_contacts as f64)
    }
}
