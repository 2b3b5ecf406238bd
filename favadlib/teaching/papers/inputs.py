"""The tables in data/papers."""

import functools
import zlib
from numbers import Real

import pandas as pd

from favadlib.methods.checks import one_of
from favadlib.resources import data_path

# Fingerprints of the inputs as printed. They show a change even when it is made in the file itself.
AS_PRINTED = {
    "ac_pipe_life": 965251858,
    "anytown": 435118544,
    "brazil": 2209199907,
    "n1_tests": 153065412,
    "torino": 534396714,
}


@functools.cache
def _read(name: str) -> pd.DataFrame:
    one_of("name", name, sorted(path.stem for path in data_path("papers").glob("*.csv")))
    text = dict.fromkeys(("paper", "printed", "corrected", "lesson"), str)  # printed digits say how precise they are
    return pd.read_csv(data_path(f"papers/{name}.csv"), dtype=text, keep_default_na=False)


def paper_table(name: str) -> pd.DataFrame:
    """A table of data/papers whole, with its paper and place.

    >>> len(paper_table("printed_values"))
    171
    """
    return _read(name).copy()


def paper_inputs(name: str) -> pd.DataFrame:
    """Inputs printed in a paper, such as "anytown", "n1_tests" or "brazil", indexed by their first column.

    >>> int(paper_inputs("anytown").loc["Anytown", "mains_km"])
    603
    """
    table = _read(name).drop(columns=["paper", "where"], errors="ignore")
    return table.set_index(table.columns[0])


def fingerprint(inputs: pd.DataFrame) -> int:
    cells = [*inputs.columns, *inputs.index, *inputs.to_numpy().flat]
    texts = [f"{float(cell):.12g}" if isinstance(cell, Real) else str(cell) for cell in cells]
    return zlib.crc32(",".join(texts).encode())


def is_as_printed(name: str, inputs: pd.DataFrame) -> bool:
    return fingerprint(inputs) == AS_PRINTED[one_of("name", name, AS_PRINTED)]
