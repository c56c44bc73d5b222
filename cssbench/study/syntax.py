"""A source file as a syntax tree, and a digest of it that is the same in every version of Python."""

import ast
import hashlib
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import Any

Function = ast.FunctionDef | ast.AsyncFunctionDef
_DOCUMENTED, _NAMED = ast.Module | ast.ClassDef | Function, ast.Name | ast.Attribute


class Code:
    """A parsed file without its docstrings, indexed. One that cannot be parsed is known by its bytes."""

    def __init__(self, source: bytes) -> None:
        try:
            self.tree = ast.parse(source)
        except (SyntaxError, ValueError):  # compiled, or so broken that importing it will say so
            self.tree = ast.parse(repr(hashlib.sha256(source).digest()))
        self.parents: dict[ast.AST, ast.AST] = {}
        self._kinds: dict[type, list[Any]] = defaultdict(list)
        #: Where each name is read, as a variable or as an attribute.
        self.reads: dict[str, list[ast.AST]] = defaultdict(list)
        nodes: list[ast.AST] = [self.tree]
        for node in nodes:
            if isinstance(node, _DOCUMENTED) and ast.get_docstring(node, False) is not None:
                node.body = node.body[1:]
            elif isinstance(node, _NAMED) and isinstance(node.ctx, ast.Load):
                self.reads[name_of(node)].append(node)
            self._kinds[type(node)].append(node)
            for child in ast.iter_child_nodes(node):
                self.parents[child] = node
                nodes.append(child)

    def every(self, *kinds: type) -> list[Any]:
        return [node for kind in kinds for node in self._kinds[kind]]

    def imports(self) -> Iterator[tuple[int, str]]:
        """The level and the name of everything that may be an imported module."""
        for node in self.every(ast.Import):
            yield from ((0, alias.name) for alias in node.names)
        for node in self.every(ast.ImportFrom):
            if node.module:
                yield node.level, node.module
            yield from ((node.level, f"{node.module or ''}.{alias.name}".lstrip(".")) for alias in node.names)


def name_of(node: ast.AST | None) -> str:
    """The last name of ``a`` or ``a.b``; nothing for other expressions."""
    return node.id if isinstance(node, ast.Name) else node.attr if isinstance(node, ast.Attribute) else ""


@lru_cache(maxsize=1024)
def tree_digest(code: Code, wording: frozenset[ast.AST]) -> str:
    """A digest of the tree, without the text of the nodes in ``wording``.

    Python's own renderings will not do: ``ast.unparse`` and ``ast.dump`` both change between versions.
    """

    def plain(node: Any) -> Any:
        if isinstance(node, list):
            return [plain(item) for item in node]
        if not isinstance(node, ast.AST):
            return node
        if node in wording:
            return "message", plain(list(_effects(node, wording)))
        if isinstance(node, ast.JoinedStr) or is_text(node):
            return "text", plain(list(_pieces(node)))
        if isinstance(node, ast.Constant):
            return type(node.value).__name__, hex(node.value) if isinstance(node.value, int) else node.value
        # A field that a later Python adds is empty in code that an earlier one can read.
        fields = [(name, plain(value)) for name, value in ast.iter_fields(node) if value not in (None, [])]
        return type(node).__name__, fields

    return hashlib.sha256(ascii(plain(code.tree)).encode()).hexdigest()


def is_text(node: ast.AST) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def _pieces(node: Any) -> Iterator[Any]:
    """The runs of text and the fields of a string. Parsers differ in where they cut the text."""
    for literal, run in groupby(getattr(node, "values", [node]), is_text):
        parts: list[Any] = list(run)
        yield from filter(None, ["".join(part.value for part in parts)]) if literal else parts


def _effects(node: ast.AST, wording: frozenset[ast.AST]) -> Iterator[ast.AST]:
    """The parts of a message that can do something, such as draw a random number."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Call | ast.NamedExpr | ast.Await | ast.Yield | ast.YieldFrom):
            yield child
        else:
            yield from _effects(child, wording)
