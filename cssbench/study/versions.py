"""Plug-in files, and the version of a piece of code: a digest that changes when its behaviour can."""

import ast
import hashlib
import importlib.util
import json
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path
from typing import Any

from cssbench.errors import InputError

_PACKAGE = Path(__file__).parent.parent
_PLUGIN = "cssbench_plugin_"

#: The plug-ins that registered a function of another module, such as a closure or a partial, by that module.
_REGISTRARS: dict[str, set[str]] = {}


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
    before, setting = _registered(), sys.dont_write_bytecode
    sys.dont_write_bytecode = True  # cached bytecode would hide an edit made within the same second
    try:
        with redirect_stdout(sys.stderr):
            exec(compile(path.read_bytes(), str(path), "exec", dont_inherit=True), module.__dict__)
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        where = f", line {lines[-1]}" if lines else ""
        raise InputError(f"the plug-in {path.name}{where} did not load: {type(error).__name__}: {error}") from None
    finally:
        sys.dont_write_bytecode = setting
    _require_own_neighbours(path)
    for entry in _registered() - before:
        _REGISTRARS.setdefault(entry.function.__module__, set()).add(spec.name)


def forget_plugins() -> None:
    """Make the next study load its plug-ins, and digest all code, anew."""
    for cached in (load_plugin, _code_version, _parsed):
        cached.cache_clear()
    _REGISTRARS.clear()


def _registered() -> set[Any]:
    from cssbench.matrices import generator
    from cssbench.methods.selectors import selector

    return {*selector.entries.values(), *generator.entries.values()}


def _require_own_neighbours(path: Path) -> None:
    """Refuse a helper that a module of the same name hides: its edits would count, and the other's code would run."""
    for _, name in _parsed(path)[1]:
        own, found = path.with_name(f"{name}.py"), getattr(sys.modules.get(name), "__file__", None)
        if found and own != path and own.is_file() and not own.samefile(found):
            raise InputError(f"the plug-in {path.name} imports {found} in place of {own}; rename one of them")


def code_version(modules: Iterable[str]) -> str:
    """A digest of these modules and all that they import from their own package or folder.

    Comments, docstrings and layout do not count. A plug-in may call any of our methods, so they all count for it.
    """
    return _code_version(frozenset(modules))


@cache
def _code_version(modules: frozenset[str]) -> str:
    files = {_PACKAGE / "study" / "tasks.py", _PACKAGE / "study" / "trials.py"}
    modules = modules.union(*(_REGISTRARS.get(name, ()) for name in modules))
    if any(not name.startswith("cssbench.") for name in modules):
        modules |= {"cssbench.selection", "cssbench.matrices"}
    for name in modules:
        path = Path(importlib.import_module(name).__file__ or "")
        package = name.partition(".")[0]
        root = path.parents[name.count(".") + (path.name == "__init__.py" and not name.startswith(_PLUGIN))]
        # The neighbours of an installed package are other people's code.
        installed = package == "cssbench" or package in sys.stdlib_module_names or root.name.endswith("-packages")
        _collect(path, root, package if installed else "", files)
    return digest(sorted(_parsed(path)[0] for path in files))


def _collect(path: Path, root: Path, package: str, files: set[Path]) -> None:
    if path in files:
        return
    files.add(path)
    found = []
    if not path.is_relative_to(_PACKAGE):  # ours only gather names, but a user's packages may hold any code
        found += [root / folder / "__init__.py" for folder in path.relative_to(root).parents[:-1]]
    for level, name in _parsed(path)[1]:
        if level <= len(path.relative_to(root).parts) and (level or not package or name.partition(".")[0] == package):
            stem = (path.parents[level - 1] if level else root).joinpath(*name.split("."))
            found += [stem.with_suffix(".py"), stem / "__init__.py"]
    for file in found:
        if file.is_file() and file != _PACKAGE / "__init__.py":
            _collect(file, root, package, files)


@cache
def _parsed(path: Path) -> tuple[str, list[tuple[int, str]]]:
    """The digest of a source file, and the level and name of everything that it imports."""
    try:
        tree = ast.parse(path.read_bytes())
    except (SyntaxError, ValueError):  # compiled, or so broken that importing it will say so
        return hashlib.sha256(path.read_bytes()).hexdigest(), []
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
