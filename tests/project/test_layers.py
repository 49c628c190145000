"""Rules on the structure of the source: layers, imports and private members."""

import ast
import re
from graphlib import TopologicalSorter

import pytest
from support.places import ROOT

PACKAGE = ROOT / "exactlu"
SOURCES = {path.relative_to(PACKAGE).with_suffix("").parts: path for path in PACKAGE.rglob("*.py")}
TREES = {module: ast.parse(path.read_text("utf-8")) for module, path in sorted(SOURCES.items())}
LAYERS = """version errors habits runtime syntax domains symbolic inference core kernels routing render
    formats matrix systems factor existence parametric derivations worksheet commands web cli
    __init__ __main__""".split()
NODES = {module: list(ast.walk(tree)) for module, tree in TREES.items()}


def imported_modules(module):
    """Yield the package's modules that `module` imports, in functions and for typing too."""
    for node in NODES[module]:
        if isinstance(node, ast.ImportFrom) and node.level:
            source = (*module[: -node.level], *filter(None, (node.module or "").split(".")))
            for alias in node.names:
                imported = source if source in TREES else (*source, alias.name)
                yield imported if imported in TREES else (*imported, "__init__")


def nodes(kind, modules=TREES):
    """Return (module, node) for each syntax node of the class `kind`."""
    return [
        (module, node) for module in modules for node in NODES[module] if isinstance(node, kind)
    ]


@pytest.mark.parametrize("module", TREES, ids="/".join)
def test_imports_point_down_the_layers(module):
    for other in imported_modules(module):
        assert LAYERS.index(other[0]) <= LAYERS.index(module[0])
        if (module[0], other[0]) == ("core", "domains"):
            assert other[1] in ("domain", "interfaces", "ring")


@pytest.mark.parametrize("module", TREES, ids="/".join)
def test_text_is_never_run_as_code(module):
    for _, node in nodes(ast.Call, [module]):
        name = ast.unparse(node.func).rpartition(".")[2]
        assert name not in ("eval", "exec", "parse_expr")
        assert name != "sympify" or [key.arg for key in node.keywords] == ["strict"]


def test_no_files_import_each_other_in_a_circle():
    order = TopologicalSorter(
        {module: set(imported_modules(module)) for module in TREES}
    ).static_order()
    assert set(order) == set(TREES)


def test_no_package_reaches_into_the_private_members_of_another():
    attributes = [
        (module, node) for module, node in nodes(ast.Attribute) if re.match("_[a-z]", node.attr)
    ]
    owners = {(module[0], node.name) for module, node in nodes(ast.FunctionDef)}
    owners |= {
        (module[0], node.attr) for module, node in attributes if ast.unparse(node.value) == "self"
    }
    private_names = {name for _, name in owners}
    assert not {
        (module, node.attr)
        for module, node in attributes
        if node.attr in private_names and (module[0], node.attr) not in owners
    }


def test_only_public_results_use_the_cached_property_that_locks():
    """Nothing inside the package reads those while it holds another lock. The manual needs them."""
    importers = {
        module
        for module, node in nodes(ast.ImportFrom)
        if node.module == "functools" and "cached_property" in {alias.name for alias in node.names}
    }
    assert importers == {("runtime", "lazy"), ("factor", "result"), ("existence", "verdicts")}


def test_at_most_a_tenth_of_signatures_use_any():
    signatures = [
        ast.unparse(node.args) + ast.unparse(node.returns or node.args)
        for _, node in nodes(ast.FunctionDef)
    ]
    assert (
        sum(bool(re.search(r"\bAny\b", signature)) for signature in signatures)
        <= len(signatures) / 10
    )
