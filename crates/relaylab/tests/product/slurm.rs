//! `--executor slurm`, against the scripts in `mock-slurm/`. `.ci/slurm/check` uses a real Slurm.

use std::process::Command;

use crate::support::{Folder, HEAVY, Running, SMALL, SPEC, expect, undisturbed};

/// `run --executor slurm`, with the mock's records in the folder.
fn slurm(folder: &Folder, options: &str) -> Command {
    let mut command = folder.command(format!("run --executor slurm {options}").trim_end());
    let mock = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/mock-slurm");
    command.env("PATH", format!("{mock}:{}", std::env::var("PATH").unwrap()));
    command.env("MOCK", folder.path(""));
    command
}

/// The `--array` of each job that was submitted.
fn arrays(folder: &Folder) -> Vec<String> {
    let array = |job| {
        let options = std::fs::read_to_string(folder.path(format!("{job}.options"))).ok()?;
        options.lines().find_map(|option| option.strip_prefix("--array=").map(str::to_owned))
    };
    (1..).map_while(array).collect()
}

#[test]
fn one_array_gives_the_bytes_of_a_plain_run_and_a_second_run_submits_nothing() {
    let folder = Folder::with(SMALL);
    let options = "--shards 3 --sbatch=--time=1:00:00 --sbatch -pshort --threads 2 --no-simd";
    let said = expect(0, slurm(&folder, options).env("SQUEUE_PARTITION", "other")).all();
    assert!(said.contains("Everything is in the cache."), "{said}");
    folder.assert_holds("reports", &undisturbed(SMALL));
    assert!(folder.read("1.options").ends_with("--cpus-per-task=2\n--time=1:00:00\n-pshort\n"));
    let script = folder.read("1.script");
    assert!(script.contains("--threads=\"2\"") && script.contains("--no-simd"), "{script}");

    expect(0, &mut slurm(&folder, options));
    assert_eq!(arrays(&folder), ["1-3"]);
    assert!(!folder.path("scancel").exists());
}

#[test]
fn paths_and_settings_stay_text() {
    let odd = "-a 'b' \"c\" $(exit 1) `exit 1` %j;\r\n#SBATCH --hold";
    let (folder, spec) = (Folder::with(SMALL), format!("{odd}/it's $HOME.toml"));
    folder.write(format!("{odd}/{spec}"), SMALL);
    let settings = ["--set=title=\"$(exit 1) 'x' \\\\\"", "--set=network.target=0.6", "--", &spec];
    let out = format!("{odd} out");
    for (mut command, out) in [(slurm(&folder, ""), &*out), (folder.command("run"), "plain")] {
        expect(0, command.arg(format!("--out={out}")).args(settings).current_dir(folder.path(odd)));
    }
    folder.assert_holds(format!("{odd}/{out}"), &folder.files(format!("{odd}/plain")));
    assert_eq!(arrays(&folder), ["1"]);
    assert!(folder.read("1.options").contains(" %%j;"));
    let script = folder.read("1.script");
    assert!(!script.contains("\n#") && !script.contains("\r\n"), "{script}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_path_that_is_not_utf_8_reaches_the_tasks() {
    use std::os::unix::ffi::OsStrExt;
    let (folder, out) = (Folder::with(SMALL), std::ffi::OsStr::from_bytes(b"caf\xe9\\"));
    expect(0, slurm(&folder, "--out").arg(out));
    assert!(folder.path(out).join(".cache/logs/1_1.log").exists());
}

#[test]
fn only_the_shards_that_did_not_finish_are_submitted_again() {
    let folder = Folder::with(SMALL);
    let mut command = slurm(&folder, "--shards 5");
    expect(0, command.env("MOCK_LOST", "1_1 1_3 1_4 2_3").env("MOCK_FORGETS", "yes"));
    assert_eq!(arrays(&folder), ["1-5", "1,3-4", "3"]);
    folder.assert_holds("reports", &undisturbed(SMALL));
}

#[test]
fn a_shard_that_keeps_failing_is_given_up_with_its_log() {
    let rule = "policies = [{ name = 'odd', copy_if = '(m - m) / (n - n) > 1' }], replicates";
    let folder = Folder::with(SMALL.replace("replicates", rule));
    let said = expect(3, &mut slurm(&folder, "")).all();
    assert_eq!(arrays(&folder), ["1", "1", "1"]);
    assert!(
        said.contains("in 3 attempts") && said.contains("reports/.cache/logs/3_1.log"),
        "{said}"
    );
    assert!(said.contains("guard the part that fails"), "{said}");
    assert!(folder.files("reports").is_empty());
}

#[test]
fn what_finished_before_a_failure_is_kept_for_the_next_run() {
    let folder = Folder::with(SMALL);
    let said = expect(3, slurm(&folder, "--shards 3 --retries 0").env("MOCK_LOST", "1_2")).all();
    assert!(said.contains("left no log at reports/.cache/logs/1_2.log"), "{said}");
    expect(0, &mut slurm(&folder, "--shards 3"));
    assert_eq!(arrays(&folder), ["1-3", "2"]);
}

#[test]
fn it_waits_through_a_failing_squeue_and_states_that_are_not_final() {
    let folder = Folder::with(SMALL);
    let said = expect(0, slurm(&folder, "").env("MOCK_STATES", "down PENDING down REQUEUED")).all();
    assert_eq!(arrays(&folder), ["1"]);
    assert!(said.contains("Unable to contact") && said.contains("Waiting in the queue"), "{said}");
}

#[test]
fn ctrl_c_cancels_the_array_on_its_own_cluster() {
    for signal in ["INT", "TERM"] {
        let (folder, mock) =
            (Folder::with(SMALL), [("MOCK_STATES", "forever"), ("MOCK_CLUSTER", "far")]);
        let mut run = Running::start(slurm(&folder, "").envs(mock));
        run.until_it_says("Waiting in the queue (Priority)");
        run.signal(signal);
        assert!(run.expect(3).all().contains("Cancelled"));
        assert_eq!(folder.read("scancel"), "--clusters=far 1\n");
        assert!(folder.read("squeue").contains("--clusters=far"));
    }
}

#[test]
fn an_array_whose_work_another_run_has_done_is_cancelled() {
    let folder = Folder::with(SMALL);
    let mut run = Running::start(slurm(&folder, "").env("MOCK_STATES", "forever"));
    run.until_it_says("Submitted");
    folder.succeed("run --shard 1/1");
    run.expect(0);
    assert_eq!(folder.read("scancel"), "1\n");
}

#[test]
fn a_spec_that_is_edited_in_the_queue_is_named_as_the_cause() {
    let folder = Folder::with(SMALL);
    let mut run = Running::start(slurm(&folder, "").env("MOCK_GATE", folder.path("open")));
    run.until_it_says("Submitted");
    folder.write(SPEC, SMALL.replace("relays = 50", "relays = 40"));
    folder.write("open", "");
    assert!(run.expect(3).all().contains("changed while it waited"));
    assert_eq!(arrays(&folder), ["1"]);
}

#[test]
fn the_array_stays_within_the_clusters_limits() {
    for (scheduler, array) in [("", "1-40"), ("bf_continue,max_array_tasks=25,defer", "1-25")] {
        let folder = Folder::with(HEAVY.replace("32_000", "1e9"));
        let mock = [("MOCK_SCHEDULER", scheduler), ("MOCK_STATES", "forever")];
        let said = expect(2, slurm(&folder, "--shards 41").envs(mock)).all();
        assert!(said.contains(&format!("limit of {}", &array[2..])), "{said}");
        Running::start(slurm(&folder, "").envs(mock)).until_it_says("Submitted");
        assert_eq!(arrays(&folder), [array]);
    }
}

#[test]
fn a_missing_or_refusing_sbatch_is_explained() {
    let folder = Folder::with(SMALL);
    let said = expect(3, slurm(&folder, "").env("PATH", folder.path(""))).all();
    assert!(said.contains("`sbatch` is not on the PATH"), "{said}");
    let said = expect(3, slurm(&folder, "").env("MOCK_REFUSAL", "Invalid account")).all();
    assert!(said.contains("Invalid account") && said.contains("--sbatch"), "{said}");
}

#[test]
fn options_that_cannot_work_are_refused_and_a_dry_run_submits_nothing() {
    let folder = Folder::with(SMALL);
    for options in ["--sbatch=--array=1-9", "--sbatch=short", "--shards 0", "--shard 1/2"] {
        expect(2, &mut slurm(&folder, options));
    }
    let said = expect(2, &mut folder.command("run --shards 4")).all();
    assert!(said.contains("add `--executor slurm`"), "{said}");
    expect(0, &mut slurm(&folder, "--dry-run"));
    assert!(arrays(&folder).is_empty() && !folder.path("reports").exists());
}

#[test]
fn a_task_that_waits_for_a_person_is_named_with_the_command_that_releases_it() {
    let folder = Folder::with(SMALL);
    let mock =
        [("MOCK_STATES", "SPECIAL_EXIT REQUEUE_HOLD RESV_DEL_HOLD"), ("MOCK_CLUSTER", "far")];
    let said = expect(0, slurm(&folder, "").envs(mock)).all();
    for state in mock[0].1.split(' ') {
        let news = format!(
            "({state}) until a person releases it. Run `scontrol --clusters=far release 1`"
        );
        assert!(said.contains(&news), "{said}");
    }
}

#[test]
fn a_reason_that_waits_for_a_person_is_not_taken_for_a_place_in_the_queue() {
    let folder = Folder::with(SMALL);
    let states = "PENDING:DependencyNeverSatisfied PENDING:launch+failed+requeued+held";
    let said = expect(0, slurm(&folder, "").env("MOCK_STATES", states)).all();
    for news in [
        "(DependencyNeverSatisfied) until a person changes",
        "(launch failed requeued held) until a person releases it. Run `scontrol release 1`",
    ] {
        assert!(said.contains(news) && !said.contains("Waiting in the queue"), "{said}");
    }
}

#[test]
fn the_chosen_cluster_reaches_scontrol_and_the_hint_to_cancel() {
    let folder = Folder::with(SMALL);
    let said = expect(2, &mut slurm(&folder, "--shards 6 --sbatch=--clusters=far,small")).all();
    assert!(said.contains("limit of 5 "), "{said}");

    let mock = [("MOCK_STATES", "forever"), ("MOCK_CLUSTER", "far"), ("MOCK_NO_CANCEL", "yes")];
    let mut run = Running::start(slurm(&folder, "--shards 6 --sbatch=-Mfar").envs(mock));
    run.until_it_says("Waiting in the queue");
    run.signal("INT");
    let said = run.expect(3).all();
    assert!(said.contains("run `scancel --clusters=far 1`"), "{said}");
}

#[test]
fn the_array_can_be_throttled() {
    let folder = Folder::with(SMALL);
    expect(0, slurm(&folder, "--shards 4 --max-running 2").env("MOCK_LOST", "1_1 1_3"));
    assert_eq!(arrays(&folder), ["1-4%2", "1,3%2"]);
    folder.expect(2, "run --max-running 2");
}
