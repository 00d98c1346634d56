//! Parses a source and all that it imports, and puts each file after those that it imports.

use super::{Module, Origin, Reading};
use crate::language::library::{self, Library};
use crate::language::syntax::tree::{Import, ImportKind};
use crate::language::syntax::{self, Declared, Parsed, parse_from};
use crate::text::{Code, Diagnostic, FileId, Source, Span, Table, id, limits, nearest};
use crate::trusted::logic::Map;

id!(FileIndex);

pub(super) struct File {
    pub origin: Origin,
    /// Its errors include those of its imports that lead nowhere.
    pub parsed: Parsed,
    /// Each with the `import` that names it.
    pub imports: Vec<(FileIndex, Span)>,
    pub lacks_an_import: bool,
}

/// The source's own file comes last.
pub(super) fn parse_all(source: &Source, reading: Reading) -> Table<FileIndex, File> {
    let mut text = source.text().to_owned();
    for (_, file) in source.imported_files() {
        text.extend(["\n", file.source.text()]);
    }
    let has_power = text.contains(['^', '⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹']);
    let mut loader = Loader {
        source,
        text,
        files: Table::new(),
        visited: Map::default(),
        libraries: Map::default(),
    };
    if has_power {
        loader.library(&library::NUMBERS);
    }
    // The sheet's axioms bind a submission, so their functions must be defined in it.
    if let Reading::Submission { sheet } = reading {
        for symbol in &sheet.symbols {
            if let Origin::Library(library) = symbol.origin {
                loader.library(library);
            }
        }
    }
    loader.user_file(FileId::Own, Origin::Own);
    loader.files
}

struct Loader<'a> {
    source: &'a Source,
    /// All files in a row, as spans count them. The library's modules are added as they are needed.
    text: String,
    files: Table<FileIndex, File>,
    /// A file has no index while its imports are followed.
    visited: Map<FileId, Option<FileIndex>>,
    libraries: Map<&'static str, FileIndex>,
}

impl Loader<'_> {
    fn user_file(&mut self, id: FileId, origin: Origin) -> FileIndex {
        let imported =
            if let FileId::Imported(at) = id { self.source.imported_files().nth(at) } else { None };
        let (start, source) =
            imported.map_or((0, self.source), |(start, file)| (start, &file.source));
        self.visited.insert(id, None);
        let index = self.add(id, origin, Span::new(start, start + source.text().len()));
        self.visited.insert(id, Some(index));
        index
    }

    fn library(&mut self, library: &'static Library) -> FileIndex {
        if let Some(&index) = self.libraries.get(library.name) {
            return index;
        }
        self.text.push('\n');
        let start = self.text.len();
        self.text.push_str(library.text);
        let index =
            self.add(FileId::Own, Origin::Library(library), Span::new(start, self.text.len()));
        self.libraries.insert(library.name, index);
        index
    }

    fn add(&mut self, id: FileId, origin: Origin, span: Span) -> FileIndex {
        let written = syntax::imports(&self.text[..span.end()], span.start());
        let (mut imports, mut errors) = (Vec::new(), Vec::new());
        if let Some(excess) = written.get(limits::IMPORTS) {
            let message = format!("a file may have at most {} imports", limits::IMPORTS);
            errors.push(Diagnostic::new(Code::Limit, excess.span, message));
        }
        for import in written.iter().take(limits::IMPORTS) {
            match self.follow(id, origin, import) {
                Ok(index) => imports.push((index, import.span)),
                Err(error) => errors.push(*error),
            }
        }
        let lacks_an_import = !errors.is_empty()
            || imports.iter().any(|&(index, _)| self.files[index].lacks_an_import);
        let mut imported = Declared::default();
        imports.iter().for_each(|&(index, _)| imported.extend(&self.files[index].parsed.declared));
        let mut parsed = parse_from(&self.text[..span.end()], span.start(), imported);
        parsed.errors.splice(0..0, errors);
        self.files.push_and_get_key(File { origin, parsed, imports, lacks_an_import })
    }

    fn follow(
        &mut self,
        importer: FileId,
        origin: Origin,
        import: &Import,
    ) -> Result<FileIndex, Box<Diagnostic>> {
        let path = match &import.kind {
            ImportKind::Library(name) => {
                let library =
                    Library::named(name).ok_or_else(|| no_such_library(name, import.span))?;
                return Ok(self.library(library));
            }
            ImportKind::File(path) => path,
        };
        let unreadable = |reason: &str| {
            let error = Diagnostic::new(
                Code::Io,
                import.span,
                format!("cannot import \"{path}\": {reason}"),
            );
            match Library::named(path.trim_end_matches(".hoare")) {
                Some(library) => {
                    error.help(format!("for the library, write `import {}`", library.name))
                }
                None => error,
            }
        };
        let target =
            self.source.imports.target(importer, path).map_err(|reason| unreadable(&reason))?;
        match self.visited.get(&target) {
            Some(&Some(index)) => Ok(index),
            Some(None) => {
                let message = format!(
                    "the imports go in a circle: \"{path}\" leads back to the file that imports it"
                );
                let help = "move what the files share into another, which imports none of them";
                Err(Box::new(Diagnostic::new(Code::Name, import.span, message).help(help)))
            }
            None => Ok(self.user_file(
                target,
                Origin::Imported { by: origin.own_import().unwrap_or(import.span) },
            )),
        }
    }
}

fn no_such_library(name: &str, span: Span) -> Diagnostic {
    let help = match nearest(name, library::ALL.map(|library| library.name)) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!(
            "it has `numbers` and `arrays`; a file is imported by `import \"{name}.hoare\"`"
        ),
    };
    Diagnostic::new(Code::Name, span, format!("the library has no module named `{name}`"))
        .help(help)
}

impl Module {
    /// What the parser must know of the names to read the file again.
    pub fn declared(&self) -> Declared {
        let mut declared = Declared::default();
        self.visible().for_each(|symbol| declared.add(symbol.keyword, [symbol.name.clone()]));
        declared
    }
}
