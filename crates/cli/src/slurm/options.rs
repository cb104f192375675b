//! The options that the user passes on to `sbatch`. Those that would break the array are refused.

use std::str::FromStr;

const NO_JOB: &str = "relaylab must get a job's id from sbatch at once";
/// Each refused option's long name, its letter, and the reason.
const REFUSED: [(&str, Option<char>, &str); 10] = [
    ("array", Some('a'), "relaylab sets it from `--shards N` and `--max-running N`"),
    ("output", Some('o'), "the logs go to the cache's folder"),
    ("error", Some('e'), "the logs go to the cache's folder"),
    ("wrap", None, "relaylab writes the job's script"),
    ("wait", Some('W'), NO_JOB),
    ("quiet", Some('Q'), NO_JOB),
    ("test-only", None, NO_JOB),
    ("help", Some('h'), NO_JOB),
    ("usage", None, NO_JOB),
    ("version", Some('V'), NO_JOB),
];
/// The other letters that take no value, so that a further option may follow them in one word.
const FLAGS: [char; 4] = ['H', 'O', 's', 'v'];

/// One word of `sbatch`'s command line.
#[derive(Clone, Debug)]
pub(super) struct SbatchOption(pub(super) String);

impl SbatchOption {
    /// The clusters that it names, if it is `--clusters` or `-M`.
    pub(super) fn clusters(&self) -> Option<&str> {
        match self.0.strip_prefix("--") {
            Some(long) => long
                .split_once('=')
                .filter(|(name, _)| ["cluster", "clusters"].contains(name))
                .map(|option| option.1),
            None => self.0[1..].trim_start_matches(FLAGS).strip_prefix('M'),
        }
    }
}

impl FromStr for SbatchOption {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        let refused = match (word.strip_prefix("--"), word.strip_prefix('-')) {
            // sbatch accepts any prefix of an option's name, such as `--arr` for `--array`.
            (Some(long), _) if long.starts_with(char::is_alphabetic) => {
                let name = long.split_once('=').map_or(long, |(name, _)| name);
                REFUSED.iter().find(|refused| refused.0.starts_with(name))
            }
            (None, Some(letters)) if !letters.is_empty() => {
                let letter = letters.trim_start_matches(FLAGS).chars().next();
                REFUSED.iter().find(|refused| letter.is_some() && refused.1 == letter)
            }
            // sbatch would take a word with no dash for the name of the script.
            _ => {
                return Err(
                    "give an option and its value in one word, as in --sbatch=--partition=short"
                        .to_owned(),
                );
            }
        };
        match refused {
            Some((name, _, reason)) => Err(format!("leave out sbatch's --{name}: {reason}")),
            None => Ok(Self(word.to_owned())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clusters_are_found_in_every_spelling() {
        let clusters =
            |word: &str| word.parse::<SbatchOption>().unwrap().clusters().map(String::from);
        for word in ["--clusters=a,b", "--cluster=a,b", "-Ma,b", "-vMa,b"] {
            assert_eq!(clusters(word).as_deref(), Some("a,b"), "{word}");
        }
        assert_eq!(["--cluster-constraint=a", "-pM"].map(clusters), [None, None]);
    }

    #[test]
    fn an_option_is_refused_in_every_spelling_and_its_neighbours_are_not() {
        for word in
            ["--array=1-3", "--arr=1", "-a1-3", "-vW", "--wait", "--wrap=ls", "--", "-", ":"]
        {
            assert!(word.parse::<SbatchOption>().is_err(), "{word}");
        }
        for word in ["--wait-all-nodes=1", "--account=a", "-Aa", "-pa", "-H", "--hold", "--time=9"]
        {
            assert!(word.parse::<SbatchOption>().is_ok(), "{word}");
        }
    }
}
