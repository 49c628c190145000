"""Values that are built when they are first used."""

from __future__ import annotations

import functools
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property as cached_property
else:

    class cached_property(functools.cached_property):
        """`functools.cached_property` without its lock, as it is from Python 3.12.

        In Python 3.11 all instances share one lock for each property. Two threads that read two
        properties in opposite orders, as the check of L and U does, would wait for each other.
        """

        def __get__(self, instance, owner=None):
            if instance is None:
                return self
            return vars(instance).setdefault(self.attrname, self.func(instance))
