//! `[[class]]`: names the classes, and finds their keys in a sweep.

use relaylab_experiment::column::{ClassKey, ClassName};
use relaylab_experiment::{Key, Problem, classes, suggestion};

use crate::keys::shape::Optional;
use crate::keys::top::SpecKeys;
use crate::section::known_entries;
use crate::tree::{Entry, Node, key_below};

/// The sections that cannot be combined with classes.
const OTHER_NODES: [&str; 3] = ["trace", "mobility", "traffic"];

/// The keys of the classes, each with its value.
pub(crate) fn values(spec: &SpecKeys) -> Result<Vec<(Key, &Node)>, Problem> {
    let (mut names, mut values) = (Vec::<ClassName>::new(), Vec::new());
    for table in spec.class.items() {
        known_entries(table, &Vec::from_iter(ClassKey::all().map(ClassKey::name)))?;
        let Some(Entry { value: given, .. }) = table.entry(ClassKey::Name.name()) else {
            return Err(table.problem("needs `name`", "add it, as in `name = \"buses\"`"));
        };
        let text = given.text()?;
        let name = *names.push_mut(given.validate(|key| classes::name(key, text, &names))?);
        values.extend(
            ClassKey::all().filter_map(|key| {
                Some((Key::OfClass(name, key), &*table.entry(key.name())?.value))
            }),
        );
    }
    Ok(values)
}

/// Refuses classes beside a section that has no place for them.
pub(crate) fn refuse_other_nodes(root: &Node, spec: &SpecKeys) -> Result<(), Problem> {
    let other = OTHER_NODES.iter().find_map(|name| root.entry(name));
    other.filter(|_| !spec.class.items().is_empty()).map_or(Ok(()), |entry| {
        let cause = format!("[[class]] cannot go with [{}]", entry.name);
        Err(entry.problem(
            cause,
            "classes are for one packet on Poisson meetings, so remove one of the two",
        ))
    })
}

/// The entries of `[sweep]` or of a case, with each key of a class as one entry. TOML reads
/// `buses.activity` without quotes as a table `buses`, and this turns it into the single key
/// `"buses.activity"`.
pub(crate) fn flattened(table: &Node, names: &[ClassName]) -> Result<Vec<Entry>, Problem> {
    let mut entries = Vec::<Entry>::new();
    for entry in table.table()? {
        let is_class = names.iter().any(|name| name.as_str() == entry.name);
        let is_range = classes::RANGE_ENDS.iter().any(|end| entry.value.entry(end).is_some());
        if !is_class || is_range || !entry.value.is_table() {
            entries.push(entry.clone());
            continue;
        }
        for inner in entry.value.table()? {
            entries.push(Entry {
                name: key_below(&entry.name, &inner.name).to_string(),
                ..inner.clone()
            });
        }
    }
    for (at, entry) in entries.iter().enumerate() {
        if entries[..at].iter().any(|earlier| earlier.name == entry.name) {
            return Err(
                entry.problem(format!("`{}` is given twice", entry.name), "remove one of them")
            );
        }
        if let Some((class, _)) =
            entry.name.split_once('.').filter(|it| names.iter().all(|name| name.as_str() != it.0))
        {
            let remedy = match names {
                [] => "add a [[class]] of that name".to_owned(),
                names => suggestion(class, names.iter().map(ClassName::as_str)),
            };
            return Err(entry.problem(
                format!("`{}` is a key of `{class}`, which is not a class", entry.name),
                remedy,
            ));
        }
    }
    Ok(entries)
}
