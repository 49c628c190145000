"""The shape of the source."""

import ast
import re
from graphlib import TopologicalSorter

import pytest
from support.places import ROOT

PACKAGE = ROOT / "exactlu"
SOURCES = {path.relative_to(PACKAGE).with_suffix("").parts: path for path in PACKAGE.rglob("*.py")}
TREES = {module: ast.parse(path.read_text("utf-8")) for module, path in sorted(SOURCES.items())}
LAYERS = """version errors runtime syntax domains symbolic inference core kernels routing render
    formats matrix systems factor existence parametric derivations commands cli __init__ __main__""".split()


def imported(module):
    """Wherever the import stands: in a function too, or for type checking alone."""
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.ImportFrom) and node.level:
            source = (*module[: -node.level], *filter(None, (node.module or "").split(".")))
            yield from (source if source in TREES else (*source, x.name) for x in node.names)


def nodes(kind, modules=TREES):
    return [(m, node) for m in modules for node in ast.walk(TREES[m]) if isinstance(node, kind)]


@pytest.mark.parametrize("module", TREES, ids="/".join)
def test_imports_point_down_and_text_is_never_run(module):
    for other in imported(module):
        assert LAYERS.index(other[0]) <= LAYERS.index(module[0])
        if (module[0], other[0]) == ("core", "domains"):
            assert other[1] in ("domain", "interfaces", "ring")
    for _, node in nodes(ast.Call, [module]):
        name = ast.unparse(node.func).rpartition(".")[2]
        assert name not in ("eval", "exec", "parse_expr")
        assert name != "sympify" or [key.arg for key in node.keywords] == ["strict"]


def test_no_files_import_each_other_in_a_circle():
    order = TopologicalSorter({module: set(imported(module)) for module in TREES}).static_order()
    assert set(order) == set(TREES)


def test_no_package_reaches_into_the_private_members_of_another():
    attributes = [(m, x) for m, x in nodes(ast.Attribute) if re.match("_[a-z]", x.attr)]
    owners = {(m[0], x.name) for m, x in nodes(ast.FunctionDef)}
    owners |= {(m[0], x.attr) for m, x in attributes if ast.unparse(x.value) == "self"}
    ours = {name for _, name in owners}
    assert not {
        (m, x.attr) for m, x in attributes if x.attr in ours and (m[0], x.attr) not in owners
    }


def test_only_public_results_use_the_cached_property_that_locks():
    """Nothing inside the package reads those while it holds another lock. The manual needs them."""
    importers = {
        module
        for module, node in nodes(ast.ImportFrom)
        if node.module == "functools" and "cached_property" in {x.name for x in node.names}
    }
    assert importers == {("runtime", "lazy"), ("factor", "result"), ("existence", "verdicts")}


def test_few_signatures_have_any():
    signatures = [
        ast.unparse(node.args) + ast.unparse(node.returns or node.args)
        for _, node in nodes(ast.FunctionDef)
    ]
    assert sum(bool(re.search(r"\bAny\b", x)) for x in signatures) <= len(signatures) / 10
