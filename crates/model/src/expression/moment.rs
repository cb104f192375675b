//! The moment at which a rule that names `t` becomes true.

use super::locals::Locals;
use super::program::{Program, Region};
use crate::network::State;
use crate::watch::Halt;

/// A search halves every stretch of time that bounds cannot rule out, until it has tried this many.
const EXACT_TRIES: u32 = 512;
/// Bounds rule out nothing for a rule such as `t > t`. So after those tries, a stretch of this share
/// of the whole is passed over if the rule is false at its end.
const COARSE: f64 = 1.0 / 256.0;

impl Program {
    /// The first age after `from` and up to `to` at which the chance of a copy exceeds `coin`, if
    /// nothing but the age changes.
    pub fn first_copy(
        &self,
        State { m, n }: State,
        locals: &Locals,
        coin: f64,
        [from, to]: [f64; 2],
    ) -> Result<Option<f64>, Halt> {
        let copies = |age| Ok::<_, Halt>(coin < self.chance_knowing(State { m, n }, age, locals)?);
        let (mut later, mut next, mut tries) = (Vec::new(), Some([from.next_up(), to]), 0);
        while let Some(time @ [low, high]) = next.take().or_else(|| later.pop()) {
            tries += 1;
            let region = Region { m: [m; 2], n: [n; 2], time, locals: [*locals; 2] };
            if low > high || self.chances_within(self, &region)[1] <= coin {
                continue;
            } else if copies(low)? {
                return Ok(Some(low));
            } else if tries > EXACT_TRIES && high - low < COARSE * (to - from) && !copies(high)? {
                continue;
            }
            let middle = low.midpoint(high).min(high.next_down()).max(low);
            later.push([middle.next_up(), high]);
            next = Some([low.next_up(), middle]);
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use crate::expression::Expression;
    use crate::{Relaying, fixture};

    #[test]
    fn the_first_moment_is_found_however_briefly_the_rule_holds() {
        let network = fixture::network([3, 9, 1], [1.0, 0.1, 1.0], Relaying::Epidemic);
        let first = |text| {
            let program = Expression::parse(text).unwrap().bind(&network.into());
            program.first_copy(network.start(), &[0.0; 6], 0.0, [2.0, 1000.0]).unwrap()
        };
        for (text, expected) in [
            ("t >= 20", Some(20.0)),
            ("t > 20", Some(20.0)),
            ("t >= 700 and t <= 700.001 or t >= 900", Some(700.0)),
            ("t * t >= 49 * n", Some(7.0)),
            ("t - t > 1 or t - t < -1 or t >= 500", Some(500.0)),
            ("t <= 1 or t > 1000", None),
            ("t > t", None),
        ] {
            let found = first(text);
            let is_near = |(found, expected): (f64, f64)| (found - expected).abs() < 1e-9;
            assert!(found.zip(expected).map_or(found == expected, is_near), "{text}: {found:?}");
        }
    }
}
