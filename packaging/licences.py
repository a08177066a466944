"""Prints the licences of the crates in the program, for the target that is named."""

import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

NOTICES = ("licen", "copying", "notice", "unlicense")


def cargo(*arguments):
    command = ["cargo", *arguments, "--locked", "--features", "devices"]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


target = sys.argv[1]
tree = cargo("tree", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none")
built = {tuple(line.split()[:2]) for line in tree.splitlines()[1:]}
crates_by_text = defaultdict(list)
print("Murmur is built with these crates, whose sources are on crates.io.\n")
for crate in json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", target))["packages"]:
    if (crate["name"], "v" + crate["version"]) not in built:
        continue
    print(f"{crate['name']} {crate['version']}: {crate['license']}")
    folder = Path(crate["manifest_path"]).parent
    notices = [path for path in folder.iterdir() if path.is_file() and path.name.lower().startswith(NOTICES)]
    # The licences of egui's fonts are beside them.
    for path in sorted([*notices, *folder.glob("fonts/*.txt")]):
        crates_by_text[path.read_text("utf-8", "replace").strip()].append(crate["name"])
for text, crates in crates_by_text.items():
    print(f"\n{'=' * 78}\n{', '.join(crates)}\n\n{text}")
