//! `[[check]]`: reads what is to be checked.

use std::collections::BTreeMap;

use relaylab_experiment::check::{Check, CheckKind, Perturbation, States};
use relaylab_experiment::claim::{Bounds, Claim, Comparison, Direction, Tolerance};
use relaylab_experiment::run::Run;
use relaylab_experiment::{Column, Measure, Placed, Problem, suggestion};
use relaylab_wording::shortest;

use crate::keys::checks::{
    BoundsKeys, CheckKeys, CheckTable, ColumnKey, ComparedColumnKey, ComparisonKeys, Expected,
    LowerOrHigher, PerturbKeys, TheoremKeys, ToleranceKeys, TrendKeys,
};
use crate::keys::shape::Optional;
use crate::keys::table::names_of;
use crate::section::{self, first_unknown_entry, read_part};
use crate::tree::Node;
use crate::{filter, policies};

/// Every check of a spec. If several would share a name, the later ones get a number after it.
pub(crate) fn read(tables: &[Node], run: &Run) -> Result<Vec<Placed<Check>>, Problem> {
    let any_kind: Vec<_> =
        CheckKind::ALL.iter().flat_map(|&kind| CheckTable::parts(kind)).collect();
    let (known, mut uses) = (names_of(&any_kind), BTreeMap::new());
    let read = |table: &Node| {
        section::known_entries(table, &known)?;
        let mut check = read_one(table, run)?;
        let count = *uses.entry(check.name.clone()).and_modify(|count| *count += 1).or_insert(1);
        if count > 1 {
            check.name += &format!(" ({count})");
        }
        Ok(table.placed(check))
    };
    tables.iter().map(read).collect()
}

fn read_one(table: &Node, run: &Run) -> Result<Check, Problem> {
    let keys: CheckKeys = read_part(table)?;
    let kind = keys.kind.read()?;
    let takes = names_of(&CheckTable::parts(kind));
    if let Some(entry) = first_unknown_entry(table, &takes)? {
        let cause = format!("a check of the kind `{}` takes no `{}`", kind.name(), entry.name);
        return Err(entry.problem(cause, suggestion(&entry.name, takes)));
    }
    let column = || Ok(read_part::<ColumnKey>(table)?.column.read()?.column);
    let mut perturb = Perturbation::NONE;
    let claim = match kind.states() {
        States::Theorem(factors) => {
            if let Some(given) = read_part::<TheoremKeys>(table)?.perturb {
                perturb = perturbation(&given, kind, factors)?;
            }
            Claim::Theorem
        }
        States::Value => Claim::Value {
            column: column()?,
            filter: filter::read(table)?.filter,
            bounds: bounds(table)?,
            tolerance: tolerance(table)?,
        },
        States::Trend => {
            let (column, filter) = (column()?, filter::read(table)?.filter);
            let TrendKeys { over, direction, strict } = read_part(table)?;
            let (over, direction) = (over.read()?.column, direction.read()?);
            Claim::Trend { column, filter, over, direction, strict, tolerance: tolerance(table)? }
        }
        States::Comparison => Claim::Compare(comparison(table, run)?),
    };
    let expects_failure = keys.expect.read()? == Some(Expected::Fail);
    let name = keys.name.unwrap_or_else(|| kind.name().to_owned());
    Ok(Check { name, kind, perturb, expects_failure, claim })
}

fn perturbation(table: &Node, kind: CheckKind, factors: &[&str]) -> Result<Perturbation, Problem> {
    if let Some(entry) = first_unknown_entry(table, factors)? {
        let cause =
            format!("a check of the kind `{}` cannot perturb `{}`", kind.name(), entry.name);
        return Err(entry.problem(cause, suggestion(&entry.name, factors)));
    }
    let PerturbKeys { meeting_rate, copy_cost, stop_time } = section::read(table)?;
    Ok(Perturbation {
        meeting_rate: meeting_rate.read()?.unwrap_or(1.0),
        copy_cost: copy_cost.read()?.unwrap_or(1.0),
        stop_time: stop_time.read()?.unwrap_or(1.0),
    })
}

fn bounds(table: &Node) -> Result<Bounds, Problem> {
    let BoundsKeys { equals, at_least, at_most } = read_part(table)?;
    let (at_least, at_most) = match (equals, at_least, at_most) {
        (Some(value), None, None) => (value, value),
        (None, least, most) if least.or(most).is_some() => {
            (least.unwrap_or(f64::NEG_INFINITY), most.unwrap_or(f64::INFINITY))
        }
        _ => {
            return Err(table.problem(
                "needs either `equals` or bounds",
                "give `equals`, or one or both of `at_least` and `at_most`",
            ));
        }
    };
    if at_least > at_most {
        return Err(table.problem("has `at_least` above `at_most`", "swap them"));
    }
    Ok(Bounds { at_least, at_most })
}

fn tolerance(table: &Node) -> Result<Tolerance, Problem> {
    let ToleranceKeys { tolerance, absolute_tolerance } = read_part(table)?;
    Ok(Tolerance { relative: tolerance.read()?, absolute: absolute_tolerance.read()? })
}

fn comparison(table: &Node, run: &Run) -> Result<Comparison, Problem> {
    let ComparisonKeys { policy, is, than, by } = read_part(table)?;
    let meant = |node: &Node| {
        let indices = policies::indices_named_by(node, &run.policies)?.into_iter();
        Ok(indices.map(|index| run.policies[index].value.clone()).collect::<Vec<_>>())
    };
    let (policies, others) = (meant(&policy)?, meant(&than)?);
    if policies.len() == 1 && policies == others {
        return Err(than.problem("names the same policy as `policy`", "name another one"));
    }
    let LowerOrHigher(direction) = is.read()?;
    let by = by.map_or(Ok(0.0), |node| match node.read()? {
        by if by < 0.0 || (by >= 1.0 && direction == Direction::Decreasing) => Err(node.problem(
            format!("cannot be {}", shortest(by)),
            "write a share of the other policy's value, such as 0.01 for 1%",
        )),
        by => Ok(by),
    })?;
    let named = read_part::<ComparedColumnKey>(table)?.column.read()?;
    let column = named.map_or(Column::Measure(Measure::Cost), |named| named.column);
    Ok(Comparison { column, filter: filter::read(table)?.filter, policies, others, direction, by })
}
