//! Parses a source and all that it imports, and puts each file after the files that it imports.

use super::*;
use crate::language::library::{self, Library};
use crate::language::syntax::tree::{Import, ImportKind};
use crate::language::syntax::{self, Declared, Parsed, parse_from};
use crate::text::FileId;

pub(super) struct LoadedFile {
    pub header: ResolvedFile,
    pub parsed: Parsed,
    /// The position of each imported file, with the span of the `import` that names it.
    pub imports: Vec<(usize, Span)>,
}

/// The source's own file comes last. An import that leads nowhere is reported to the module.
pub(super) fn parse_all(source: &Source, reading: Reading, module: &mut Module) -> Vec<LoadedFile> {
    let mut text = source.text().to_owned();
    for (_, file) in source.imported_files() {
        text.extend(["\n", file.source.text()]);
    }
    let has_power =
        text.contains('^') || !text.is_ascii() && text.contains(|c| "⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c));
    let (visited, libraries) = Default::default();
    let mut loader = Loader { source, module, text, files: Vec::new(), visited, libraries };
    if has_power {
        loader.library(&library::NUMBERS);
    }
    // The sheet's axioms bind a submission, so their functions must be defined in it.
    if let Reading::Submission { sheet } = reading {
        for file in &sheet.files {
            if let Origin::Library(library) = file.origin {
                loader.library(library);
            }
        }
    }
    loader.user_file(FileId::Own, Origin::Own);
    loader.files
}

struct Loader<'a> {
    source: &'a Source,
    module: &'a mut Module,
    /// All files in a row, as spans count them. The library's modules are added when needed.
    text: String,
    files: Vec<LoadedFile>,
    /// The position of each file in `files`. A file has none while its imports are followed.
    visited: Map<FileId, Option<usize>>,
    libraries: Map<&'static str, usize>,
}

impl Loader<'_> {
    fn user_file(&mut self, id: FileId, origin: Origin) -> usize {
        let imported =
            if let FileId::Imported(at) = id { self.source.imported_files().nth(at) } else { None };
        let (start, source) =
            imported.map_or((0, self.source), |(start, file)| (start, &file.source));
        self.visited.insert(id, None);
        let position = self.add(id, origin, Span::new(start, start + source.text().len()));
        self.visited.insert(id, Some(position));
        position
    }

    fn library(&mut self, library: &'static Library) -> usize {
        if let Some(&position) = self.libraries.get(library.name) {
            return position;
        }
        self.text.push('\n');
        let start = self.text.len();
        self.text.push_str(library.text);
        let span = Span::new(start, self.text.len());
        let position = self.add(FileId::Own, Origin::Library(library), span);
        self.libraries.insert(library.name, position);
        position
    }

    fn add(&mut self, id: FileId, origin: Origin, span: Span) -> usize {
        let written = syntax::imports(&self.text[..span.end()], span.start());
        if let Some(excess) = written.get(limits::IMPORTS) {
            self.module.report([], excess.span, TooManyImports);
        }
        let (mut imports, mut imported) = (Vec::new(), Declared::default());
        for import in written.iter().take(limits::IMPORTS) {
            match self.follow(id, origin, import) {
                Ok(position) => {
                    imports.push((position, import.span));
                    imported.extend(&self.files[position].parsed.declared);
                }
                Err(error) => self.module.report([], import.span, error),
            }
        }
        let lacks_an_import = imports.len() < written.len()
            || imports.iter().any(|&(at, _)| self.files[at].header.lacks_an_import);
        let header = ResolvedFile { origin, span, lacks_an_import, index: Map::default() };
        let parsed = parse_from(&self.text[..span.end()], span.start(), imported);
        self.files.push(LoadedFile { header, parsed, imports });
        self.files.len() - 1
    }

    fn follow(
        &mut self,
        importer: FileId,
        origin: Origin,
        import: &Import,
    ) -> Result<usize, Error> {
        let path = match &import.kind {
            ImportKind::Library(name) => {
                let library = Library::named(name).ok_or_else(|| NoSuchLibrary(name.clone()))?;
                return Ok(self.library(library));
            }
            ImportKind::File(path) => path,
        };
        let target = self.source.imports.target(importer, path);
        let target = target.map_err(|reason| UnreadableImport { path: path.clone(), reason })?;
        let by = origin.own_import().unwrap_or(import.span);
        match self.visited.get(&target) {
            Some(position) => position.ok_or_else(|| CircularImport(path.clone())),
            None => Ok(self.user_file(target, Origin::Imported { by })),
        }
    }
}
