//! The classes of a network, as a user declares them.

use std::ops::Range;

use serde::Serialize;

/// The most classes in one network.
pub const MAX_CLASSES: usize = 8;

/// One value for each class, in the order of their declaration.
pub type PerClass<T> = [T; MAX_CLASSES];

/// Nodes that are alike in how often they meet others.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Class {
    /// Its name in specs and results.
    pub name: String,
    /// Its nodes that want the packet.
    pub destinations: u64,
    /// Its other nodes, the sources included.
    pub relays: u64,
    /// Its relays that hold the packet at time 0.
    pub sources: u64,
    /// a: the factor on the rate of every meeting of one of its nodes.
    pub activity: f64,
}

/// Classes that the model forbids. Each index is that of the class at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClassError {
    /// There are more than [`MAX_CLASSES`].
    TooMany,
    /// Its sources are not among its relays.
    TooManySources(usize),
    /// It has destinations that no holder ever meets.
    OutOfReach(usize),
}

/// Valid classes.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Classes {
    list: Vec<Class>,
    mixing: f64,
}

impl std::ops::Deref for Classes {
    type Target = [Class];

    fn deref(&self) -> &[Class] {
        &self.list
    }
}

impl Classes {
    /// Checks the classes against the model. The activities and `mixing` must not be negative.
    /// That there is a source and a destination is checked with the [totals](Self::totals).
    pub fn new(list: Vec<Class>, mixing: f64) -> Result<Self, ClassError> {
        let classes = Self { list, mixing };
        let has_source = classes.iter().any(|class| class.sources > 0);
        let is_cut_off = |&at: &usize| classes[at].destinations > 0 && !classes.is_in_reach(at);
        if classes.len() > MAX_CLASSES {
            Err(ClassError::TooMany)
        } else if let Some(at) = classes.iter().position(|class| class.sources > class.relays) {
            Err(ClassError::TooManySources(at))
        } else if let Some(at) = (0..classes.len()).find(is_cut_off).filter(|_| has_source) {
            Err(ClassError::OutOfReach(at))
        } else {
            Ok(classes)
        }
    }

    /// The factor on the rate at which nodes of different classes meet.
    pub fn mixing(&self) -> f64 {
        self.mixing
    }

    /// M, N and N0 of all the classes together.
    pub fn totals(&self) -> [u64; 3] {
        let total = |count: fn(&Class) -> u64| self.iter().map(count).fold(0, u64::saturating_add);
        [total(|it| it.destinations), total(|it| it.relays), total(|it| it.sources)]
    }

    /// The ids of the destinations of each class, and then those of the relays of each. The first of
    /// a class's relays are its sources.
    pub fn ids(&self) -> impl Iterator<Item = Range<u32>> {
        let sizes = self.iter().map(|it| it.destinations).chain(self.iter().map(|it| it.relays));
        sizes.scan(0, |end, size| Some(std::mem::replace(end, *end + size as u32)..*end))
    }

    /// The ids of the relays of each class.
    pub fn relay_ids(&self) -> impl Iterator<Item = Range<u32>> {
        self.ids().skip(self.len())
    }

    /// The rate at which a node of class `a` meets one of class `b`, divided by λ.
    pub fn affinity(&self, a: usize, b: usize) -> f64 {
        self[a].activity * self[b].activity * if a == b { 1.0 } else { self.mixing }
    }

    /// Whether the packet can reach a class. Rates are products of activities, so if any chain of
    /// holders can bring it there, a source can do so directly.
    pub(super) fn is_in_reach(&self, class: usize) -> bool {
        (0..self.len()).any(|from| self[from].sources > 0 && self.affinity(from, class) > 0.0)
    }

    /// Whether every two nodes meet sooner or later.
    pub fn all_meet(&self) -> bool {
        let peopled = (0..self.len()).filter(|&at| self[at].destinations + self[at].relays > 0);
        peopled.clone().all(|a| peopled.clone().all(|b| self.affinity(a, b) > 0.0))
    }

    /// The indices of the classes that have relays, and so have results of their own.
    pub fn with_relays(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.len()).filter(|&at| self[at].relays > 0)
    }
}
