"""What any LaTeX has to be."""

import re


def assert_well_formed(latex):
    assert re.sub(r"\\[{}]", "", latex).count("{") == re.sub(r"\\[{}]", "", latex).count("}")
    assert re.findall(r"\\begin\{(.*?)\}", latex).count("array") == latex.count(r"\end{array}")
    assert (
        len(re.findall(r"\\left\b", latex)) == len(re.findall(r"\\right\b", latex))
        and latex.replace("é", "").isascii()
    )
    for name, layout, body in re.findall(
        r"\\begin\{(bmatrix|array)\}(\{[c|]*\})? (.*?) \\end", latex
    ):
        widths = {row.replace(r"\&", "").count("&") + 1 for row in body.split(r"\\")}
        assert len(widths) == 1
        assert widths == {layout.count("c")} if name == "array" else max(widths) <= 10
