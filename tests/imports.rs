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
            for rest in product.split("crate::").skip(1) {
                let imported = rest.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap();
                assert!(modules[..place].iter().all(|above| name(above) != imported), "{path} imports {imported}");
            }
        }
    }
}
