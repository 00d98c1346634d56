//! The modules that `import numbers` and `import arrays` bring. They are written in hoarex.

use crate::trusted::logic::Name;

pub struct Library {
    pub name: &'static str,
    pub text: &'static str,
}

pub static NUMBERS: Library = Library { name: "numbers", text: include_str!("numbers.hoare") };
pub static ARRAYS: Library = Library { name: "arrays", text: include_str!("arrays.hoare") };
pub static ALL: [&Library; 2] = [&NUMBERS, &ARRAYS];

impl Library {
    pub fn named(name: &str) -> Option<&'static Library> {
        ALL.into_iter().find(|library| library.name == name)
    }

    /// The module that has a `fun` or a `pred` of this name.
    pub fn declaring(name: &str) -> Option<&'static Library> {
        let heads = [format!("\nfun {name}("), format!("\npred {name}(")];
        ALL.into_iter().find(|library| heads.iter().any(|head| library.text.contains(head)))
    }

    /// The name that terms use for one of its functions. No file can write or hide this name.
    pub fn function(&self, name: &str) -> Name {
        format!("{}.{name}", self.name).into()
    }
}

/// The function behind `^`. Its module is loaded for every text with that sign.
pub fn pow() -> Name {
    NUMBERS.function("pow")
}

/// The name that a function is declared with.
pub fn declared_name(function: &str) -> &str {
    function.split_once('.').map_or(function, |(_, name)| name)
}
