"""The quantities that a file may hold, and the usual wordings of their headers: a row each in vocabulary.csv."""

import csv
from dataclasses import dataclass
from pathlib import Path

PHRASES = {  # what the names in a pattern's curly brackets stand for
    "number_of": "(total)?((number|no|nr|num)(of)?)?",
    "bursts": "(bursts?|breaks?|repairs|leaks)",
    "pressure": "(average|avg|mean)?(operating|system|zone)?{or_gauge}pressure",
    "service": "services?(pipe|connection)?",
    "yearly": "(annual|yearly)?",
    "pressure_at": "(p|press(ure)?(at)?(the)?)?",
    "or_pressure": "{or_gauge}(press(ure)?)?{or_mean}",
}
SECOND_BEST = {  # the same, for wordings that give way to a header without them: "Average flow" beside "Flow"
    "or_mean": "(avg|average|mean)?",
    "or_gauge": "(abs(olute)?|gauge)?",
    "or_volume": "(vol(ume)?)?",
    "or_rarer_time": "|(datae?|fechay?)?h?ora|date(et)?heure|horodatage",
}
# An unclear header for one of these stops nothing.
EXTRAS = ("supply_hours_day", "upkeep_cost_year", "upstream_pressure_m", "export_m3_h")
WORDS = {  # the same for the words of suggestions: English, Portuguese, Spanish, French and Italian, with no accents
    "mains_words": "mains main network pipe pipes rede redes red reseau rete condotte conduites condutas tuberia "
    "tuberias canalisations lineaire",
    "service_words": "service services connection ramal ramais ligacoes acometida acometidas branchement branchements "
    "allacci allacciamenti prese",
    "burst_words": "bursts breaks leaks repairs failures roturas rupturas avarias averias vazamentos fugas casses "
    "fuites rotture guasti",
    "cost_words": "cost custo coste costo cout",
    "loss_words": "losses loss perdas perdidas pertes perdite",
    "repair_words": "repair reparacao reparo reparacion reparation riparazione",
    "pressure_words": "pressure press pres pressao pressoes presion pression pressione",
}


@dataclass(frozen=True)
class Field:
    kind: str  # a key of units.TARGETS, or "text"
    meaning: str
    pattern: str  # matched against the header's letters and digits, in lower case
    plain: str  # the pattern without its second-best wordings
    words: tuple[tuple[str, ...], ...]  # a header with a word from each group is suggested
    usual: tuple[float, ...]  # the lowest and highest values that make a suggestion likelier


def _spelt_out(pattern: str, second_best: dict[str, str]) -> str:
    return pattern.format(**PHRASES, **second_best).format(**second_best)  # twice, as a phrase may hold one


def _field(row: dict[str, str]) -> Field:
    groups = tuple(tuple(group.split()) for group in row["words"].format(**WORDS).split("+") if group)
    usual = tuple(map(float, row["usual"].split()))
    pattern = _spelt_out(row["pattern"], SECOND_BEST)
    plain = _spelt_out(row["pattern"], dict.fromkeys(SECOND_BEST, ""))
    return Field(row["kind"], row["meaning"], pattern, plain, groups, usual)


def _fields(file: str) -> dict[str, Field]:
    lines = Path(__file__).with_suffix(".csv").read_text(encoding="utf-8").splitlines()
    return {row["name"]: _field(row) for row in csv.DictReader(lines) if row["file"] == file}


SYSTEM_FIELDS, LOG_FIELDS, BURST_FIELDS = _fields("systems"), _fields("log"), _fields("bursts")
LAYOUT_FIELDS = {name: field for name, field in LOG_FIELDS.items() if field.kind == "text"}
