//! Imports point down the table in `docs/architecture.md`.

use std::path::Path;

fn sources(path: &Path) -> Vec<(String, String)> {
    if path.is_dir() {
        return path.read_dir().unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect();
    }
    let is_product =
        path.extension() == Some("rs".as_ref()) && !path.iter().any(|part| part == "tests" || part == "tests.rs");
    is_product.then(|| (path.display().to_string(), std::fs::read_to_string(path).unwrap())).into_iter().collect()
}

/// `path` is what follows `crate::`: one module, or a list of them in braces.
fn modules_named(path: &str) -> impl Iterator<Item = &str> {
    let list = path.strip_prefix('{').and_then(|list| list.split(';').next());
    let paths = list.map_or(vec![path], |list| list.split(',').map(str::trim_start).collect());
    paths.into_iter().filter_map(|path| path.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next())
}

#[test]
fn no_module_imports_one_that_stands_before_it_in_the_table() {
    let page = std::fs::read_to_string("docs/architecture.md").unwrap();
    let rows = page.lines().skip_while(|line| !line.starts_with("| In `src/`")).skip(2);
    let cells = rows.map_while(|row| row.split('|').nth(1));
    let modules: Vec<&str> = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
    let name = |module: &str| module.trim_end_matches(".rs").trim_end_matches('/').to_owned();
    for entry in Path::new("src").read_dir().unwrap() {
        let entry = name(entry.unwrap().file_name().to_str().unwrap());
        let is_known = modules.iter().any(|module| name(module) == entry);
        assert!(is_known || ["lib", "main", "bin", "testing"].contains(&&*entry), "the table lacks {entry}");
    }
    for (place, module) in modules.iter().enumerate() {
        for (path, text) in sources(&Path::new("src").join(module)) {
            let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            for imported in product.split("crate::").skip(1).flat_map(modules_named) {
                assert!(modules[..place].iter().all(|above| name(above) != imported), "{path} imports {imported}");
            }
        }
    }
}
