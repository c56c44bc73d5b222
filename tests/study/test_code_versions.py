"""What a cell's key takes from the code: everything that can alter a number, and nothing else."""

import ast
import os
import subprocess
import sys
from pathlib import Path

import pytest

from cssbench.study.syntax import Code
from cssbench.study.wording import behaviour

# A | separates the files of a program, and WORD is the word that changes.
SAID = [
    "raise ValueError('WORD')",
    "raise Failure(f'{x!r} is WORD, not {y:.2f}') from None",
    "raise ValueError('a %s WORD' % x + 'WORD {}'.format(y))",
    "assert x, 'WORD'",
    "warnings.warn(RankWarning(f'WORD {x}'), stacklevel=2)",
    "warnings.filterwarnings('ignore', message='a')\nwarnings.warn(message='WORD')",
    "print('WORD', file=sys.stderr)\nlogger.info('WORD %s', x)",
    "def f(x):\n m = 'WORD' if x else 'b'\n m += f' WORD {x}'\n raise ValueError(m)",
    "def f(x):\n raise ValueError(', '.join(['WORD', x]))",
    "def bad(x):\n return ValueError(f'WORD {x}')",
    "def why(x):\n return f'WORD {x}'\nwarnings.warn(why(1))",
    "def need(x, what='WORD'):\n if x: raise ValueError(f'{what}!')|need(1, 'WORD')\nneed(2, what='WORD')",
    "HINT = 'WORD'|raise ValueError(helper.HINT)",
    "try: raise ValueError('WORD')\nexcept ValueError as e: raise KeyError(f'a: {e}') from e",
    "try: raise ValueError('WORD')\nexcept OSError as e: x = e.errno",
    "@selector(citation='WORD')\ndef f(A, k): pass",
]
USED = [
    "x = norm(A, 'WORD')",
    "if x == 'WORD': raise ValueError('a')",
    "assert x == 'WORD', 'a'",
    "def f():\n m = 'WORD'\n print(m)\n return len(m)",
    "def f():\n m = 'WORD'\n print(m)\n return lambda: m",
    "def f():\n global m\n m = 'WORD'\n print(m)\ndef g(): return m",
    "def need(how):\n print(how)\n return norm(A, how)|need('WORD')",
    "def need(a, b):\n print(b)\n return a\nneed(*x, 'WORD')",
    "def why(): return 'WORD'\nprint(why())\nx = why()",
    "HINT = 'WORD'\nprint(HINT)|from helper import HINT as H\nx = H",
    "class C:\n mode = 'WORD'\n print(mode)",
    "warnings.warn(f'{draw(rng, \"WORD\")}')",
    "warnings.warn(f'{rng.WORD()}')",
    "print(getattr(rng, 'WORD')())",
    "print('WORD', file=buffer)",
    "warnings.warn('a', WORD)",
    "raise WORD('a')",
    "raise KeyError('WORD')|try: f()\nexcept LookupError as e: x = 'a' in str(e)",
    "class Stop(ValueError): pass\ntry: raise Stop('WORD')\nexcept (OSError, ValueError) as e: x = e.args",
    "try: raise LinAlgError('WORD')\nexcept ValueError as e: x = e.args",
    "warnings.filterwarnings('error', 'a')\nwarnings.warn('WORD')",
    "with warnings.catch_warnings(record=True) as w: warnings.warn('WORD')",
    "x = f'{y:WORD}'",
]


def version(*sources):
    return behaviour([Code(source.encode()) for source in sources])


@pytest.mark.parametrize("program", SAID + USED)
def test_a_word_counts_unless_it_is_only_said(program):
    compile(program.replace("|", "\n"), "program", "exec")
    one, other = (version(*program.replace("WORD", word).split("|")) for word in ("one", "other"))
    assert (one == other) == (program in SAID)


def test_a_message_may_gain_a_field_and_constants_of_equal_value_differ():
    assert version("raise ValueError('too big')") == version("raise ValueError(f'{k} is over {A.shape[1]}')")
    assert len({version(f"x = {value}")[0] for value in ("1", "1.0", "True", "'1'", "b'1'", "0", "None", "''")}) == 8


def test_our_own_messages_are_all_wording(root):
    folders = ("linalg", "methods", "metrics", "matrices", "data", "search", "passes", "selection")
    paths = [root / "cssbench/errors.py", root / "cssbench/registry.py"]
    paths += [path for folder in folders for path in (root / "cssbench" / folder).rglob("*.py")]
    trees = [ast.parse(path.read_bytes()) for path in paths]
    before, changed = version(*map(ast.unparse, trees)), 0
    for call in (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call)):
        if getattr(call.func, "id", "") in ("InputError", "RankWarning", "require_memory"):
            for part in getattr(call.args[-1], "values", call.args[-1:]):
                if isinstance(part, ast.Constant):
                    part.value, changed = part.value + " indeed", changed + 1
    assert changed > 100
    assert version(*map(ast.unparse, trees)) == before


SAMPLE = """
class C:
    def f(self, x, *, y=u'é\U0001fae8'):
        return f"{x['a']!r:>{y}} {y=} {x:{y}}{x:} {x:.{y}f}" 'b' f'{{' "" f'''{"c"}''', f"", f"d", (lambda: 0)
"""
DIGESTS = """
import pathlib, sys, types
root = pathlib.Path(sys.argv[1])
sys.modules["cssbench"] = package = types.ModuleType("cssbench")  # its own imports need more than the standard library
package.__path__ = [str(root)]
from cssbench.study.syntax import Code
from cssbench.study.wording import behaviour
print(behaviour([Code(sys.stdin.buffer.read()), *(Code(path.read_bytes()) for path in root.rglob("*.py"))]))
"""


@pytest.mark.parametrize("minor", [minor for minor in (11, 12, 13, 14) if minor != sys.version_info.minor])
def test_every_python_gives_the_same_version(root, minor):
    def digests(python):
        command = [python, "-I", "-S", "-B", "-c", DIGESTS, root / "cssbench"]
        return subprocess.run(command, input=SAMPLE.encode(), capture_output=True, check=True).stdout

    folders = [*Path.home().glob(".pyenv/versions/*/bin"), *map(Path, os.get_exec_path())]
    found = [path for folder in folders for path in folder.glob(f"python3.{minor}") if folder.name != "shims"]
    if not found:
        pytest.skip(f"Python 3.{minor} is not installed")
    compile(SAMPLE, "sample", "exec")
    assert digests(found[0]) == digests(sys.executable)
