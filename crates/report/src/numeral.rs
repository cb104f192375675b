//! Rounds a number to the digits that it deserves, and writes it for each format.

use relaylab_experiment::outputs::Precision;
use relaylab_experiment::results::Bound;
use relaylab_model::Estimate;
use relaylab_model::decimal::rounded;
use relaylab_model::statistics::Interval;

/// Significant digits of an exact value, unless the spec says otherwise.
pub(crate) const DIGITS: u8 = 4;

/// Values are first rounded to this many digits. Round inputs give results such as 37.25 that lie
/// on a tie, which the last bits would otherwise break differently on each processor.
pub(crate) const TRUSTED_DIGITS: usize = 11;

/// The powers of ten of the numbers that are written out in full.
const WRITTEN_OUT: std::ops::RangeInclusive<i32> = -4..=5;

/// A rounded number: `(value ± error) × 10^exponent`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Numeral {
    value: String,
    error: Option<String>,
    exponent: Option<i32>,
    /// The ends of a tuned value's range.
    range: Option<Box<[Numeral; 2]>>,
    pub(crate) bound: Option<Bound>,
    /// Whether its standard error cannot be trusted.
    pub(crate) is_rough: bool,
    pub(crate) bold: bool,
}

/// The signs with which one format writes a numeral.
#[derive(Clone, Copy)]
pub(crate) enum Signs {
    Terminal,
    Unicode,
    Html,
    Latex,
}

/// The power of ten of the first digit, once the value is rounded to `digits` digits.
pub(crate) fn magnitude(value: f64, digits: usize) -> i32 {
    let text = format!("{value:.*e}", digits.saturating_sub(1));
    text.split_once('e').and_then(|(_, exponent)| exponent.parse().ok()).unwrap_or(0)
}

/// value × 10^power, exact in its decimal digits.
pub(crate) fn shifted(value: f64, power: i32) -> f64 {
    let text = format!("{value:e}");
    let Some((digits, exponent)) = text.split_once('e') else { return value };
    format!("{digits}e{}", exponent.parse().unwrap_or(0) + power).parse().unwrap_or(value)
}

/// A value rounded to a multiple of 10^power.
pub(crate) fn rounded_at(value: f64, power: i32) -> f64 {
    shifted(shifted(value, -power).round(), power)
}

impl Numeral {
    pub(crate) fn count(count: u64) -> Self {
        Self { value: count.to_string(), ..Self::default() }
    }

    /// A value that the user chose: at most `digits` digits, and no zeros at the end.
    pub(crate) fn parameter(value: f64, digits: usize) -> Self {
        let value = rounded(value, digits) + 0.0;
        let exponent = Some(magnitude(value, digits)).filter(|power| !WRITTEN_OUT.contains(power));
        let value = shifted(value, -exponent.unwrap_or(0)).to_string();
        Self { value, exponent, ..Self::default() }
    }

    /// A result. Unless a precision is set, the standard error decides the last digit: the error
    /// keeps one digit, or two if the first is 1.
    pub(crate) fn result(estimate: Estimate, precision: Option<Precision>) -> Self {
        let trusted = match precision {
            Some(Precision::Digits(digits)) => TRUSTED_DIGITS.max(digits.into()),
            Some(Precision::Decimals(places)) => {
                let digits = magnitude(estimate.value, TRUSTED_DIGITS) + 1 + i32::from(places);
                digits.clamp(TRUSTED_DIGITS as i32, 17) as usize
            }
            None => TRUSTED_DIGITS,
        };
        let value = rounded(estimate.value, trusted) + 0.0;
        let error = estimate.error.filter(|error| error.is_finite() && *error > 0.0);
        let error = error.map(|error| rounded(error, TRUSTED_DIGITS));
        let by_digits = |digits: u8| magnitude(value, digits.into()) + 1 - i32::from(digits);
        let by_error = |error: f64| magnitude(error, 2) - i32::from(starts_with_one(error));
        // An error below the trusted digits is the rounding of a sum of equal values.
        let error = error.filter(|&error| error > shifted(value.abs(), -(TRUSTED_DIGITS as i32)));
        let last = match (precision, error) {
            _ if !value.is_finite() => return Self { value: value.to_string(), ..Self::default() },
            (Some(Precision::Decimals(places)), _) => {
                return Self::at_place(value, error, -i32::from(places), None);
            }
            (_, None) if value == 0.0 => return Self::count(0),
            (Some(Precision::Digits(digits)), _) if value != 0.0 => by_digits(digits),
            (_, Some(error)) => by_error(error),
            (_, None) => by_digits(DIGITS),
        };
        // An exact value keeps its whole part. Zeros stand for digits that are unknown or unwanted.
        let is_blurred = last > 0 && (error.is_some() || precision.is_some());
        let blur = |number: f64| if is_blurred { rounded_at(number, last) } else { number };
        let (value, error) = (blur(value), error.map(|error| blur(error).max(shifted(1.0, last))));
        let largest = value.abs().max(error.unwrap_or(0.0));
        let digits = (magnitude(largest, TRUSTED_DIGITS) + 1 - last).max(1);
        let first = magnitude(largest, digits as usize);
        let exponent = Some(first).filter(|power| !WRITTEN_OUT.contains(power));
        Self::at_place(value, error, last, exponent)
    }

    /// A tuned value with its range. Unless a precision is set, its last digit is the first of its
    /// distance from the nearer end. The ends are rounded outwards.
    pub(crate) fn within(value: f64, range: Interval, precision: Option<Precision>) -> Self {
        let reaches = [value - range.low, range.high - value].into_iter().filter(|&it| it > 0.0);
        let last = match (precision, reaches.reduce(f64::min)) {
            (Some(Precision::Decimals(places)), _) => -i32::from(places),
            (Some(Precision::Digits(digits)), _) => {
                magnitude(value, digits.into()) + 1 - i32::from(digits)
            }
            (None, Some(reach)) => magnitude(reach, TRUSTED_DIGITS),
            (None, None) => return Self::parameter(value, TRUSTED_DIGITS),
        };
        let at_last = |number: f64, round: fn(f64) -> f64| {
            let units = round(shifted(rounded(number, TRUSTED_DIGITS), -last));
            Self::parameter(shifted(units, last), TRUSTED_DIGITS)
        };
        let ends = [at_last(range.low, f64::floor), at_last(range.high, f64::ceil)];
        Self { range: Some(ends.into()), ..at_last(value, f64::round) }
    }

    /// Rounds at the digit worth 10^last, but never before the point.
    fn at_place(value: f64, error: Option<f64>, last: i32, exponent: Option<i32>) -> Self {
        let power = exponent.unwrap_or(0);
        let places = (power - last).max(0);
        let write = |number: f64| format!("{number:.*}", places as usize);
        let value = write(shifted(value, -power));
        let is_zero = value.bytes().all(|byte| b"-0.".contains(&byte));
        Self {
            value: if is_zero { write(0.0) } else { value },
            error: error.map(|error| write(shifted(error, -power).max(shifted(1.0, -places)))),
            exponent,
            ..Self::default()
        }
    }

    pub(crate) fn without_error(self) -> Self {
        Self { error: None, range: None, ..self }
    }

    pub(crate) fn has_error(&self) -> bool {
        self.error.is_some()
    }

    pub(crate) fn has_range(&self) -> bool {
        self.range.is_some()
    }

    /// What stands before the decimal point, and the rest. Columns are aligned between the two.
    pub(crate) fn halves(&self, signs: Signs) -> (String, String) {
        let (whole, fraction) =
            self.value.split_at(self.value.find('.').unwrap_or(self.value.len()));
        let (minus, plus_minus) = match signs {
            Signs::Terminal => ("-", " ± "),
            Signs::Unicode | Signs::Html => ("−", " ± "),
            Signs::Latex => ("-", r" \pm "),
        };
        let mut head = whole.replace('-', minus);
        let mut tail = fraction.to_owned();
        if let Some(error) = &self.error {
            tail += &format!("{plus_minus}{error}");
            if self.exponent.is_some() {
                head.insert(0, '(');
                tail.push(')');
            }
        }
        if let Some(power) = self.exponent {
            tail += &match signs {
                Signs::Terminal => format!("e{power}"),
                Signs::Unicode => {
                    crate::text::Text::with_math(&format!("×$10^{{{power}}}$")).plain()
                }
                Signs::Html => format!("×10<sup>{}</sup>", power.to_string().replace('-', minus)),
                Signs::Latex => format!(r"{{\times}}10^{{{power}}}"),
            };
        }
        if let Some([low, high]) =
            self.range.as_deref().map(|ends| ends.each_ref().map(|end| end.write(signs)))
        {
            tail += &match signs {
                Signs::Terminal | Signs::Unicode | Signs::Html => format!(" ({low} to {high})"),
                Signs::Latex => format!(r"\ ({low}\mbox{{ to }}{{{high}}})"),
            };
        }
        match (self.bound, signs) {
            (None, Signs::Latex) if self.is_rough => {
                head = format!("{{\\approx}}\\,{}", head.replace('-', "{-}"));
            }
            (None, _) if self.is_rough => head = format!("≈ {head}"),
            (None, _) => {}
            (Some(bound), Signs::Latex) => {
                let sign = match bound {
                    Bound::Lower => r"\ge",
                    Bound::Upper => r"\le",
                    Bound::Unsigned => r"\dagger",
                };
                head = format!("{{{sign}}}\\,{}", head.replace('-', "{-}"))
            }
            (Some(bound), _) => head = format!("{} {head}", bound.sign()),
        }
        (head, tail)
    }

    pub(crate) fn write(&self, signs: Signs) -> String {
        let (head, tail) = self.halves(signs);
        head + &tail
    }
}

fn starts_with_one(value: f64) -> bool {
    format!("{value:.1e}").starts_with('1')
}

/// The fewest significant digits that tell these values apart and show them as they were typed.
/// Values with more digits than anyone types came from a range, and start from [`DIGITS`].
pub(crate) fn distinguishing_digits(values: impl Iterator<Item = f64>) -> usize {
    const TYPED: usize = 7;
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    let typed = values.iter().all(|&value| rounded(value, TYPED) == rounded(value, TRUSTED_DIGITS));
    let differ = |&digits: &usize| {
        values.windows(2).all(|pair| rounded(pair[0], digits) != rounded(pair[1], digits))
    };
    (if typed { TYPED } else { DIGITS.into() }..17).find(differ).unwrap_or(17)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(value: f64, error: Option<f64>, precision: Option<Precision>) -> String {
        Numeral::result(Estimate { value, error }, precision).write(Signs::Terminal)
    }

    #[test]
    fn the_error_decides_the_last_digit() {
        assert_eq!(written(85.2371, Some(0.31), None), "85.2 ± 0.3");
        assert_eq!(written(85.2371, Some(0.0142), None), "85.237 ± 0.014");
        assert_eq!(written(8523.71, Some(31.4), None), "8520 ± 30");
        assert_eq!(written(-0.00002, Some(0.003), None), "0.000 ± 0.003");
        assert_eq!(written(1.2345e-7, Some(4e-10), None), "(1.234 ± 0.004)e-7");
        assert_eq!(written(40.0, Some(1e-15), None), "40.00");
    }

    #[test]
    fn an_exact_value_keeps_four_digits_at_any_size() {
        let texts = [89.7095, 9.99996, 0.013312, 1e-12, -2.5e9, 123456.7, 999999.9, -0.0];
        assert_eq!(
            texts.map(|value| written(value, None, None)),
            ["89.71", "10.00", "0.01331", "1.000e-12", "-2.500e9", "123457", "1.000e6", "0"]
        );
    }

    #[test]
    fn a_set_precision_holds_for_small_values_too_but_hides_no_error() {
        let two_places = Some(Precision::Decimals(2));
        assert_eq!(written(0.0, None, two_places), "0.00");
        assert_eq!([4.2e-7, -0.00025].map(|value| written(value, None, two_places)), ["0.00"; 2]);
        assert_eq!(written(85.2371, Some(0.001), Some(Precision::Digits(3))), "85.2 ± 0.1");
    }

    #[test]
    fn a_tuned_value_has_no_digit_that_its_range_does_not_bear() {
        let written = |value, low, high| {
            Numeral::within(value, Interval { low, high }, None).write(Signs::Terminal)
        };
        assert_eq!(written(452.7, 413.0, 496.0), "450 (410 to 500)");
        assert_eq!(written(23.7, 21.4, 26.2), "24 (21 to 27)");
        assert_eq!(written(0.0, 0.0, 0.37), "0 (0 to 0.4)");
        assert_eq!(written(3.0, 3.0, 3.0), "3");
    }

    #[test]
    fn the_last_bit_does_not_break_a_tie() {
        let tie = 37.125f64;
        assert_eq!(written(tie.next_up(), None, None), written(tie.next_down(), None, None));
    }

    #[test]
    fn parameters_get_the_digits_that_tell_them_apart() {
        let labels = |values: &[f64]| -> Vec<String> {
            let digits = distinguishing_digits(values.iter().copied());
            let numerals = values.iter().map(|&value| Numeral::parameter(value, digits));
            numerals.map(|numeral| numeral.write(Signs::Terminal)).collect()
        };
        assert_eq!(labels(&[5e-5, 8.891397050194613e-5, 0.05]), ["5e-5", "8.891e-5", "0.05"]);
        assert_eq!(labels(&[0.12345, 0.1 + 0.2]), ["0.12345", "0.3"]);
        assert_eq!(labels(&[1.000000001, 1.000000002]), ["1.000000001", "1.000000002"]);
    }
}
