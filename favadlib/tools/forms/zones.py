"""The form that says which zone to visit first, from one file with a meter for each zone."""

from favadlib.teaching.widgets.controls import Fold, row, set_visible
from favadlib.teaching.widgets.panel import grid
from favadlib.tools.reports import settings
from favadlib.tools.reports.case import Kind, Role
from favadlib.tools.reports.report import Report
from favadlib.tools.reports.zones import zones_report
from favadlib.words.language import msg, tr
from favadlib.words.sentences import say

from .base import Form
from .fields import note
from .file_form import FileForm, Tables

CONNECTIONS = settings.Setting("number", None, msg("Optional"))
NOT_MATHEMATICS = str.maketrans("$\\", "＄＼")  # Jupyter would draw a label with these signs as an equation
SAMPLE_CONNECTIONS = {"Harbour": 1500, "Market": 5200, "Meadows": 2400, "Old Town": 1800, "Quarry": 600}


def _name_of_box(zone: str) -> str:
    return f"{zone}: connections"


class ZonesForm(FileForm):
    kind, spec, roles = Kind.ZONES, settings.ZONES, (Role.METERS,)
    sample_files = {Role.METERS: "samples/simulated_zone_meters.csv"}
    sample = {_name_of_box(zone): str(count) for zone, count in SAMPLE_CONNECTIONS.items()}

    def __init__(self, path: str, empty: bool) -> None:
        super().__init__(tr("Upload the meters"))
        self._zones: list[str] = []
        self.counts = grid([])
        self.sizes = Fold(tr("Connections of each zone"), note(say("about_the_connections")), self.counts)
        self.sizes.set_open(True)
        files = self.give, row(self.sample_button), self.held, self.files
        self.children = [*self.top, *files, self.sizes, self._grid(self.spec), *self.outcome]
        self._start(path, empty)

    @property
    def boxes(self) -> dict[str, str]:
        return super().boxes | {
            _name_of_box(zone): tr("Connections of {zone}", zone=zone.translate(NOT_MATHEMATICS))
            for zone in self._zones
        }

    def _draw(self) -> None:
        super()._draw()
        set_visible(self.sizes, bool(self._zones and self.case.files))

    def _ask_for_connections(self, zones: list[str]) -> None:
        self._zones = zones
        for name in (name for name in map(_name_of_box, zones) if name not in self.parts):
            self.parts[name] = self._box(name, CONNECTIONS)
            self.fields[name] = self.parts[name].control
        self.counts.children = [self.parts[_name_of_box(zone)] for zone in zones]

    def _work(self, tables: Tables) -> Report:
        meters = tables[Role.METERS]
        self._ask_for_connections(list(meters))
        stated = self._stated({_name_of_box(zone): CONNECTIONS for zone in meters})
        counts = {zone: count for zone, count in zip(meters, stated.values(), strict=True) if count is not None}
        return zones_report(meters, counts or None, boxes=self.boxes, **self._stated(self.spec))


def zones_form(path: str = "", *, empty: bool = False) -> Form:
    """The form that compares zones. With no path it opens on a sample, unless it is to be `empty`."""
    return ZonesForm(path, empty)
