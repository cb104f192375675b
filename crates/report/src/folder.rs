//! The files of a spec's folder.

use rayon::prelude::*;
use relaylab_experiment::outputs::Heading;

use crate::error::Error;
use crate::figure::Drawing;
use crate::file::File;
use crate::report::Report;
use crate::text::Text;
use crate::{checks, frames, macros, page, sections};

fn comment(line: String) -> String {
    format!("% {}\n", Text::from(line).plain())
}

/// The line that opens each LaTeX file.
fn signature(spec: &str) -> String {
    comment(format!("Written by relaylab from the spec {spec}. Edit that, not this."))
}

/// Whether the content of a file says that it is a LaTeX file of this spec's report.
pub fn is_our_latex(content: &[u8], spec: &str) -> bool {
    content.starts_with(signature(spec).trim_end().as_bytes())
}

impl Report<'_> {
    /// Writes `results.csv`, which may be too large to hold.
    pub fn write_results_csv(&self, file: &mut dyn std::io::Write) -> std::io::Result<()> {
        frames::results_csv(self.results, file)
    }

    /// Every file of the spec's folder except `results.csv`.
    pub fn files(&self) -> Result<Vec<File>, Error> {
        let preamble = self.preamble();
        let render = |drawing: &Drawing| {
            drawing.render(&self.label("fig", &drawing.spec.heading), &preamble)
        };
        let rendered: Vec<_> = self.figures.par_iter().map(render).collect::<Result<_, _>>()?;
        let (pictures, figures): (Vec<_>, _) = rendered.into_iter().unzip();
        let title = self.spec.title.unwrap_or(self.spec.name).into();
        // The pages group every row, which takes memory, so they come before the largest files.
        let pages = page::files(&title, &sections::blocks(self, figures));
        let mut files = vec![
            frames::results_parquet(self.results)?,
            ("checks.json".to_owned(), checks::json(self.findings)),
            ("macros.tex".to_owned(), (preamble.clone() + &macros::latex(&self.macros)).into()),
        ];
        for grid in &self.tables {
            files.extend(grid.files(
                &self.caveats,
                &self.label("tab", &grid.spec.heading),
                &preamble,
            ));
        }
        files.extend(pictures.into_iter().flatten().chain(pages));
        Ok(files)
    }

    /// The comment that opens each LaTeX file.
    fn preamble(&self) -> String {
        let notice = self.override_notice().map(comment);
        signature(self.spec.name) + &notice.unwrap_or_default()
    }

    /// The spec's own label, or one such as `tab:spec:name`, which no other spec's files share.
    fn label(&self, prefix: &str, heading: &Heading) -> String {
        let safe = |name: &str| -> String {
            let letters = name.chars().map(|letter| match letter {
                _ if letter.is_ascii_alphanumeric() || "-_.".contains(letter) => letter.to_string(),
                _ => format!("+{:x}", u32::from(letter)),
            });
            letters.collect()
        };
        let ours = || format!("{prefix}:{}:{}", safe(self.spec.name), safe(&heading.name));
        heading.label.clone().unwrap_or_else(ours)
    }
}
