import pytest
from support.core import assert_same_elimination

import exactlu as xl
from exactlu.core.elimination import reference_elimination
from exactlu.core.pivot_rules import COMPLETE, FIRST_NONZERO, PARTIAL, RANK_PROFILE
from exactlu.core.workspace import SymmetricWorkspace


@pytest.mark.parametrize("text", ["2 1 0 3; 1 2 1 0; 0 1 2 1; 3 0 1 5", "1 1 2; 1 1 3; 2 3 0"])
def test_the_symmetric_workspace_gives_the_same_elimination_as_the_dense_one(text):
    matrix = xl.Matrix(text)._store
    for rule in (FIRST_NONZERO, RANK_PROFILE, PARTIAL, COMPLETE):
        assert_same_elimination(
            reference_elimination(matrix, rule, workspace_class=SymmetricWorkspace), matrix, rule
        )
