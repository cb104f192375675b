//! A page in Markdown, as a forge shows it beside the committed SVG files.

use super::block::{Block, link};
use crate::table;
use crate::text::Text;

pub(super) fn page(title: &Text, blocks: &[Block]) -> String {
    let blocks: String =
        blocks.iter().map(|item| format!("\n{}\n", block(item).trim_end())).collect();
    format!("# {}\n{blocks}", title.markdown())
}

fn block(block: &Block) -> String {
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
        Block::Reports(reports) => {
            let rows = reports.iter().map(|(folder, title, verdicts)| {
                let (name, link) = (Text::from(&**folder).markdown(), link(folder));
                format!(
                    "| [{name}]({link}/README.md) | {} | {} |\n",
                    title.markdown(),
                    verdicts.markdown()
                )
            });
            format!("| Spec | Title | Checks |\n| --- | --- | --- |\n{}", rows.collect::<String>())
        }
    }
}
