//! Follows paths to the files that define them, and finds circles among those.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::modules::{Modules, Path, child};

/// For each part of the code, the parts that it imports, each with an example.
pub type Graph = BTreeMap<String, BTreeMap<String, String>>;

/// What a path leads to: a module, or an item that is defined in it.
struct Target {
    module: Path,
    is_item: bool,
}

impl Modules {
    /// Follows a path that is written in a module. It leads nowhere if it is another crate's.
    fn resolve(&self, from: &Path, path: &[String], open: &mut Vec<Path>) -> Vec<Target> {
        let mut targets = vec![Target {
            module: from.clone(),
            is_item: false,
        }];
        for name in path {
            let mut next = Vec::new();
            for mut target in targets {
                match name.as_str() {
                    "crate" => target.module.truncate(1),
                    "super" => target.module.truncate(target.module.len() - 1),
                    "self" => {}
                    _ if target.is_item => {}
                    _ => {
                        next.extend(self.look_up(&target.module, name, open));
                        continue;
                    }
                }
                next.push(target);
            }
            targets = next;
        }
        targets
    }

    /// What a name means in a module. `open` holds the look-ups that wait for this one.
    fn look_up(&self, path: &Path, name: &str, open: &mut Vec<Path>) -> Vec<Target> {
        let module = &self.0[path];
        let full_name = child(path, name);
        let mut found = Vec::new();
        if self.0.contains_key(&full_name) {
            found.push(Target {
                module: full_name.clone(),
                is_item: false,
            });
        }
        if open.contains(&full_name) {
            return found;
        }
        open.push(full_name);
        for used in module.uses.iter().filter(|used| used.name == name) {
            found.extend(self.resolve(path, &used.path, open));
        }
        if found.is_empty() && module.defines.contains(name) {
            found.push(Target {
                module: path.clone(),
                is_item: true,
            });
        }
        if found.is_empty() {
            for glob in module.uses.iter().filter(|used| used.name == "*") {
                let targets = self.resolve(path, &glob.path, open);
                for target in targets.iter().filter(|target| !target.is_item) {
                    found.extend(self.look_up(&target.module, name, open));
                }
            }
        }
        open.pop();
        found
    }

    /// The imports between the parts that `part_of` sorts files into.
    pub fn graph(&self, part_of: fn(&str) -> Option<&str>) -> Graph {
        let mut graph = Graph::new();
        for (path, module) in &self.0 {
            for mention in &module.mentions {
                for target in self.resolve(path, mention, &mut Vec::new()) {
                    // A lone name is never a module, though it may be spelled like one.
                    if (target.is_item || mention.len() > 1)
                        && let Some(from) = part_of(&module.file)
                        && let Some(to) = part_of(&self.0[&target.module].file)
                        && from != to
                    {
                        let example = format!("{} has {}", module.file, mention.join("::"));
                        let imports = graph.entry(from.to_owned()).or_default();
                        imports.entry(to.to_owned()).or_insert(example);
                    }
                }
            }
        }
        graph
    }
}

/// The shortest circle through each part, once each. A circle ends where it starts.
pub fn circles(graph: &Graph) -> BTreeSet<Vec<&str>> {
    let mut circles = BTreeSet::new();
    for start in graph.keys() {
        let mut seen = BTreeSet::new();
        let mut routes = VecDeque::from([vec![start.as_str()]]);
        while let Some(mut route) = routes.pop_front() {
            let Some(imports) = graph.get(route[route.len() - 1]) else {
                continue;
            };
            if imports.contains_key(start) {
                let first = (0..route.len()).min_by_key(|at| route[*at]).unwrap();
                route.rotate_left(first);
                route.push(route[0]);
                circles.insert(route);
                break;
            }
            for next in imports.keys().filter(|next| seen.insert(*next)) {
                routes.push_back([route.as_slice(), &[next.as_str()]].concat());
            }
        }
    }
    circles
}
