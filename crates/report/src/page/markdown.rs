//! A page in Markdown, as a forge shows it beside the committed SVG files.

use relaylab_experiment::verdict::Verdict;

use super::block::{Block, Card, SPEC_IS_GONE, SPEC_TITLE, link};
use crate::table;
use crate::text::Text;

pub(super) fn page(title: &Text, blocks: &[Block]) -> String {
    let blocks: String =
        blocks.iter().map(|item| format!("\n{}\n", block(item).trim_end())).collect();
    format!("# {}\n{blocks}", title.markdown())
}

pub(super) fn block(block: &Block) -> String {
    match block {
        Block::Heading(text) => format!("## {}", text.markdown()),
        Block::Paragraph(text) => text.markdown(),
        Block::Warning(text) => format!("> **{}**", text.markdown()),
        Block::List(items) => items.iter().map(|item| format!("- {}\n", item.markdown())).collect(),
        Block::Verdict(verdict, name, about) => {
            format!("### {}: {}\n\n{}", name.markdown(), verdict.name(), about.markdown())
        }
        Block::Plain(title, tabular) if title.is_empty() => table::markdown(tabular),
        Block::Plain(title, tabular) => {
            format!("{}\n\n{}", title.markdown(), table::markdown(tabular))
        }
        Block::Table { name, caption, tabular } => {
            format!("### Table `{name}`\n\n{}\n\n{}", caption.markdown(), table::markdown(tabular))
        }
        Block::Figure { name, caption, .. } => format!(
            "### Figure `{name}`\n\n![{}](figures/{}.svg)\n\n{}",
            Text::from(&**name).markdown(),
            link(name),
            caption.markdown()
        ),
        Block::Verdicts(checks) => {
            let line = |(verdict, name, remark): &(Verdict, Text, Text)| {
                let about = Text::join([name.clone(), remark.clone()], " — ");
                format!("- **{}**: {}\n", verdict.name(), about.markdown())
            };
            checks.iter().map(line).collect()
        }
        Block::Spec(toml) => format!("{SPEC_TITLE}:\n\n```toml\n{toml}```"),
        Block::Reports(cards) => {
            let rows: String = cards.iter().map(row).collect();
            format!("| Spec | Finding | Checks | Main figure |\n| --- | --- | --- | --- |\n{rows}")
        }
    }
}

fn row(card: &Card) -> String {
    let (name, page) = (Text::from(&*card.folder).markdown(), link(&card.folder));
    let title = if card.title.is_empty() {
        String::new()
    } else {
        format!("**{}** ", card.title.markdown())
    };
    let picture = card.picture.as_ref().map(|picture| format!("![{name}]({picture})"));
    let (sentence, verdicts) = (card.sentence.markdown(), card.verdicts.markdown());
    let separator = if title.is_empty() || sentence.is_empty() { "" } else { "— " };
    let picture = picture.unwrap_or_default();
    let mark = if card.is_spec_gone { format!("**{SPEC_IS_GONE}** ") } else { String::new() };
    format!(
        "| [{name}]({page}/README.md) | {mark}{title}{separator}{sentence} | {verdicts} | {picture} |\n"
    )
}
