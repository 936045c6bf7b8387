//! Holds the source to the layout of `docs/architecture.md`: imports go one way, and the kernel has no files and no clock.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Each may import only from those before it.
const ORDER: &str = "system number formula kernel palette viewport scene interchange shade render find overlay output cluster video explore api cli";

/// The names from the crate's root on.
type ModulePath = Vec<String>;

/// The code of every module that is not for tests, without its comments.
struct Source(BTreeMap<ModulePath, String>);

impl Source {
    fn read() -> Self {
        let mut source = Self(BTreeMap::new());
        source.add(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
        source
    }

    fn add(&mut self, folder: &Path, module: &[String]) {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
            if ["tests", "testing", "lib", "main"].contains(&name.as_str()) {
                continue;
            }
            let inner = if name == "mod" { module.to_vec() } else { [module, &[name]].concat() };
            if path.is_dir() {
                self.add(&path, &inner);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let text = fs::read_to_string(path).unwrap();
                let lines = text.lines().take_while(|line| *line != "mod tests {");
                let code: Vec<_> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
                self.0.insert(inner, code.join("\n"));
            }
        }
    }

    /// The module that defines what `path` names in `module`. It is followed through that module's own imports.
    fn definer(&self, module: &[String], path: &[String]) -> ModulePath {
        let mut found = module.to_vec();
        for name in path {
            match name.as_str() {
                "crate" => found.clear(),
                "super" => _ = found.pop(),
                "self" => {}
                _ if self.0.contains_key(&[&found[..], std::slice::from_ref(name)].concat()) => {
                    found.push(name.clone())
                }
                _ => {
                    let imports = self.0.get(&found).map_or(vec![], |code| paths_in(code));
                    let import = imports.iter().find(|import| import.last() == Some(name) && found != module);
                    return import.map_or(found.clone(), |import| self.definer(&found, import));
                }
            }
        }
        found
    }

    /// For each file and folder, those beside it that it imports from.
    fn imports_among_siblings(&self) -> BTreeMap<ModulePath, BTreeSet<ModulePath>> {
        let mut imports = BTreeMap::<_, BTreeSet<_>>::new();
        for (module, code) in &self.0 {
            for definer in paths_in(code).iter().map(|path| self.definer(module, path)) {
                if let Some(parting) = module.iter().zip(&definer).position(|(one, other)| one != other) {
                    imports.entry(module[..=parting].to_vec()).or_default().insert(definer[..=parting].to_vec());
                }
            }
        }
        imports
    }
}

/// Every path of `code` that starts within the crate. `a::{b, c}` is two.
fn paths_in(code: &str) -> Vec<ModulePath> {
    let is_of_a_name = |letter: char| letter.is_alphanumeric() || letter == '_';
    let names = |path: &str| path.split("::").map(|name| name.trim().to_owned()).collect::<Vec<_>>();
    let mut paths = vec![];
    for (start, _) in ["crate::", "super::", "self::"].into_iter().flat_map(|first| code.match_indices(first)) {
        if code[..start].ends_with(|letter| is_of_a_name(letter) || letter == ':') || code[..start].ends_with("(in ") {
            continue;
        }
        let rest = &code[start..];
        let (path, after) =
            rest.split_at(rest.find(|letter| !is_of_a_name(letter) && letter != ':').unwrap_or(rest.len()));
        match after.strip_prefix('{').and_then(|list| list.split_once('}')) {
            Some((list, _)) => paths.extend(list.split(',').map(|item| names(&format!("{path}{item}")))),
            None => paths.push(names(path)),
        }
    }
    paths
}

#[test]
fn a_top_level_module_imports_only_from_those_before_it() {
    let rank = |module: &ModulePath| {
        ORDER
            .split(' ')
            .position(|name| name == module[0])
            .unwrap_or_else(|| panic!("{module:?} has no place in the order"))
    };
    let imports = Source::read().imports_among_siblings();
    assert!(imports[&vec!["render".to_owned()]].contains(&vec!["kernel".to_owned()]));
    for (module, imported) in imports.iter().filter(|(module, _)| module.len() == 1) {
        for imported in imported {
            assert!(rank(imported) < rank(module), "{module:?} imports from {imported:?}");
        }
    }
}

#[test]
fn no_files_import_one_another_in_a_circle() {
    let mut imports = Source::read().imports_among_siblings();
    assert!(imports.len() > 100);
    // What imports from none that are left is in no circle.
    while let Some(free) =
        imports.keys().find(|module| imports[*module].iter().all(|other| !imports.contains_key(other)))
    {
        imports.remove(&free.clone());
    }
    assert!(imports.is_empty(), "these are in a circle, or import from one: {:?}", imports.keys());
}

#[test]
fn the_kernel_has_no_files_and_no_clock_and_asks_for_its_family_once() {
    let source = Source::read();
    let kernel = || source.0.iter().filter(|(module, _)| module[0] == "kernel");
    for (module, code) in kernel() {
        for word in ["std::fs", "std::path", "std::time", "std::env", "system::cache"] {
            assert!(!code.contains(word), "{module:?} uses {word}");
        }
    }
    assert_eq!(kernel().map(|(_, code)| code.matches("is_quadratic").count()).sum::<usize>(), 1);
}

/// A public type may have the name of the one that it wraps, and a type that one file keeps to itself may have any.
#[test]
fn no_two_types_that_files_share_have_one_name() {
    let source = Source::read();
    let mut definers = BTreeMap::new();
    for (module, code) in &source.0 {
        for definition in code.lines().filter_map(|line| Some(line.strip_prefix("pub(")?.split_once(") ")?.1)) {
            let mut words = definition.split(|letter: char| !letter.is_alphanumeric());
            if let (Some("struct" | "enum" | "trait" | "type"), Some(name)) = (words.next(), words.next()) {
                let other = definers.insert(name, module);
                assert!(other.is_none(), "{name} is defined in {module:?} and in {other:?}");
            }
        }
    }
    assert!(definers.len() > 400);
}
