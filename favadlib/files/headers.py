"""Which column holds which quantity, and in what unit."""

import functools
import re
import unicodedata
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass

from ..methods.checks import InputError, one_of
from . import units
from .vocabulary import Field

# {"mains_km": ("Length.of.Mains", "mile"), "name": "Util"}; None leaves a quantity out.
ColumnChoices = Mapping[str, str | tuple[str, str] | None]
Fields = Mapping[str, Field]
UNSURE, SURE, EXACT = 1, 2, 3


@dataclass(frozen=True)
class Match:
    position: int
    header: str
    unit: str
    certainty: int
    unit_chosen: bool = False


Matches = dict[str, Match]  # by the library's name for the quantity


def squeeze(text: str) -> str:
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).lower())


@functools.lru_cache(maxsize=4096)
def _splits(header: str) -> tuple[tuple[str, str], ...]:
    """Each way to part a header into a name and the rest, longest name first."""
    cuts = [found.start() for found in re.finditer(r"(?<=[^\W_])[\W_]|(?<=[a-z])[A-Z]", header[:120])]
    splits = [(squeeze(header[:cut]), header[cut:].strip(" _.,:-")) for cut in [len(header), *reversed(cuts)]]
    if (unit_first := re.fullmatch(r"(?i)(?:total )?(\w+) of (.+)", header)) and units.is_unit(unit_first[1]):
        splits.append((squeeze(unit_first[2]), unit_first[1]))  # "Miles of main"
    return tuple(splits)


def _bare(unit: str) -> str:
    return unit.strip("()[]{} ")


def _read_header(header: str, name: str, field: Field) -> tuple[str, int]:
    """The unit that a header gives for a field, and how sure it is to be that field at all (0: it is not)."""
    unsure = ("", 0)
    for start, rest in _splits(header):
        if re.fullmatch(field.pattern, start):
            in_brackets = rest.startswith(("(", "["))
            fits = (not rest or in_brackets) if field.kind == "text" else units.factor(rest, field.kind) is not None
            if fits:
                return _bare(rest), EXACT if squeeze(header) == squeeze(name) else SURE
            if not unsure[1] and (not rest or in_brackets or units.is_unit(rest)) and field.kind != "text":
                unsure = (_bare(rest), UNSURE)
    return unsure


def unit_in(header: str, kind: str) -> str:
    """The unit at the end of any header, whatever its name."""
    rests = [rest for _, rest in reversed(_splits(header)) if rest]
    fitting = (rest for rest in rests if kind != "text" and units.factor(rest, kind) is not None)
    return _bare(next(fitting, None) or next((rest for rest in rests if rest.startswith(("(", "["))), ""))


def _choice(choice: str | Sequence[str]) -> tuple[str, str]:
    if isinstance(choice, str):
        return choice, ""
    if not isinstance(choice, Sequence) or len(choice) != 2:
        raise InputError(f"In `columns`, give a header or a pair (header, unit), not {choice!r}.")
    return str(choice[0]), choice[1] or ""


def positions_named(wanted: str, headers: Sequence[str]) -> list[int]:
    """Headers that are `wanted` exactly; else but for case and spacing; else but for a unit in brackets."""
    for shape in (str, squeeze, lambda header: squeeze(re.split(r"[(\[]", header)[0])):
        target = wanted if shape is str else squeeze(wanted)
        if found := [i for i, header in enumerate(headers) if shape(header) == target]:
            return found
    return []


def chosen_headers(columns: ColumnChoices) -> list[str]:
    return [_choice(choice)[0] for choice in columns.values() if choice is not None]


def recognises(fields: Fields, columns: ColumnChoices, text: str) -> bool:
    if any(positions_named(wanted, [text]) for wanted in chosen_headers(columns)):
        return True
    return not text[0].isdigit() and any(_read_header(text, name, field)[1] for name, field in fields.items())


def first_few(texts: Sequence[str], most: int) -> str:
    return ", ".join(texts if len(texts) <= most else [*texts[:most], "…"])


def listing(headers: Sequence[str]) -> str:
    return first_few([repr(header[:60]) for header in headers if header], 40)


def note_unused(headers: Sequence[str], used: Container[int], ours: Callable, notes: list[str]) -> list[str]:
    """Note the headers that nothing was read from, and give them. `ours` picks out those of our own workbooks."""
    if unused := [header for i, header in enumerate(headers) if header and i not in used and not ours(header)]:
        notes.append(f"Columns not used: {listing(unused)}.")
    return unused


def match_columns(headers: Sequence[str], fields: Fields, columns: ColumnChoices) -> Matches:
    matches = {}
    for name, choice in columns.items():
        kind = fields[one_of("A name in `columns`", name, fields)].kind
        if choice is not None:
            wanted, unit = _choice(choice)
            if len(found := positions_named(wanted, headers)) != 1:
                count = "More than one" if found else "No"
                raise InputError(f"{count} column is headed {wanted!r}. The file has: {listing(headers)}.")
            header = headers[found[0]]
            matches[name] = Match(found[0], header, unit or unit_in(header, kind), EXACT, bool(unit))
    taken = {match.position for match in matches.values()}
    for name in (name for name in fields if name not in columns):
        read = [Match(i, h, *_read_header(h, name, fields[name])) for i, h in enumerate(headers) if i not in taken]
        if certainty := max((match.certainty for match in read), default=0):
            best = [match for match in read if match.certainty == certainty]
            if len(best) > 1 and name != "name":
                rivals, remedy = listing([match.header for match in best]), f'columns={{"{name}": "{best[0].header}"}}'
                raise InputError(f"{rivals} could each be {name}. Choose with {remedy}.")
            matches[name] = best[0]
    return {name: matches[name] for name in fields if name in matches}


def unit_factors(matches: Matches, fields: Fields, gallons: str | None, doubts: list[str]) -> dict[str, float]:
    """The factor to the library's unit for each numeric column."""
    if gallons is not None:
        one_of("gallons", gallons, ("us", "imperial"))
    in_us_units = any(re.search(r"(?i)\b(psi|miles?|mi|ft|feet|us)\b", match.unit) for match in matches.values())
    factors = {}
    for name, match in matches.items():
        if fields[name].kind == "text":
            continue
        what = f"The column {match.header!r}"
        try:
            factors[name] = units.required_factor(match.unit, fields[name].kind, what, gallons or "us")
        except InputError as error:
            remedy = f'columns={{"{name}": ("{match.header}", "unit")}}'
            raise InputError(f"{error} Put it in the header, or use {remedy}.") from None
        if gallons is None and units.unqualified_gallons(match.unit):
            settle = 'Say which with gallons="us" or gallons="imperial"'
            if "gal" in match.unit.lower() and not in_us_units and not match.unit_chosen:
                raise InputError(f"{what} may be in US or in imperial gallons, which are 20% larger. {settle}.")
            doubts.append(f"{what} was read in US gallons, not imperial ones. {settle}.")
        if re.search(r"\bml\b", match.unit) and match.certainty != EXACT:
            doubts.append(f"{what} says ml, and was read as megalitres (Ml), not millilitres.")
    return factors


def understood(matches: Matches, factors: Mapping[str, float]) -> tuple[tuple[str, str, str, str], ...]:
    """For each quantity: its name, the header, the unit as read and the factor applied."""
    return tuple(
        (name, match.header, match.unit if name in factors else "", f"{factors[name]:.6g}" if name in factors else "")
        for name, match in matches.items()
    )
