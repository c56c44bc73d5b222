"""Plug-in files, and the version of a piece of code: a digest that changes when its behaviour can."""

import ast
import hashlib
import importlib.util
import json
import sys
import traceback
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from cssbench.errors import InputError

_PACKAGE = Path(__file__).parent.parent
_PLUGIN = "cssbench_plugin_"


def digest(*parts: Any) -> str:
    """A name for any JSON-like data."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=repr).encode()).hexdigest()[:32]


@cache
def load_plugin(path: Path) -> None:
    """Import a Python file, whose decorators register its functions. It may import its neighbours."""
    spec = importlib.util.spec_from_file_location(_PLUGIN + digest(str(path)), path)
    if spec is None or not path.is_file():
        raise InputError(f"there is no Python file {path}")
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    sys.path.append(str(path.parent))
    try:
        # Cached bytecode would hide an edit made within the same second.
        exec(compile(path.read_bytes(), str(path), "exec", dont_inherit=True), module.__dict__)
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        where = f", line {lines[-1]}" if lines else ""
        raise InputError(f"the plug-in {path.name}{where} did not load: {type(error).__name__}: {error}") from None


def code_version(modules: Iterable[str]) -> str:
    """A digest of these modules and all that they import from their own package or folder.

    Comments, docstrings and layout do not count. A plug-in may call any of our methods, so they all count for it.
    """
    return _code_version(frozenset(modules))


@cache
def _code_version(modules: frozenset[str]) -> str:
    files = {_PACKAGE / "runner" / "tasks.py", _PACKAGE / "runner" / "trials.py"}
    if any(not name.startswith("cssbench.") for name in modules):
        modules |= {"cssbench.selection"}
    for name in modules:
        path = Path(importlib.import_module(name).__file__ or "")
        top = path if name.startswith(_PLUGIN) else Path(sys.modules[name.partition(".")[0]].__file__ or path)
        is_package = top.name == "__init__.py"
        # A lone installed module has all other packages for neighbours.
        root = top.parent.parent if is_package else top.parent
        _collect(path, root, "" if name.startswith(_PLUGIN) else name.partition(".")[0], files)
    return digest(sorted(_parsed(path)[0] for path in files))


def _collect(path: Path, root: Path, package: str, files: set[Path]) -> None:
    if path in files:
        return
    files.add(path)
    for level, name in _parsed(path)[1]:
        if level or not package or name.partition(".")[0] == package:
            stem = (path.parents[level - 1] if level else root).joinpath(*name.split("."))
            for file in (stem.with_suffix(".py"), stem / "__init__.py"):
                if file.is_file() and file != _PACKAGE / "__init__.py":
                    _collect(file, root, package, files)


@cache
def _parsed(path: Path) -> tuple[str, list[tuple[int, str]]]:
    """The digest of a source file, and the level and name of everything that it imports."""
    if path.suffix != ".py":
        return hashlib.sha256(path.read_bytes()).hexdigest(), []
    tree = ast.parse(path.read_bytes())
    imports: list[tuple[int, str]] = []
    for node in ast.walk(tree):
        imports.extend(_imported(node))
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node, False):
            node.body = node.body[1:]
    return digest(ast.unparse(tree)), imports


def _imported(node: ast.AST) -> Iterator[tuple[int, str]]:
    if isinstance(node, ast.Import):
        yield from ((0, alias.name) for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        if node.module:
            yield node.level, node.module
        yield from ((node.level, f"{node.module or ''}.{alias.name}".lstrip(".")) for alias in node.names)
