"""A check that LaTeX output is well formed."""

import re

BMATRIX_MAX_COLUMNS = 10  # the default limit of amsmath


def assert_well_formed(latex):
    """Assert that braces and delimiters balance, and that each matrix has rows of one width."""
    unescaped = re.sub(r"\\[{}]", "", latex)
    assert unescaped.count("{") == unescaped.count("}")
    assert re.findall(r"\\begin\{(.*?)\}", latex).count("array") == latex.count(r"\end{array}")
    assert len(re.findall(r"\\left\b", latex)) == len(re.findall(r"\\right\b", latex))
    assert latex.replace("é", "").isascii()
    matrices = re.findall(r"\\begin\{(bmatrix|array)\}(\{[c|]*\})? (.*?) \\end", latex)
    for environment, layout, body in matrices:
        widths = {row.replace(r"\&", "").count("&") + 1 for row in body.split(r"\\")}
        assert len(widths) == 1
        if environment == "array":
            assert widths == {layout.count("c")}
        else:
            assert max(widths) <= BMATRIX_MAX_COLUMNS
