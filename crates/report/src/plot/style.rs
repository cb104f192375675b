//! Colours, dashes and markers. Series always differ in more than colour.

/// A colour as red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Colour(pub [u8; 3]);

impl Colour {
    /// Black.
    pub const BLACK: Self = Self([0, 0, 0]);
    /// White.
    pub const WHITE: Self = Self([0xff; 3]);
    /// For what should recede.
    pub const GREY: Self = Self([0x80; 3]);

    /// The palette of Okabe and Ito, which colour-blind readers can tell apart, less its yellow,
    /// which is too faint for a line on white.
    pub(crate) const PALETTE: [Self; 7] = [
        Self([0x00, 0x72, 0xb2]),
        Self([0xd5, 0x5e, 0x00]),
        Self([0x00, 0x9e, 0x73]),
        Self([0xcc, 0x79, 0xa7]),
        Self([0xe6, 0x9f, 0x00]),
        Self([0x56, 0xb4, 0xe9]),
        Self::BLACK,
    ];

    /// A colour of the palette, which repeats after seven.
    pub fn nth(index: usize) -> Self {
        Self::PALETTE[index % Self::PALETTE.len()]
    }
}

/// A line's pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Dash {
    Solid,
    Dashed,
    Dotted,
    DashDotted,
    LongDashed,
}

impl Dash {
    pub(crate) const ALL: [Self; 5] =
        [Self::Solid, Self::Dashed, Self::Dotted, Self::DashDotted, Self::LongDashed];

    /// One of the patterns, which repeat after five.
    pub fn nth(index: usize) -> Self {
        Self::ALL[index % Self::ALL.len()]
    }

    /// The lengths of ink and of gaps in turn, in points.
    pub(super) fn pattern(self) -> &'static [f64] {
        match self {
            Self::Solid => &[],
            Self::Dashed => &[3.5, 2.0],
            Self::Dotted => &[1.0, 1.3],
            Self::DashDotted => &[4.5, 1.4, 1.0, 1.4],
            Self::LongDashed => &[7.5, 2.0],
        }
    }
}

/// The shape at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Marker {
    Circle,
    Square,
    Triangle,
    Diamond,
    InvertedTriangle,
    Plus,
    Cross,
    /// An arrowhead that stands beside the point, clear of its own marker, and points away from it.
    Arrowhead(Side),
}

/// A direction on the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Side {
    Up,
    Down,
    Left,
    Right,
}

impl Side {
    /// The three corners of an arrowhead from its point, in points to the right and upwards.
    pub(super) fn arrowhead(self) -> [[f64; 2]; 3] {
        [[-1.8, 3.6], [0.0, 5.8], [1.8, 3.6]].map(|[across, along]| match self {
            Self::Up => [across, along],
            Self::Down => [across, -along],
            Self::Left => [-along, across],
            Self::Right => [along, across],
        })
    }
}

impl Marker {
    /// One of the shapes, which repeat after seven.
    pub fn nth(index: usize) -> Self {
        use Marker::{Circle, Cross, Diamond, InvertedTriangle, Plus, Square, Triangle};
        [Circle, Square, Triangle, Diamond, InvertedTriangle, Plus, Cross][index % 7]
    }

    /// The radius at which it looks as large as a circle of radius 1.
    pub(super) fn radius(self) -> f64 {
        match self {
            Self::Circle => 1.0,
            Self::Square => 0.9,
            _ => 1.3,
        }
    }
}

/// How a series looks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    /// The colour of its line and markers.
    pub colour: Colour,
    /// Its line, if it has one.
    pub dash: Option<Dash>,
    /// Its marker, if it has one.
    pub marker: Option<Marker>,
    /// Whether markers are outlines, through which another series shows.
    pub hollow: bool,
    /// The width of its line and of its markers' outlines, in points.
    pub width: f64,
    /// The radius of its markers, in points.
    pub size: f64,
}

impl Style {
    /// A line with markers. No two of the first 35 have the same dashes and marker.
    pub fn nth(index: usize) -> Self {
        Self {
            marker: Some(Marker::nth(index)),
            ..Self::line(Colour::nth(index), Dash::nth(index))
        }
    }

    /// A line with no markers.
    pub fn line(colour: Colour, dash: Dash) -> Self {
        Self { colour, dash: Some(dash), marker: None, hollow: false, width: 0.9, size: 1.5 }
    }

    /// Markers with no line.
    pub fn marks(colour: Colour, marker: Marker) -> Self {
        Self { dash: None, marker: Some(marker), ..Self::line(colour, Dash::Solid) }
    }

    /// A large open marker, which points out an event on a line.
    pub(crate) fn event(colour: Colour, marker: Marker) -> Self {
        Self { hollow: true, size: 2.7, ..Self::marks(colour, marker) }
    }

    /// The sign that the true value lies to one side of a point.
    pub(crate) fn beyond(colour: Colour, side: Side) -> Self {
        Self { hollow: true, ..Self::marks(colour, Marker::Arrowhead(side)) }
    }

    /// From a point to the middle of its marker, to the right and upwards.
    pub(super) fn marker_offset(&self) -> [f64; 2] {
        let Some(Marker::Arrowhead(side)) = self.marker else { return [0.0; 2] };
        let [left, tip, right] = side.arrowhead();
        [0, 1].map(|axis| (left[axis] + 2.0 * tip[axis] + right[axis]) / 4.0)
    }

    /// An outline is a little thinner than a line, or a small open marker would close up.
    pub(super) fn outline(&self) -> f64 {
        if self.size > 2.5 { self.width } else { 0.7 * self.width }
    }
}
