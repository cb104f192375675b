//! A page in HTML that needs no script and no network. A report's needs no other file either.

use super::block::{Block, Card, SPEC_IS_GONE, SPEC_TITLE, link};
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

pub(super) fn block(block: &Block) -> String {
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
        Block::Verdicts(checks) => {
            let items = checks.iter().map(|(verdict, name, remark)| {
                format!(
                    "<li><span class=\"verdict {0}\">{0}</span> <span>{1} <span class=\"note\">{2}</span></span></li>\n",
                    verdict.name(),
                    name.html(),
                    remark.html()
                )
            });
            format!("<ul class=\"verdicts\">\n{}</ul>", items.collect::<String>())
        }
        Block::Spec(toml) => format!(
            "<details><summary>{SPEC_TITLE}</summary>\n<pre>{}</pre></details>",
            escape_xml(toml)
        ),
        Block::Reports(cards) => {
            format!("<div class=\"cards\">\n{}</div>", cards.iter().map(card).collect::<String>())
        }
    }
}

fn card(card: &Card) -> String {
    let (page, name) = (link(&card.folder), Text::from(&*card.folder));
    let verdicts = card.worst.map(|worst| {
        format!(" <span class=\"verdict {}\">{}</span>", worst.name(), card.verdicts.html())
    });
    let picture = card.picture.as_ref().map(|picture| {
        format!("<a href=\"{page}/index.html\"><img src=\"{picture}\" alt=\"Its main figure\"></a>")
    });
    let mark = card.is_spec_gone.then(|| block(&Block::Warning(SPEC_IS_GONE.into())) + "\n");
    format!(
        "<section><h3><a href=\"{page}/index.html\">{}</a></h3>\n<p class=\"note\">{}{}</p>\n{}<p>{}</p>\n{}</section>\n",
        if card.title.is_empty() { &name } else { &card.title }.html(),
        name.html(),
        verdicts.unwrap_or_default(),
        mark.unwrap_or_default(),
        card.sentence.html(),
        picture.unwrap_or_default()
    )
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
