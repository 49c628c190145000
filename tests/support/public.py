"""Public matrix files, in the folder that EXACTLU_MATRICES names, and what FLINT says of them.

Models from other people's work are in the folder that EXACTLU_MODELS names.
CONTRIBUTING.md says where each file comes from.
"""

import os
from pathlib import Path
from typing import NamedTuple

import pytest

PUBLIC_MATRIX_FOLDER = Path(os.environ.get("EXACTLU_MATRICES") or "matrices").resolve()
PUBLIC_MODEL_FOLDER = Path(os.environ.get("EXACTLU_MODELS") or "models").resolve()


class KnownAnswers(NamedTuple):
    """The known answers for one file. `det` is modulo 2^61 − 1; None means not applicable."""

    shape: tuple
    nnz: int
    rank: int
    rank_mod_2: int | None
    rank_mod_65521: int | None
    det: int | None


KNOWN_ANSWERS = {
    "west0067.mtx": KnownAnswers((67, 67), 294, 67, None, 67, 1638443678898619270),
    "lp_afiro.mtx": KnownAnswers((27, 51), 102, 27, None, 27, None),
    "karate.mtx": KnownAnswers((34, 34), 156, 24, 24, 24, 0),
    "skew_int64.mtx": KnownAnswers((6, 6), 18, 6, 4, 6, 3569823504),
    "full.mtx": KnownAnswers((3, 3), 9, 3, None, 3, 1544589623133585540),
    "c.mtx": KnownAnswers((3, 3), 7, 3, None, None, 28),
    "a04.mtx": KnownAnswers((0, 4), 0, 0, 0, 0, None),
    "fullrsa.mtx": KnownAnswers((2, 2), 4, 2, None, 2, 115292150460684696),
    "rza.mtx": KnownAnswers((3, 3), 6, 2, 2, 2, 0),
    "west0479.mtx": KnownAnswers((479, 479), 1888, 479, None, 479, 1982456658868333823),
    "rajat19.mtx": KnownAnswers((1157, 1157), 3699, 1157, None, 1157, 906989870158476298),
    "dwt_992.mtx": KnownAnswers((992, 992), 16744, 496, 496, 496, 0),
    "zenios.mtx": KnownAnswers((2873, 2873), 1314, 266, None, 266, 0),
    "n3c5-b2.mtx": KnownAnswers((120, 45), 360, 36, 36, 36, None),
    "GL7d26.mtx": KnownAnswers((305, 2798), 7412, 273, 258, 273, None),
    "cis-n4c6-b3.mtx": KnownAnswers((5970, 1330), 23880, 1140, 1140, 1140, None),
    "matrix-market-coordinate.matrix": KnownAnswers((11, 11), 33, 9, 8, 9, 0),
    "30_30_27.sms": KnownAnswers((30, 30), 90, 27, 22, 27, 0),
    "trefethen_2000.sms": KnownAnswers((2000, 2000), 41906, 2000, 1995, 2000, 1315556849161518522),
    "10teams.mtx": KnownAnswers((177, 177), 885, 177, 171, 177, 347634852608),
    "NSR8K.mtx": KnownAnswers((5387, 5387), 46157, 5387, 5382, 5387, 2302370535208038700),
    "Trefethen_500.mtx": KnownAnswers((500, 500), 8478, 500, 484, 500, 1230737121269628892),
}


def public_matrix_path(name):
    """Return the path of a public matrix file, or skip the test if no folder is named."""
    if not os.environ.get("EXACTLU_MATRICES"):
        pytest.skip("EXACTLU_MATRICES is not set")
    return PUBLIC_MATRIX_FOLDER / name


def public_model_path(name):
    """Return the path of a public model's file, or skip the test if no folder is named."""
    if not os.environ.get("EXACTLU_MODELS"):
        pytest.skip("EXACTLU_MODELS is not set")
    return PUBLIC_MODEL_FOLDER / name
