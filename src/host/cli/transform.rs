//! `hoarex expand` and `hoarex render`: a checked file, written out in another form.

use super::{Checking, complain, print, print_error, with_file};
use crate::explain::{Checked, check};
use crate::text::{Source, limits, suggestion};
use crate::tools::expand;
use crate::tools::render::{self, Drawing};
use clap::{Args, ValueEnum};
use std::fs;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Expand {
    /// A file, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    checking: Checking,
}

#[derive(Args)]
pub struct Render {
    /// A file, or - for standard input
    file: PathBuf,
    #[arg(long, value_enum)]
    to: RenderFormat,
    /// Draw only this theorem, lemma or procedure
    #[arg(long, value_name = "NAME")]
    theorem: Option<String>,
    /// Write to this file, not to standard output
    #[arg(long, short, value_name = "OUT")]
    output: Option<PathBuf>,
    /// With --to latex: only the trees, to be put into another document
    #[arg(long)]
    fragment: bool,
    #[command(flatten)]
    checking: Checking,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum RenderFormat {
    Latex,
    Html,
}

fn with_checked(
    path: &Path,
    checking: &Checking,
    work: impl FnOnce(&Checked, &Source) -> Result<(), String> + Send,
) -> u8 {
    with_file(path, &checking.options(), |source, solver| {
        let checked = check(source, solver, checking.lenient, &|_| ());
        if checked.diagnostics.iter().any(|diagnostic| diagnostic.code.is_ill_formed()) {
            return Err(checked.diagnostics);
        }
        Ok(work(&checked, source).map_or_else(|error| complain(&error), |()| 0))
    })
}

pub fn expand(arguments: &Expand) -> u8 {
    with_checked(&arguments.file, &arguments.checking, |checked, source| {
        let expansion = expand::expand(checked, source);
        if expansion.text.len() > limits::FILE_BYTES {
            return Err(format!(
                "the expanded file would be larger than {} MiB",
                limits::FILE_BYTES >> 20
            ));
        }
        print(expansion.text);
        for (name, reason) in expansion.kept {
            print_error(&format!("note: `{name}` is left as it is, because {reason}\n"));
        }
        Ok(())
    })
}

pub fn render(arguments: &Render) -> u8 {
    let Render { file, to, theorem, output, fragment, checking } = arguments;
    if *fragment && *to == RenderFormat::Html {
        return complain("--fragment goes with --to latex");
    } else if let Some(output) = output.as_ref().filter(|output| is_proof_file(output, file)) {
        return complain(&format!(
            "{} holds proofs, and would be overwritten; choose another name",
            output.display()
        ));
    }
    with_checked(file, checking, |checked, source| {
        let names: Vec<&str> =
            checked.results().map(|id| &*checked.module.claims[id].name).collect();
        if let Some(name) = theorem.as_ref().filter(|name| !names.contains(&name.as_str())) {
            return Err(format!("there is no theorem named `{name}`{}", suggestion(name, names)));
        }
        let title = if file == "-" {
            "Derivations".into()
        } else {
            file.file_name().unwrap_or_default().to_string_lossy()
        };
        let drawing = Drawing::new(&title, checked, source, |claim| {
            theorem.as_ref().is_none_or(|name| *claim.name == **name)
        });
        let text = if *to == RenderFormat::Html {
            render::html(&drawing)
        } else {
            render::latex(&drawing, *fragment)
        };
        match output.as_ref().filter(|output| *output != "-") {
            Some(output) => fs::write(output, text)
                .map_err(|error| format!("cannot write {}: {error}", output.display()))?,
            None => print(text),
        }
        Ok(())
    })
}

fn is_proof_file(output: &Path, input: &Path) -> bool {
    let is_hoare =
        output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("hoare"));
    output.is_file() && (is_hoare || same_file::is_same_file(output, input).unwrap_or(false))
}
