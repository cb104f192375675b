//! Appendix D: the timer τ* is the optimal control of the fluid system. With classes, each has a
//! stop time and a co-state of its own.

use relaylab_experiment::check::Check;
use relaylab_experiment::{Cell, Experiment, Outcome, Problem};
use relaylab_model::path::Costate;
use relaylab_wording::{brief, counted};

use crate::judgement::{Judgement, at, cell_above};
use crate::networks::{require_fluid_limit, theorem_networks};
use crate::prepared::{Computed, PreparedCheck};
use crate::theorem_network::TheoremNetwork;

/// The Hamiltonian, whose terms are of order 1, and p2 as a share of its greatest size count as 0
/// within this. Integration leaves about a thousandth of it.
const ZERO: f64 = 1e-6;

pub(super) fn prepare(check: &Check, experiment: &Experiment) -> Result<PreparedCheck, Problem> {
    let networks = theorem_networks(experiment)?;
    networks.iter().try_for_each(|(_, network)| require_fluid_limit(network))?;
    let jobs =
        networks.iter().map(|(_, network)| network.costates(check.perturb.stop_time)).collect();
    Ok(PreparedCheck {
        jobs,
        tests: 0,
        judge: Box::new(move |computed| judge(&networks, computed)),
    })
}

/// The co-states of a point: one, or one for each class. Each comes with words for its place.
fn paths<'a>(
    ((place, network), outcome): (&(String, TheoremNetwork), &'a Outcome),
) -> Vec<(String, &'a [Costate])> {
    let Some(network) = network.classes() else { return vec![(place.clone(), outcome.costates())] };
    let (classes, comma) = (network.classes(), if place.is_empty() { "" } else { ", " });
    let paths = outcome.class_costates().iter();
    paths
        .map(|(at, path)| (format!("{place}{comma}class = {}", classes[*at].name), &path[..]))
        .collect()
}

/// The times at which p2 changes sign, by linear interpolation.
fn switches(path: &[Costate], zero: f64) -> Vec<f64> {
    let signed: Vec<_> = path.iter().filter(|point| point.p2.abs() > zero).collect();
    let changes = signed.windows(2).filter(|pair| (pair[0].p2 > 0.0) != (pair[1].p2 > 0.0));
    changes
        .map(|pair| pair[0].t + (pair[1].t - pair[0].t) * pair[0].p2 / (pair[0].p2 - pair[1].p2))
        .collect()
}

fn judge(networks: &[(String, TheoremNetwork)], computed: &Computed) -> Judgement {
    let mut judgement = Judgement::default();
    let mut switching = 0;
    let paths: Vec<_> = networks.iter().zip(computed.outcomes).flat_map(paths).collect();
    for (place, path) in &paths {
        let greatest = |size: fn(&Costate) -> f64| {
            path.iter().map(|point| size(point).abs()).fold(0.0, f64::max)
        };
        let (zero, hamiltonian) =
            (ZERO * greatest(|point| point.p2), greatest(|point| point.hamiltonian));
        let stop = path.iter().rfind(|point| point.copying).map_or(0.0, |point| point.t);
        let switches = switches(path, zero);
        switching += usize::from(!switches.is_empty());
        // The minimum principle: copy where p2 < 0, and not where p2 > 0. That leaves one switch at most.
        if path.iter().any(|point| if point.copying { point.p2 > zero } else { point.p2 < -zero }) {
            judgement.reject(|| {
                let sign = switches.first().map_or("never changes sign".to_owned(), |&time| {
                    format!("changes sign at {}", brief(time, 4))
                });
                format!(
                    "the timer stops at {}, but the co-state p2 {sign}{}",
                    brief(stop, 4),
                    at(place)
                )
            });
        } else if hamiltonian > ZERO {
            judgement.reject(|| {
                format!(
                    "the Hamiltonian reaches {} instead of staying 0{}",
                    brief(hamiltonian, 3),
                    at(place)
                )
            });
        }
        judgement.record(
            "The co-state and the Hamiltonian along the timer's path",
            place,
            [
                ("Timer stops at", Cell::Number(stop)),
                ("Sign changes of p2", Cell::Count(switches.len() as u64)),
                (
                    "First change at",
                    switches.first().map_or(Cell::Empty, |&time| Cell::Number(time)),
                ),
                ("Greatest |H|", cell_above(ZERO, hamiltonian)),
            ],
        );
    }
    if networks.iter().any(|(_, network)| network.classes().is_some()) {
        judgement.holds = format!(
            "each class is copied to just while its co-state is negative, and the Hamiltonian is 0 along the path; {switching} of {} change sign",
            counted(paths.len(), "co-state")
        );
        return judgement;
    }
    let once = format!("changes sign once, at τ*, at {}", counted(switching, "point"));
    let never = format!(
        "keeps its sign at {} where τ* is 0 or τ",
        counted(paths.len() - switching, "point")
    );
    let signs = match switching {
        0 => never,
        _ if switching == paths.len() => once,
        _ => format!("{once} and {never}"),
    };
    judgement.holds = format!("the co-state p2 {signs}, and the Hamiltonian is 0 along the path");
    judgement
}
