"""Finding the strings of a program that are only ever said to a person, and so cannot alter a number.

A string is followed through formatting, variables, arguments and returned values. It is wording if every way ends in
an exception, a warning, a log, ``print`` or a reader's note. A string that cannot be followed counts as behaviour.
"""

import ast
import builtins
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from cssbench.study.syntax import Code, Function, is_text, name_of, tree_digest

#: Expressions and functions that make a value of their parts, and do nothing else with them.
_JOINING = ast.JoinedStr | ast.FormattedValue | ast.BinOp | ast.BoolOp | ast.Tuple | ast.List | ast.Dict | ast.Starred
_FORMATTING = {"str", "repr", "format", "join", "type", "dedent"}

_EXCEPTIONS = ("Error", "Exception", "Warning")
_LOGGERS = {"log", "logger", "logging"}
_LEVELS = {"debug", "info", "warning", "error", "exception", "critical"}


def behaviour(program: Sequence[Code]) -> list[str]:
    """The digests of a program's files, in which the wording of messages has no part."""
    flow = _Flow(program)
    return sorted(tree_digest(code, frozenset(filter(flow.is_said, _strings(code)))) for code in program)


def _strings(code: Code) -> Iterator[ast.AST]:
    for node in code.every(ast.Constant, ast.JoinedStr):
        if (is_text(node) or isinstance(node, ast.JoinedStr)) and not isinstance(code.parents[node], ast.JoinedStr):
            yield node


class _Flow:
    """Where values go. Functions and globals are matched by name, and all that share a name must agree."""

    def __init__(self, program: Sequence[Code]) -> None:
        self.program = program
        self.parents: dict[ast.AST, Any] = {}
        self.definitions: dict[str, list[Any]] = defaultdict(list)
        for code in program:
            self.parents |= code.parents
            for node in code.every(ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef):
                self.definitions[node.name].append(node)
        self.shared = {name for node in self._every(ast.Global, ast.Nonlocal) for name in node.names}
        self.renamed = {alias.name for alias in self._every(ast.alias) if alias.asname}
        self.known: dict[ast.AST, bool] = {}
        # A program that looks into an exception or a warning may act on its text.
        self.examined: set[str] = set()
        self.examines_warnings = any(map(_examines_warnings, self._every(ast.Call)))
        self.examined = {name for handler in self._every(ast.ExceptHandler) for name in self._examined(handler)}
        self.known.clear()  # it was filled as if no exception were examined

    def is_said(self, node: ast.AST) -> bool:
        """Whether the value of an expression ends in messages, and nowhere else."""
        if node not in self.known:
            self.known[node] = False  # for a value that comes round to itself
            self.known[node] = self._follow(node, self.parents[node])
        return self.known[node]

    def _follow(self, node: ast.AST, parent: ast.AST) -> bool:
        match parent:
            case ast.Raise():
                return node is parent.cause or not isinstance(node, ast.Call) or self._unread(name_of(node.func))
            case ast.Assert():
                return node is parent.msg and self._unread("AssertionError")
            case ast.Call() if node is not parent.func:
                return self._argument(parent, parent.args.index(node))  # type: ignore[arg-type]
            case ast.keyword(arg=str(name)) if isinstance(call := self.parents[parent], ast.Call):
                return self._argument(call, name)
            case ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)):
                return self._variable(name, self._scope(parent))
            case ast.AugAssign(target=ast.Name(id=name)) if not isinstance(node, ast.List | ast.Tuple | ast.Dict):
                return self._variable(name, self._scope(parent))
            case ast.arguments():
                named = [*zip([*parent.posonlyargs, *parent.args][::-1], parent.defaults[::-1], strict=False)]
                named += zip(parent.kwonlyargs, parent.kw_defaults, strict=True)  # type: ignore[arg-type]
                return self._parameter(self.parents[parent], next(a.arg for a, default in named if default is node))
            case ast.Return():
                return self._result(self._scope(parent))
            case ast.IfExp() if node is parent.test:
                return False
            case ast.IfExp() | ast.Attribute() | ast.Call():
                return self.is_said(parent)
            case ast.Subscript():
                return node is parent.value and self.is_said(parent)
        return isinstance(parent, _JOINING) and self.is_said(parent)

    def _argument(self, call: ast.Call, place: int | str) -> bool:
        name, owner, parent = name_of(call.func), name_of(getattr(call.func, "value", None)), self.parents[call]
        if name == "noting" or (place in ("citation", "guarantee") and call in getattr(parent, "decorator_list", ())):
            return True
        if place == "notes" and name in ("replace", "Reading"):
            return True
        if name in self.definitions and (isinstance(call.func, ast.Name) or owner == "self"):
            functions = [node for node in self.definitions[name] if isinstance(node, Function)]
            if isinstance(place, int) and any(isinstance(before, ast.Starred) for before in call.args[: place + 1]):
                return False
            if functions:
                place = place + (owner == "self") if isinstance(place, int) else place
                return all(self._parameter(function, place) for function in functions)
        if name == "warn" and owner in ("", "warnings"):
            return place in (0, "message") and not self.examines_warnings
        if name == "print":
            return all(name_of(word.value) in ("stdout", "stderr") for word in call.keywords if word.arg == "file")
        if name in _LEVELS and owner.strip("_").lower() in _LOGGERS:
            return True
        if isinstance(parent, ast.Raise) or any(kind.endswith(_EXCEPTIONS) for kind in self._ancestors(name)):
            return self._unread(name) and (isinstance(parent, ast.Return) or self.is_said(call))
        return (name in _FORMATTING or (name, place) == ("getattr", 0)) and self.is_said(call)

    def _parameter(self, function: Any, place: int | str) -> bool:
        if any(name_of(d) not in ("contextmanager", "cache") for d in getattr(function, "decorator_list", ())):
            return False
        if isinstance(place, int):
            parameters = [*function.args.posonlyargs, *function.args.args, *filter(None, [function.args.vararg])]
            place = parameters[min(place, len(parameters) - 1)].arg if parameters else ""
        return self._variable(place, function)

    def _variable(self, name: str, scope: ast.AST) -> bool:
        if isinstance(scope, ast.ClassDef):  # its fields can be read without their names
            return False
        if isinstance(scope, ast.Module) or name in self.shared:
            return name not in self.renamed and self._all_said(self._reads(name))
        return self._all_said(n for n in self._reads(name) if isinstance(n, ast.Name) and scope in self._around(n))

    def _result(self, function: Any) -> bool:
        uses = self._reads(function.name)
        if function.decorator_list or function.name in self.renamed:
            return False
        return all(getattr(self.parents[use], "func", None) is use for use in uses) and self._all_said(uses)

    def _all_said(self, nodes: Iterable[ast.AST]) -> bool:
        nodes = list(nodes)
        return bool(nodes) and all(map(self.is_said, nodes))

    def _examined(self, handler: ast.ExceptHandler) -> list[str]:
        """The classes that a handler catches, if it does more with the exception than pass on its text."""
        if all(self.is_said(use) for use in self._reads(handler.name or "") if handler in self._around(use)):
            return []
        return [name_of(kind) or "BaseException" for kind in getattr(handler.type, "elts", [handler.type])]

    def _unread(self, exception: str) -> bool:
        """Whether no handler that may catch this class looks into it. One of unknown descent may have any base."""
        ancestors = self._ancestors(exception)
        return self.examined.isdisjoint(ancestors if "BaseException" in ancestors else {*ancestors, *vars(builtins)})

    def _ancestors(self, name: str) -> set[str]:
        """A class and its bases, as far as the program and the built-in exceptions tell."""
        found = [name]
        for own in found:
            bases = [name_of(base) for node in self.definitions.get(own, ()) for base in getattr(node, "bases", ())]
            bases += [base.__name__ for base in getattr(getattr(builtins, own, None), "__mro__", ())]
            found += set(bases).difference(found)
        return set(found)

    def _every(self, *kinds: type) -> list[Any]:
        return [node for code in self.program for node in code.every(*kinds)]

    def _reads(self, name: str) -> list[ast.AST]:
        return [node for code in self.program for node in code.reads.get(name, ())]

    def _around(self, node: ast.AST) -> Iterator[ast.AST]:
        while node in self.parents:
            yield (node := self.parents[node])

    def _scope(self, node: ast.AST) -> ast.AST:
        return next(outer for outer in self._around(node) if isinstance(outer, Function | ast.ClassDef | ast.Module))


def _examines_warnings(call: ast.Call) -> bool:
    """Whether a call records warnings, or turns those with a certain text into exceptions."""
    name, keywords = name_of(call.func), {word.arg for word in call.keywords}
    if name == "filterwarnings" and (len(call.args) > 1 or "message" in keywords):
        return not call.args or getattr(call.args[0], "value", None) != "ignore"
    return name == "catch_warnings" and "record" in keywords
