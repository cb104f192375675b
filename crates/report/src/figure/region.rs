//! A part of the plane that is made of rectangles, and the edge between it and the rest.

/// One upright strip of the plane.
pub(super) struct Strip {
    /// Its left and right edges.
    pub(super) x: [f64; 2],
    /// The stretches of it that are inside the region, from the bottom, none touching the next.
    pub(super) inside: Vec<[f64; 2]>,
}

/// The two ends of each stroke of the edge, for strips that stand side by side. The edge is left out
/// where it runs along the outer sides of the strips, or along `limits` below and above.
pub(super) fn edge(strips: &[Strip], limits: [f64; 2]) -> Vec<(f64, f64)> {
    let mut ends = Vec::new();
    for Strip { x, inside } in strips {
        let levels = inside.iter().flatten().filter(|level| !limits.contains(level));
        ends.extend(levels.flat_map(|&y| [(x[0], y), (x[1], y)]));
    }
    for two in strips.windows(2) {
        // Going up, each end of a stretch on either side starts or ends a difference between them.
        let mut levels = [two[0].inside.as_flattened(), two[1].inside.as_flattened()].concat();
        levels.sort_by(f64::total_cmp);
        let differences = levels.chunks(2).filter(|pair| pair[0] < pair[1]);
        ends.extend(differences.flatten().map(|&y| (two[1].x[0], y)));
    }
    ends
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_edge_of_a_step_is_two_treads_and_a_riser() {
        let strip = |x: f64, top| Strip { x: [x, x + 1.0], inside: vec![[0.0, top]] };
        assert_eq!(
            edge(&[strip(0.0, 3.0), strip(1.0, 2.0)], [0.0, 9.0]),
            [(0.0, 3.0), (1.0, 3.0), (1.0, 2.0), (2.0, 2.0), (1.0, 2.0), (1.0, 3.0)]
        );
    }
}
