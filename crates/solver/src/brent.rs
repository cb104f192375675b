//! Roots and minima of a function of one variable, by Brent's two methods.

/// More steps than bisection needs to cross the whole range of floats.
const MAX_STEPS: usize = 2200;

/// A root of `f` between `a` and `b`, to the last few bits. The signs at the ends must differ;
/// if rounding makes them agree, the end that is nearer a root is returned.
pub fn root(mut f: impl FnMut(f64) -> f64, mut a: f64, mut b: f64) -> f64 {
    let (mut fa, mut fb) = (f(a), f(b));
    if (fa > 0.0) == (fb > 0.0) {
        return if fa.abs() <= fb.abs() { a } else { b };
    }
    // b is the best guess, a the one before it, and the root lies between b and c.
    let (mut c, mut fc) = (a, fa);
    let (mut step, mut previous) = (b - a, b - a);
    for _ in 0..MAX_STEPS {
        if fc.abs() < fb.abs() {
            (a, fa, b, fb, c, fc) = (b, fb, c, fc, b, fb);
        }
        let tolerance = 2.0 * f64::EPSILON * b.abs() + f64::MIN_POSITIVE;
        let half = (c - b) / 2.0;
        if half.abs() <= tolerance || fb == 0.0 {
            break;
        }
        let guess = if a == c {
            (a - b) * fb / (fb - fa)
        } else {
            // Inverse quadratic interpolation, as an offset from b.
            (a - b) * (fb / (fa - fb)) * (fc / (fa - fc))
                + (c - b) * (fa / (fc - fa)) * (fb / (fc - fb))
        };
        let trusted = previous.abs() >= tolerance
            && fa.abs() > fb.abs()
            && (0.0..1.5).contains(&(guess / half))
            && guess.abs() < previous.abs() / 2.0;
        (previous, step) = if trusted { (step, guess) } else { (half, half) };
        (a, fa) = (b, fb);
        b += if step.abs() > tolerance { step } else { tolerance.copysign(half) };
        fb = f(b);
        if (fb > 0.0) == (fc > 0.0) {
            (c, fc) = (a, fa);
            (step, previous) = (b - a, b - a);
        }
    }
    b
}

/// A local minimum of `f` inside `low..high` and its value, placed within about `tolerance`.
pub fn minimum<E>(
    mut f: impl FnMut(f64) -> Result<f64, E>,
    [mut low, mut high]: [f64; 2],
    tolerance: f64,
) -> Result<(f64, f64), E> {
    /// The shorter part of a golden section.
    const GOLDEN: f64 = 0.381_966_011_250_105_1;
    let first = low + GOLDEN * (high - low);
    // The three best points so far, best first.
    let mut points = [(first, f(first)?); 3];
    let (mut step, mut previous) = (0.0, 0.0f64);
    for _ in 0..MAX_STEPS {
        let [(x, fx), (w, fw), (v, fv)] = points;
        let tolerance = tolerance + 2.0 * f64::EPSILON * x.abs();
        if (x - low).max(high - x) <= 2.0 * tolerance {
            break;
        }
        let (r, q) = ((x - w) * (fx - fv), (x - v) * (fx - fw));
        let vertex = ((x - v) * q - (x - w) * r) / (2.0 * (r - q));
        let wider = if x - low < high - x { high - x } else { low - x };
        let trusted = previous.abs() > tolerance
            && vertex.abs() < previous.abs() / 2.0
            && (low + tolerance..high - tolerance).contains(&(x + vertex));
        (previous, step) = if trusted { (step, vertex) } else { (wider, GOLDEN * wider) };
        let u = x + if step.abs() >= tolerance { step } else { tolerance.copysign(wider) };
        let fu = f(u)?;
        if fu <= fx {
            *(if u < x { &mut high } else { &mut low }) = x;
            points = [(u, fu), (x, fx), (w, fw)];
        } else {
            *(if u < x { &mut low } else { &mut high }) = u;
            if fu <= fw || w == x {
                points = [(x, fx), (u, fu), (w, fw)];
            } else if fu <= fv || v == x || v == w {
                points[2] = (u, fu);
            }
        }
    }
    Ok(points[0])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_smooth_root_is_found_to_the_last_bits_in_few_steps() {
        let mut calls = 0;
        let found = root(
            |x| {
                calls += 1;
                x * x - 2.0
            },
            0.0,
            50.0,
        );
        assert!((found - 2f64.sqrt()).abs() < 1e-15);
        assert!(calls < 25, "{calls}");
    }

    #[test]
    fn a_jump_or_a_tiny_root_is_found_too() {
        assert!((root(|x| if x < 0.3 { 1.0 } else { -1.0 }, 0.0, 1.0) - 0.3).abs() < 1e-15);
        assert!((root(|x| x.sqrt() - 1e-20, 0.0, 1.0) / 1e-40 - 1.0).abs() < 1e-14);
    }

    #[test]
    fn a_minimum_is_found_whether_smooth_kinked_or_at_an_end() {
        let functions: [fn(f64) -> f64; 3] = [|x| x.exp() - 2.0 * x, |x| (x - 0.3).abs(), |x| x];
        for (f, expected) in functions.into_iter().zip([2f64.ln(), 0.3, 0.0]) {
            let (found, _) = minimum(|x| Ok::<_, ()>(f(x)), [0.0, 2.0], 1e-8).unwrap();
            assert!((found - expected).abs() < 1e-7, "{found}");
        }
    }
}
