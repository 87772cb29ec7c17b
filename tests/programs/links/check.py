"""check.py ROOT lists the relative links in Markdown, and the pages named in code, that lead nowhere."""

import os
import re
import sys
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from urllib.parse import unquote

MADE_BY_TOOLS = {".git", "target", "corpus", "artifacts", "__pycache__"}
CODE_BLOCK = re.compile(r"^ *```.*?^ *```", re.MULTILINE | re.DOTALL)
CODE_SPAN = re.compile(r"`[^`\n]*`")
HEADING = re.compile(r"^#+ +(.*)", re.MULTILINE)
RELATIVE_LINK = re.compile(r"\]\((?![a-z]+:)([^)\s]+)")
PAGE_IN_CODE = re.compile(r"\b((?:docs|tests)/[\w/-]+\.md(?:#[\w-]+)?)")


def files(root: Path) -> Iterator[Path]:
    for folder, subfolders, names in os.walk(root):
        subfolders[:] = sorted(set(subfolders) - MADE_BY_TOOLS)
        yield from (Path(folder, name) for name in sorted(names))


def prose(page: Path) -> str:
    """The page with its code blocks blanked, so that lines keep their numbers."""
    return CODE_BLOCK.sub(lambda block: "\n" * block[0].count("\n"), page.read_text("utf-8"))


@cache
def anchors(page: Path) -> set[str]:
    """As GitHub makes them: a heading that comes again gets a number."""
    headings = HEADING.findall(prose(page))
    names = Counter(re.sub(r"[^\w -]", "", text.strip().lower()).replace(" ", "-") for text in headings)
    return {f"{name}-{i}" if i else name for name, count in names.items() for i in range(count)}


def references(file: Path) -> Iterator[tuple[int, str]]:
    """Each with the number of its line."""
    if file.suffix == ".md":
        text, pattern = CODE_SPAN.sub("", prose(file)), RELATIVE_LINK
    else:
        text, pattern = file.read_text("utf-8", errors="replace"), PAGE_IN_CODE
    for match in pattern.finditer(text):
        yield text.count("\n", 0, match.start()) + 1, match[1]


def fault(root: Path, file: Path, reference: str) -> str | None:
    path, _, anchor = unquote(reference).partition("#")
    start = file.parent if file.suffix == ".md" else root
    target = (start / path if path else file).resolve()
    if not target.is_relative_to(root.resolve()):
        return "lies outside the repository"
    if not target.exists():
        return "does not exist"
    if anchor and target.suffix == ".md" and anchor not in anchors(target):
        return "names no heading"
    return None


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    root, checked, broken = Path(sys.argv[1]), 0, 0
    for file in files(root):
        for line, reference in references(file):
            checked += 1
            if cause := fault(root, file, reference):
                broken += 1
                print(f"{file}:{line}: {reference} {cause}", file=sys.stderr)
    print(f"links: {checked} checked, {broken} broken")
    return 0 if checked and not broken else 1


if __name__ == "__main__":
    sys.exit(main())
