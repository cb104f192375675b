//! Figures: their data, their jobs and their files.

use relaylab_experiment::check::Quantity;
use relaylab_experiment::verdict::Convergence;
use relaylab_experiment::{Cell, Job};
use relaylab_model::expression::Expression;
use relaylab_model::{Network, Parameters, Policy, Scenario};
use relaylab_report::plot::{Axis, Plot, Series};

use crate::fixture::*;
use crate::pages::finding;

const LINES: &str = "[[figure]]\nname = 'f'\nx = 'nodes'\ny = 'cost'\nseries = 'policy'\n";

fn kind(keys: &str) -> String {
    format!("[[figure]]\nname = 'f'\nkind = {keys}")
}

#[test]
fn a_figure_comes_in_five_formats_with_its_own_data() {
    let files = files(&format!("{LINES}x_scale = 'log'\ncaption = '<b> & 5%'"), &small());
    let data =
        "policy,nodes,cost\noptimal,50,20.0\noptimal,200,5.0\ntimer,50,25.0\ntimer,200,6.25\n";
    assert_eq!(files["figures/f.csv"], data);
    assert!(files["figures/f.pdf"].starts_with("%PDF-1.5"));
    assert_has(&files["figures/f.png"], "PNG\r\n");
    assert_has(&files["figures/f.svg"], ">timer</text>");
    for wanted in
        ["xmode=log", "(50,25) (200,6.25)", r"\caption{\textless{}b\textgreater{} \& 5\%}"]
    {
        assert_has(&files["figures/f.tex"], wanted);
    }
}

#[test]
fn the_same_input_gives_the_same_bytes() {
    let bytes = || with_report(LINES, &small(), &[], |report| report.files().unwrap()).unwrap();
    assert!(bytes() == bytes());
}

#[test]
fn the_committed_files_do_not_depend_on_the_last_digits() {
    let mut nudged = small();
    for (at, row) in nudged.rows.iter_mut().enumerate() {
        let cost = row.get(COST).unwrap().number().unwrap();
        set(row, COST, Cell::Number(cost * if at % 3 == 0 { 1.0 + 1e-14 } else { 1.0 - 1e-14 }));
    }
    let [plain, nudged] = [small(), nudged].map(|results| files(LINES, &results));
    assert_ne!(plain["results.csv"], nudged["results.csv"]);
    for name in ["README.md", "figures/f.svg", "tables/results.tex", "tables/results.md"] {
        assert_eq!(plain[name], nudged[name]);
    }
}

#[test]
fn a_point_that_is_cut_off_is_marked_and_explained() {
    let mut results = small();
    assert!(!files(LINES, &results)["figures/f.svg"].contains("only a bound"));
    set(&mut results.rows[1], REACHED, Cell::Number(0.5));
    let files = files(LINES, &results);
    assert_has(&files["figures/f.svg"], "only a bound");
    assert_has(&files["figures/f.csv"], "timer,50,25.0,0.5\n");
}

#[test]
fn the_policy_map_of_the_papers_example_is_its_staircase() {
    let mut results = sweep([65]);
    let example = Parameters {
        destinations: 15,
        relays: 50,
        sources: 10,
        meeting_rate: 0.001,
        copy_cost: 1.0,
        ..*network(65)
    };
    results.networks[0] = Network::new(example).unwrap();
    let expected =
        "m,last_copy_at\n0,31\n1,30\n2,28\n3,27\n4,25\n5,24\n6,22\n7,19\n8,17\n9,14\n10,10\n11,\n";
    assert_eq!(files(&kind("'policy-map'"), &results)["figures/f.csv"], expected);
}

#[test]
fn the_policy_map_of_a_huge_network_is_a_small_file() {
    let files = files(&kind("'policy-map'"), &sweep([1_000_000_000_000]));
    assert!(files["figures/f.svg"].len() < 30_000);
}

#[test]
fn networks_that_differ_in_size_alone_share_a_fluid_path() {
    let jobs = before(&kind("'sample-paths'\nreplicate = 3"), &small()).unwrap();
    let network = |nodes| Scenario::from(network(nodes)).paper_network().unwrap();
    let sample = |nodes| Job::SamplePath { network: network(nodes), seed: 1, replicate: 3 };
    assert_eq!(jobs, [sample(50), sample(200), Job::FluidPath(network(50))]);
}

#[test]
fn each_figure_is_handed_its_own_outcomes() {
    let spec = kind("'sample-paths'\n[[figure]]\nname = 'g'\nkind = 'delay-distribution'");
    let files = files(&spec, &small());
    assert_has(&files["figures/f.csv"], "sample nodes = 200,stop,30.0,0.06,0.32\n");
    assert_has(&files["figures/g.csv"], "200,timer,0.5,50.0\n");
}

#[test]
fn a_distribution_ends_at_the_share_that_reached_the_target() {
    let mut results = sweep([50]);
    set(&mut results.rows[1], REACHED, Cell::Number(0.51));
    assert!(
        files(&kind("'delay-distribution'"), &results)["figures/f.csv"]
            .ends_with("timer,0.5,50.0\n")
    );
}

#[test]
fn the_level_curves_are_where_the_papers_integral_has_their_value() {
    let csv = &files(&kind("'boundaries'\nlevels = [10]"), &sweep([200]))["figures/f.csv"];
    let points: Vec<&str> = csv.lines().filter(|line| line.starts_with("phi = 10,")).collect();
    assert!(points.len() > 20);
    for line in points {
        let [x, y] = [3, 4].map(|at| line.split(',').nth(at).unwrap().parse::<f64>().unwrap());
        let width = (0.16 - x) / 1000.0;
        let midpoints = (0..1000).map(|step| x + (f64::from(step) + 0.5) * width);
        let integral: f64 = midpoints.map(|z| width / (0.05 * (y + z) * (y + z) * (0.2 - z))).sum();
        assert!((integral - 50.0 - 10.0).abs() < 1e-3, "{line}");
    }
}

#[test]
fn the_predicted_slope_runs_back_from_the_last_error() {
    let points = vec![(100, 0.7.into()), (10_000, 0.05.into())];
    let mut finding = finding("limit");
    finding.convergence.push(Convergence {
        quantity: Quantity::PathError,
        group: String::new(),
        points,
    });
    let files =
        with_report(&kind("'convergence'\ncheck = 'limit'"), &small(), &[finding], texts).unwrap();
    assert_has(&files["figures/f.tex"], "(100,0.5) (10000,0.05)");
}

#[test]
fn any_numbers_make_a_picture() {
    let awkward = [0.0, -1.0, 1e-320, 1e-30, 1.0, 1.0 + 2e-9, 1e30, f64::MAX, f64::NAN];
    for (a, b) in awkward.into_iter().flat_map(|a| awkward.map(|b| (a, b))) {
        for axis in
            [Axis::linear("x"), Axis::log("x"), Axis { range: Some([a, b]), ..Axis::linear("x") }]
        {
            let svg =
                Plot::new(axis.clone(), axis, vec![Series::new(0, "s", [(a, b), (b, a)])]).svg();
            assert!(!svg.contains("NaN") && !svg.contains("inf"), "{a}, {b}: {svg}");
        }
    }
}

#[test]
fn a_map_shows_the_rule_that_where_picks_and_never_another_policy() {
    let mut results = sweep([10]);
    let copy_if = Expression::parse("n == m + 3").unwrap();
    results.rows[0].policy = Policy::own(relaylab_model::OwnRule::new("mine", copy_if));
    let csv = &files(&kind("'policy-map'\nwhere = { policy = 'mine' }"), &results)["figures/f.csv"];
    assert!(csv.lines().filter(|line| line.ends_with(",1")).eq(["0,3,1", "1,4,1"]), "{csv}");
    for name in ["'policy-map'", "'evolution'"] {
        let refusal = before(&kind(&format!("{name}\nwhere = {{ policy = 'timer' }}")), &results);
        assert_has(&refusal.unwrap_err().message(), "the optimal policy");
    }
}

#[test]
fn in_a_distribution_the_first_of_the_series_sets_the_colour_and_the_rest_the_dashes() {
    let legend = |keys: &str| {
        let tex = files(&kind(&format!("'delay-distribution'\n{keys}")), &small())["figures/f.tex"]
            .clone();
        let images = tex.lines().filter(|line| line.starts_with(r"\addlegendimage"));
        let looks =
            images.map(|image| (image.contains("blue,178"), image.contains("dash pattern")));
        (looks.collect::<Vec<_>>(), tex.split(r"\addlegendentry").nth(2).unwrap().to_owned())
    };
    let looks = [(true, false), (true, true), (false, false), (false, true)];
    for (keys, second) in [("", "{optimal, $K = 200$}"), ("series = 'nodes'", "{$K = 50$, timer}")]
    {
        let legend = legend(keys);
        assert!(legend.0 == looks && legend.1.starts_with(second), "{legend:?}");
    }
}
