"""Prints the packages' copyright file: the terms of libqic and of all that is linked into it."""

import json
import os
import subprocess
import sys
from pathlib import Path

NOTICE_NAMES = ("LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "NOTICE", "UNLICENSE")

OWN_TERMS = """\
libqic is under the MIT licence below or, at your choice, the Apache License 2.0.
Wherever this file names that licence, its text is /usr/share/common-licenses/Apache-2.0.
"""

STANDARD_LIBRARY_TERMS = """\
Copyright (c) The Rust Project Contributors

The terms of its parts, and of the crates inside it, are in COPYRIGHT-library.html.gz beside this
file, where the Rust toolchain supplied that, and in the toolchain's source.
"""


def cargo(*arguments: str) -> str:
    return subprocess.check_output(
        [os.environ.get("CARGO", "cargo"), *arguments, "--locked"], text=True
    )


def linked_crates() -> set[tuple[str, str]]:
    """Names and versions. Macros and build scripts run at build time only."""
    tree = cargo("tree", "-p", "qic-capi", "--edges", "normal,no-proc-macro", "--prefix", "none")
    return {(words[0], words[1].removeprefix("v")) for words in map(str.split, tree.splitlines())}


def notices(folder: Path) -> str:
    files = [path for path in folder.iterdir() if path.name.upper().startswith(NOTICE_NAMES)]
    if not files:
        sys.exit(f"error: {folder} has no licence file to put in the package")
    kept = sorted(path for path in files if "APACHE" not in path.name.upper())
    return "\n".join(path.read_text(encoding="utf-8").strip() + "\n" for path in kept)


def section(name: str, licence: str, text: str) -> str:
    return f"{'-' * 80}\n{name}\nLicence: {licence}\n\n{text}"


def main() -> None:
    linked = linked_crates()
    parts = [OWN_TERMS, Path("LICENSE-MIT").read_text(encoding="utf-8")]
    parts.append(section("The Rust standard library", "MIT OR Apache-2.0", STANDARD_LIBRARY_TERMS))
    for crate in json.loads(cargo("metadata", "--format-version", "1"))["packages"]:
        if crate["source"] and (crate["name"], crate["version"]) in linked:
            text = notices(Path(crate["manifest_path"]).parent)
            parts.append(
                section(f"The crate {crate['name']} {crate['version']}", crate["license"], text)
            )
    sys.stdout.buffer.write("\n".join(parts).encode())


if __name__ == "__main__":
    main()
