from typing import Any

from sympy import Expr

def __getattr__(name: str) -> Any: ...

class AppliedUndef(Expr): ...

class UndefinedFunction:
    __name__: str
    _kwargs: dict[str, bool]
    def __call__(self, *arguments: Expr) -> AppliedUndef: ...
