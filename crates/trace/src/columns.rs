//! Which column of a file holds what.

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Time,
    Start,
    End,
    Duration,
    /// The day, as a date or a number, where the times are times of day.
    Date,
    /// The zone of the times, where it stands apart from them.
    Zone,
    A,
    B,
    /// `up` or `down`.
    State,
    /// `CONN`, or another event of the ONE simulator.
    Event,
    Ignored,
}

/// The role of each column, from the first to the last that matters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Columns(Vec<Role>);

impl Columns {
    pub(crate) fn new(places: impl IntoIterator<Item = (usize, Role)>) -> Self {
        let mut roles = Vec::new();
        for (place, role) in places {
            roles.resize(roles.len().max(place + 1), Role::Ignored);
            roles[place] = role;
        }
        Self(roles)
    }

    /// The role of every column, those to ignore included.
    pub(crate) fn roles(&self) -> &[Role] {
        &self.0
    }

    /// The columns that matter.
    pub(crate) fn places(&self) -> impl Iterator<Item = (usize, Role)> + '_ {
        self.0.iter().copied().enumerate().filter(|&(_, role)| role != Role::Ignored)
    }

    pub(crate) fn find(&self, role: Role) -> Option<usize> {
        self.0.iter().position(|&known| known == role)
    }

    /// The column of the time, or of the start. Every layout has one.
    pub(crate) fn time(&self) -> usize {
        self.find(Role::Time).or(self.find(Role::Start)).unwrap_or_default()
    }

    /// The two columns of the nodes. Every layout has both.
    pub(crate) fn nodes(&self) -> [usize; 2] {
        [Role::A, Role::B].map(|role| self.find(role).unwrap_or_default())
    }

    /// The columns that hold the date (or the zone) of the start and of the end. One column serves
    /// both. Two are taken to stand in the same order as the times do.
    pub(crate) fn for_start_and_end(&self, role: Role) -> Option<[usize; 2]> {
        let (first, last) = (self.find(role)?, self.0.iter().rposition(|&known| known == role)?);
        let end_is_first = self.find(Role::End).is_some_and(|end| end < self.time());
        Some(if end_is_first { [last, first] } else { [first, last] })
    }

    /// Whether each row says when its contact ends.
    pub(crate) fn has_end(&self) -> bool {
        self.find(Role::End).or(self.find(Role::Duration)).is_some()
    }

    pub(crate) fn uses(&self, place: usize) -> bool {
        self.0.get(place).is_some_and(|&role| role != Role::Ignored)
    }

    /// These columns with more of them, or with other roles for some.
    pub(crate) fn with(&self, more: impl IntoIterator<Item = (usize, Role)>) -> Self {
        Self::new(self.places().chain(more))
    }

    /// These columns, with one more to ignore at a place.
    pub(crate) fn with_gap(&self, at: usize) -> Self {
        Self::new(self.places().map(|(place, role)| (place + usize::from(place >= at), role)))
    }

    pub(crate) fn width(&self) -> usize {
        self.0.len()
    }

    /// As in "the time in column 1 and the nodes in columns 2 and 3".
    pub(crate) fn describe(&self) -> String {
        let parts = self.places().filter_map(|(place, role)| {
            let what = match role {
                Role::A => {
                    let other = self.find(Role::B)?;
                    return Some(format!("the nodes in columns {} and {}", place + 1, other + 1));
                }
                Role::Time => "the time",
                Role::Start => "the start",
                Role::End => "the end",
                Role::Duration => "the duration",
                Role::Date => "the date",
                Role::Zone => "the zone",
                Role::State => "up or down",
                Role::B | Role::Event | Role::Ignored => return None,
            };
            Some(format!("{what} in column {}", place + 1))
        });
        let mut parts: Vec<String> = parts.collect();
        let last = parts.pop().unwrap_or_default();
        format!("{} and {last}", parts.join(", "))
    }

    /// Whether these columns are enough to read a row: two nodes, one time, and at most one of an
    /// end, a duration and a state.
    pub(crate) fn is_whole(&self) -> bool {
        let count = |roles: &[Role]| self.0.iter().filter(|role| roles.contains(role)).count();
        [&[Role::A][..], &[Role::B], &[Role::Time, Role::Start]].map(count) == [1; 3]
            && (count(&[Role::Start])..=1).contains(&count(&[
                Role::End,
                Role::Duration,
                Role::State,
            ]))
            && count(&[Role::Date]).max(count(&[Role::Zone])) <= 1 + count(&[Role::End])
            && count(&[Role::Event]) <= 1
    }
}
