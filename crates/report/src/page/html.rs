//! A page in HTML that needs no other file, no script and no network.

use super::block::{Block, link};
use crate::table;
use crate::text::{Text, escape_xml};

const STYLE: &str = include_str!("style.css");

pub(super) fn page(title: &Text, blocks: &[Block]) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<h1>{}</h1>\n{}</body>\n</html>\n",
        escape_xml(&title.plain()),
        title.html(),
        blocks.iter().map(|item| block(item) + "\n").collect::<String>()
    )
}

fn block(block: &Block) -> String {
    match block {
        Block::Heading(text) => format!("<h2>{}</h2>", text.html()),
        Block::Paragraph(text) => format!("<p>{}</p>", text.html()),
        Block::Warning(text) => format!("<p class=\"warning\">{}</p>", text.html()),
        Block::List(items) => {
            let items = items.iter().map(|item| format!("<li>{}</li>\n", item.html()));
            format!("<ul>\n{}</ul>", items.collect::<String>())
        }
        Block::Verdict(verdict, name, about) => format!(
            "<h3><span class=\"verdict {0}\">{0}</span> {1}</h3>\n<p>{2}</p>",
            verdict.name(),
            name.html(),
            about.html()
        ),
        Block::Plain(title, tabular) if title.is_empty() => table::html(tabular),
        Block::Plain(title, tabular) => {
            format!("<p class=\"note\">{}</p>\n{}", title.html(), table::html(tabular))
        }
        Block::Table { name, caption, tabular } => format!(
            "<figure id=\"table-{}\">\n{}{}</figure>",
            escape_xml(name),
            figcaption("tables", name, caption, &["tex", "md", "csv"]),
            table::html(tabular)
        ),
        Block::Figure { name, caption, svg } => format!(
            "<figure id=\"figure-{}\">\n{svg}{}</figure>",
            escape_xml(name),
            figcaption("figures", name, caption, &["pdf", "svg", "png", "tex", "csv"])
        ),
        Block::Reports(reports) => {
            let rows = reports.iter().map(|(folder, title, verdicts)| {
                format!(
                    "<tr><td><a href=\"{}/index.html\">{}</a></td><td>{}</td><td>{}</td></tr>\n",
                    link(folder),
                    Text::from(&**folder).html(),
                    title.html(),
                    verdicts.html()
                )
            });
            format!(
                "<div class=\"scroll\"><table class=\"index\">\n\
                 <thead><tr><th>Spec</th><th>Title</th><th>Checks</th></tr></thead>\n\
                 <tbody>\n{}</tbody>\n</table></div>",
                rows.collect::<String>()
            )
        }
    }
}

fn figcaption(folder: &str, name: &str, caption: &Text, extensions: &[&str]) -> String {
    let links = extensions.iter().map(|extension| {
        format!(" <a href=\"{folder}/{}.{extension}\">{extension}</a>", link(name))
    });
    format!(
        "<figcaption><b>{}.</b> {} <span class=\"files\">{}</span></figcaption>\n",
        escape_xml(name),
        caption.html(),
        links.collect::<String>()
    )
}
