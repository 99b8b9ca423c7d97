"""Joins the page, the compiled program and the examples into one HTML file.

Usage: assemble.py PROGRAM_STEM LIBRARY_SOURCES OUTPUT
"""

import base64
import gzip
import json
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

HERE = Path(__file__).resolve().parent
PAGE = HERE.parent / "page"
CASES = HERE.parents[2] / "cases"
HEADER_PACKAGES = [
    "libfmt-dev",
    "libeigen3-dev",
    "libtomlplusplus-dev",
    "libfast-float-dev",
    "nlohmann-json3-dev",
    "libhwy-dev",
]


def bundled(source: Path) -> str:
    return subprocess.run(
        ["esbuild", source, "--bundle", "--minify"], check=True, stdout=subprocess.PIPE
    ).stdout.decode()


def encoded(data: bytes) -> str:
    return base64.b64encode(data).decode()


def examples() -> list[dict[str, object]]:
    """Each case with the files that it names in quotes, as `surgeline example` writes them."""
    found: list[dict[str, object]] = []
    for case in sorted(CASES.glob("*.toml")):
        text = case.read_text()
        files = {file.name: encoded(file.read_bytes()) for file in CASES.iterdir() if f'"{file.name}"' in text}
        found.append({"name": case.name, "title": tomllib.loads(text)["title"], "text": text, "files": files})
    return found


def licences(sources: Path) -> str:
    """The notices of the libraries that are compiled in, which must go with every copy."""
    files = {file.parents[1].name: file for file in sorted(sources.glob("*/debian/copyright"))}
    files |= {name: Path("/usr/share/doc", name, "copyright") for name in HEADER_PACKAGES}
    emscripten = Path(shutil.which("em++") or "em++").resolve().parent
    files |= {"Emscripten": emscripten / "LICENSE", "musl": emscripten / "system/lib/libc/musl/COPYRIGHT"}
    return "\n\n".join(f"{name}\n\n{file.read_text()}" for name, file in files.items() if file.exists())


def main(program: str, sources: str, output: str) -> None:
    contents = {
        "program": encoded(gzip.compress(Path(program + ".wasm").read_bytes(), mtime=0)),
        "worker": Path(program + ".js").read_text() + bundled(HERE / "worker.js"),
        "examples": examples(),
        "licences": licences(Path(sources)),
    }
    parts = {
        "style": bundled(PAGE / "style/all.css"),
        "script": bundled(PAGE / "main.js"),
        "contents": json.dumps(contents).replace("<", "\\u003c"),
    }
    page = re.sub(r"@(style|script|contents)@", lambda name: parts[name[1]], (PAGE / "index.html").read_text())
    Path(output).write_text(page)


if __name__ == "__main__":
    main(*sys.argv[1:])
