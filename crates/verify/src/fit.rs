//! Straight lines through points, by weighted least squares.

/// The weights that turn the values at some abscissas into their line's intercept and slope.
pub(crate) struct Line {
    pub(crate) intercept: Vec<f64>,
    pub(crate) slope: Vec<f64>,
}

impl Line {
    /// Takes each abscissa with the standard error of the value there.
    pub(crate) fn new(points: impl Iterator<Item = (f64, f64)>) -> Self {
        let points: Vec<(f64, f64)> = points.map(|(x, error)| (x, 1.0 / (error * error))).collect();
        let total: f64 = points.iter().map(|(_, weight)| weight).sum();
        let centre = points.iter().map(|(x, weight)| x * weight).sum::<f64>() / total;
        let spread: f64 =
            points.iter().map(|(x, weight)| weight * (x - centre) * (x - centre)).sum();
        let slope: Vec<f64> =
            points.iter().map(|(x, weight)| weight * (x - centre) / spread).collect();
        let intercept =
            points.iter().zip(&slope).map(|((_, weight), slope)| weight / total - centre * slope);
        Self { intercept: intercept.collect(), slope }
    }
}

pub(crate) fn dot(weights: &[f64], values: &[f64]) -> f64 {
    weights.iter().zip(values).map(|(weight, value)| weight * value).sum()
}

/// The limit a of the curve a + b/K that passes through two points (K, value).
pub(crate) fn extrapolate([(small, first), (large, second)]: [(f64, f64); 2]) -> f64 {
    (large * second - small * first) / (large - small)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_leans_towards_its_precise_points() {
        let line = Line::new([(1.0, 1e-6), (2.0, 1.0), (4.0, 1e-6)].into_iter());
        let values = [5.0, 100.0, 11.0];
        assert!((dot(&line.intercept, &values) - 3.0).abs() < 1e-9);
        assert!((dot(&line.slope, &values) - 2.0).abs() < 1e-9);
        assert_eq!(extrapolate([(10.0, 8.0), (50.0, 4.0)]), 3.0);
    }
}
