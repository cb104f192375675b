//! `--executor slurm`, against the scripts in `mock-slurm/`. `.ci/slurm/check` uses a real Slurm.

#![cfg(unix)]

mod paper;

use std::process::Command;

use paper::{HEAVY, Paper, Running, SMALL, SPEC, expect, undisturbed};

/// `run --executor slurm`, with the mock's records in the paper's folder.
fn slurm(paper: &Paper, options: &str) -> Command {
    let mut command = paper.command(format!("run --executor slurm {options}").trim_end());
    let mock = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/mock-slurm");
    command.env("PATH", format!("{mock}:{}", std::env::var("PATH").unwrap()));
    command.env("MOCK", paper.path(""));
    command
}

/// The `--array` of each job that was submitted.
fn arrays(paper: &Paper) -> Vec<String> {
    let array = |job| {
        let options = std::fs::read_to_string(paper.path(format!("{job}.options"))).ok()?;
        options.lines().find_map(|option| option.strip_prefix("--array=").map(str::to_owned))
    };
    (1..).map_while(array).collect()
}

#[test]
fn one_array_gives_the_bytes_of_a_plain_run_and_a_second_run_submits_nothing() {
    let paper = Paper::new(SMALL);
    let options = "--shards 3 --sbatch=--time=1:00:00 --sbatch -pshort --threads 2 --no-simd";
    let said = expect(0, slurm(&paper, options).env("SQUEUE_PARTITION", "other"));
    assert!(said.contains("Everything is in the cache."), "{said}");
    paper.assert_holds("reports", &undisturbed(SMALL));
    assert!(paper.read("1.options").ends_with("--cpus-per-task=2\n--time=1:00:00\n-pshort\n"));
    let script = paper.read("1.script");
    assert!(script.contains("--threads=\"2\"") && script.contains("--no-simd"), "{script}");

    expect(0, &mut slurm(&paper, options));
    assert_eq!(arrays(&paper), ["1-3"]);
    assert!(!paper.path("scancel").exists());
}

#[test]
fn paths_and_settings_stay_text() {
    let odd = "-a 'b' \"c\" $(exit 1) `exit 1` %j;\r\n#SBATCH --hold";
    let (paper, spec) = (Paper::new(SMALL), format!("{odd}/it's $HOME.toml"));
    paper.write(format!("{odd}/{spec}"), SMALL);
    let settings = ["--set=title=\"$(exit 1) 'x' \\\\\"", "--set=network.target=0.6", "--", &spec];
    let out = format!("{odd} out");
    for (mut command, out) in [(slurm(&paper, ""), &*out), (paper.command("run"), "plain")] {
        expect(0, command.arg(format!("--out={out}")).args(settings).current_dir(paper.path(odd)));
    }
    paper.assert_holds(format!("{odd}/{out}"), &paper.files(format!("{odd}/plain")));
    assert_eq!(arrays(&paper), ["1"]);
    assert!(paper.read("1.options").contains(" %%j;"));
    let script = paper.read("1.script");
    assert!(!script.contains("\n#") && !script.contains("\r\n"), "{script}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_path_that_is_not_utf_8_reaches_the_tasks() {
    use std::os::unix::ffi::OsStrExt;
    let (paper, out) = (Paper::new(SMALL), std::ffi::OsStr::from_bytes(b"caf\xe9\\"));
    expect(0, slurm(&paper, "--out").arg(out));
    assert!(paper.path(out).join(".cache/logs/1_1.log").exists());
}

#[test]
fn only_the_shards_that_did_not_finish_are_submitted_again() {
    let paper = Paper::new(SMALL);
    let mut command = slurm(&paper, "--shards 5");
    expect(0, command.env("MOCK_LOST", "1_1 1_3 1_4 2_3").env("MOCK_FORGETS", "yes"));
    assert_eq!(arrays(&paper), ["1-5", "1,3-4", "3"]);
    paper.assert_holds("reports", &undisturbed(SMALL));
}

#[test]
fn a_shard_that_keeps_failing_is_given_up_with_its_log() {
    let rule = "policies = [{ name = 'odd', copy_if = '(m - m) / (n - n) > 1' }], replicates";
    let paper = Paper::new(&SMALL.replace("replicates", rule));
    let said = expect(3, &mut slurm(&paper, ""));
    assert_eq!(arrays(&paper), ["1", "1", "1"]);
    assert!(
        said.contains("in 3 attempts") && said.contains("reports/.cache/logs/3_1.log"),
        "{said}"
    );
    assert!(said.contains("guard the part that fails"), "{said}");
    assert!(paper.files("reports").is_empty());
}

#[test]
fn what_finished_before_a_failure_is_kept_for_the_next_run() {
    let paper = Paper::new(SMALL);
    let said = expect(3, slurm(&paper, "--shards 3 --retries 0").env("MOCK_LOST", "1_2"));
    assert!(said.contains("left no log at reports/.cache/logs/1_2.log"), "{said}");
    expect(0, &mut slurm(&paper, "--shards 3"));
    assert_eq!(arrays(&paper), ["1-3", "2"]);
}

#[test]
fn it_waits_through_a_failing_squeue_and_states_that_are_not_final() {
    let paper = Paper::new(SMALL);
    let said = expect(0, slurm(&paper, "").env("MOCK_STATES", "down PENDING down REQUEUED"));
    assert_eq!(arrays(&paper), ["1"]);
    assert!(said.contains("Unable to contact") && said.contains("Waiting in the queue"), "{said}");
}

#[test]
fn ctrl_c_cancels_the_array_on_its_own_cluster() {
    for signal in ["INT", "TERM"] {
        let (paper, mock) =
            (Paper::new(SMALL), [("MOCK_STATES", "forever"), ("MOCK_CLUSTER", "far")]);
        let mut run = Running::start(slurm(&paper, "").envs(mock));
        run.until_it_says("Waiting in the queue (Priority)");
        run.signal(signal);
        assert!(run.expect(3).contains("Cancelled"));
        assert_eq!(paper.read("scancel"), "--clusters=far 1\n");
        assert!(paper.read("squeue").contains("--clusters=far"));
    }
}

#[test]
fn an_array_whose_work_another_run_has_done_is_cancelled() {
    let paper = Paper::new(SMALL);
    let mut run = Running::start(slurm(&paper, "").env("MOCK_STATES", "forever"));
    run.until_it_says("Submitted");
    paper.run("run --shard 1/1");
    run.expect(0);
    assert_eq!(paper.read("scancel"), "1\n");
}

#[test]
fn a_spec_that_is_edited_in_the_queue_is_named_as_the_cause() {
    let paper = Paper::new(SMALL);
    let mut run = Running::start(slurm(&paper, "").env("MOCK_GATE", paper.path("open")));
    run.until_it_says("Submitted");
    paper.write(SPEC, SMALL.replace("relays = 50", "relays = 40"));
    paper.write("open", "");
    assert!(run.expect(3).contains("changed while it waited"));
    assert_eq!(arrays(&paper), ["1"]);
}

#[test]
fn the_array_stays_within_the_clusters_limits() {
    for (scheduler, array) in [("", "1-40"), ("bf_continue,max_array_tasks=25,defer", "1-25")] {
        let paper = Paper::new(&HEAVY.replace("32_000", "1e9"));
        let mock = [("MOCK_SCHEDULER", scheduler), ("MOCK_STATES", "forever")];
        let said = expect(2, slurm(&paper, "--shards 41").envs(mock));
        assert!(said.contains(&format!("limit of {}", &array[2..])), "{said}");
        Running::start(slurm(&paper, "").envs(mock)).until_it_says("Submitted");
        assert_eq!(arrays(&paper), [array]);
    }
}

#[test]
fn a_missing_or_refusing_sbatch_is_explained() {
    let paper = Paper::new(SMALL);
    let said = expect(3, slurm(&paper, "").env("PATH", paper.path("")));
    assert!(said.contains("`sbatch` is not on the PATH"), "{said}");
    let said = expect(3, slurm(&paper, "").env("MOCK_REFUSAL", "Invalid account"));
    assert!(said.contains("Invalid account") && said.contains("--sbatch"), "{said}");
}

#[test]
fn options_that_cannot_work_are_refused_and_a_dry_run_submits_nothing() {
    let paper = Paper::new(SMALL);
    for options in ["--sbatch=--array=1-9", "--sbatch=short", "--shards 0", "--shard 1/2"] {
        expect(2, &mut slurm(&paper, options));
    }
    let said = expect(2, &mut paper.command("run --shards 4"));
    assert!(said.contains("add `--executor slurm`"), "{said}");
    expect(0, &mut slurm(&paper, "--dry-run"));
    assert!(arrays(&paper).is_empty() && !paper.path("reports").exists());
}
