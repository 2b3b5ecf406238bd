"""The top of a form, which looks after its case: it keeps it in the browser, brings back earlier ones, and says so."""

import json
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

import ipywidgets as widgets

from favadlib.display import markup
from favadlib.teaching.widgets.controls import Fold, button, row, set_visible
from favadlib.teaching.widgets.keeper import Contents, Keeper
from favadlib.teaching.widgets.later import when_shown
from favadlib.tools.reports.case import Case, Kind, case_from
from favadlib.words.language import msg, tr
from favadlib.words.sentences import say

from .carrying import OFFERED, carried

MOST_EARLIER = 8
USE_IT = {Kind.TOWN: msg("Use its prices here"), Kind.VISIT: msg("Use its night use here")}
Step = Callable[[Case], Case]


class Offer(NamedTuple):
    """A button in a notice, and what it does to the case."""

    label: str
    step: Step


class Holder(Protocol):
    case: Case

    @property
    def is_waiting(self) -> bool: ...
    def guarded(self, action: Callable[..., None]) -> Callable[..., None]: ...
    def change(self, case: Case) -> None: ...
    def run(self) -> None: ...


def _loses_work(old: Case, new: Case) -> bool:
    own_files = () if old.is_sample else old.files
    is_within = old.typed.items() <= new.typed.items() and all(file in new.files for file in own_files)
    return not is_within or (bool(own_files) and old.title != new.title)


def _latest(cases: list[Case]) -> list[Case]:
    """Each once. If there are too many, an older copy of a zone or town goes before the only copy of another."""
    kept = [case for place, case in enumerate(cases) if case not in cases[place + 1 :]]
    while len(kept) > MOST_EARLIER:
        titles = [case.title for case in kept]
        del kept[next((place for place, title in enumerate(titles) if title in titles[place + 1 :]), 0)]
    return kept


class CaseBar(widgets.VBox):
    """`earlier` has the cases that were replaced, the latest last. Those that were forgotten are not stored."""

    def __init__(self, form: Holder, *buttons: widgets.Widget) -> None:
        self.form, self.is_keeping = form, False
        self.earlier: list[Case] = []
        self._forgotten: list[Case] = []
        self._elsewhere: dict[str, Case] = {}
        self.keeper = Keeper(form.case.kind, OFFERED.get(form.case.kind, ()), form.guarded(self._found))
        self.start_button = button(tr("Start another case"), form.guarded(self.start_another))
        self.forget_button = button(tr("Forget this case"), form.guarded(self.forget))
        self.notice, self.offers, self.from_elsewhere = widgets.HTML(), row(), widgets.VBox()
        self.earlier_fold, self._listed = Fold(tr("Earlier cases")), list[Case]()
        super().__init__([row(*buttons, self.start_button, self.forget_button), self.earlier_fold, self.from_elsewhere])
        self.add_class("favad-bar")
        set_visible(self.earlier_fold, False)

    def start_keeping(self) -> None:
        """What a form opens on is not the user's work, and must not replace that in the browser."""
        self.is_keeping = True
        self.children[0].children += (self.keeper,)

    def keep(self) -> None:
        if self._listed != self.earlier:
            self._listed = self.earlier
            set_visible(self.earlier_fold, bool(self.earlier))
            self.earlier_fold.parts.children = [self._button_for(case) for case in reversed(self.earlier)]
        if self.is_keeping:
            cases = [*(case for case in self.earlier if case not in self._forgotten), self.form.case]
            cases = cases if any(case.has_work for case in cases) else []
            contents = {digest: content for case in cases for digest, content in case.contents.items()}
            self.keeper.keep(json.dumps([case.record for case in cases]) if cases else "", contents)

    def _button_for(self, case: Case) -> widgets.Button:
        names = dict.fromkeys(filter(None, [case.title, *(file.name for file in case.files)]))
        label = say("bring_back", names=list(names) or say("case_with_no_name"), count=len(case.typed))
        return button(label, self.form.guarded(lambda: self.bring_back(case)))

    def say(self, text: str = "", kind: str = "", offers: Sequence[Offer] = ()) -> None:
        self.notice.value = f'<div role="status">{markup.box(text, kind)}</div>' if text else ""
        self.offers.children = [button(offer.label, self.form.guarded(self._taker(offer.step))) for offer in offers]

    def _taker(self, step: Step) -> Callable[[], None]:
        return lambda: self.replace(step(self.form.case))

    def replace(self, case: Case, text: str = "", kind: str = "", offers: Sequence[Offer] = ()) -> None:
        """Show another case. If that would lose any work, the present one can be brought back."""
        old = self.form.case
        self.earlier = [each for each in self.earlier if each != case]
        is_put_aside = old.has_work and _loses_work(old, case)
        if is_put_aside:
            self.earlier = _latest([*self.earlier, old])
        if is_put_aside or (text and old.has_work and old != case):
            offers = [*offers, Offer(tr("Undo"), lambda _later: old)]
        if case.has_work:
            self._forgotten = [each for each in self._forgotten if each != case]
        self.say(text, kind, offers)
        self.form.change(case)
        self._offer_others()
        when_shown(self.form.run, lambda: self.form.is_waiting)

    def bring_back(self, case: Case) -> None:
        self.replace(case, say("earlier_case_is_back"))

    def start_another(self) -> None:
        self.replace(Case(self.form.case.kind), say("another_case_is_started"))

    def forget(self) -> None:
        self._forgotten = [*self.earlier, self.form.case]
        self.replace(Case(self.form.case.kind), say("case_is_forgotten"))

    def _found(self, texts: dict[str, str], contents: Contents, is_saving: bool) -> None:
        stored = {key: [case_from(each, contents) for each in json.loads(text or "[]")] for key, text in texts.items()}
        own = stored.pop(self.keeper.key, [])
        for key, cases in stored.items():
            self._elsewhere[key] = cases[-1] if cases else Case(self.form.case.kind)
        if own and is_saving:
            self.earlier = _latest([case for case in (*self.earlier, *own) if case.has_work and case != self.form.case])
            self.say(say("other_tab_is_put_aside"), "Changed")
            self.keep()
        elif own:
            self.earlier = _latest([*self.earlier, *own[:-1]])
            said = say("other_tab_has_changed_it" if self.form.case.has_work else "case_is_back")
            self.replace(own[-1], said if own[-1].has_work else "")
        self._offer_others()

    def _offer_others(self) -> None:
        offers = []
        for source in (case for case in self._elsewhere.values() if case.has_work and not case.is_sample):
            if carried(source, self.form.case) != self.form.case:
                code = "browser_holds_a_case" if source.title else "browser_holds_figures"
                offers.append(widgets.HTML(markup.box(say(code, form=source.kind, title=source.title))))
                offers.append(
                    button(
                        tr(USE_IT.get(source.kind, msg("Use it here"))),
                        self.form.guarded(lambda source=source: self.carry(source)),
                    )
                )
        self.from_elsewhere.children = offers

    def carry(self, source: Case) -> None:
        case = carried(source, self.form.case)
        code = "carried_to_the_proof" if source.files else "carried_these"
        names = [name for name, text in case.typed.items() if self.form.case.typed.get(name) != text]
        self.replace(case, say(code, case.shown, form=source.kind, names=names))
