"""The mark sheet. Its formulas are live, so it marks each answer as the trainer types it."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

import xlsxwriter
from xlsxwriter.utility import quote_sheetname, xl_range_abs, xl_rowcol_to_cell

from favadlib.words.language import tr
from favadlib.words.sentences import say, term

from .exams import Exam
from .questions import WITHIN, Question
from .slides import MADE

TOP, LEFT = 3, 2  # the first row and the first column of the answers, and of their marks
MOST_SLIPS, TEACH_AGAIN_BELOW = 2, 0.7


def _quoted(name: str) -> str:
    return f'"{term("mark", name)}"'


def _on(sheet: str) -> str:
    """The start of a reference to that sheet."""
    return f"{quote_sheetname(term('sheet', sheet))}!"


class _Book:
    def __init__(self, exams: Sequence[Exam], titles: Mapping[str, str]) -> None:
        self.exams, self.titles, self.buffer = exams, titles, io.BytesIO()
        self.book = xlsxwriter.Workbook(self.buffer, {"in_memory": True})
        self.count, self.last_row = len(exams[0].questions), TOP + len(exams) - 1
        cell = {"text_wrap": True, "valign": "top", "align": "left", "border": 1, "border_color": "#BBBBBB"}
        self.cell, self.share = self.book.add_format(cell), self.book.add_format(cell | {"num_format": "0%"})
        self.head = self.book.add_format(cell | {"bold": True, "bg_color": "#E4E4E4"})
        self.box = self.book.add_format(cell | {"bg_color": "#FFF9DB"})
        self.bold, self.wrapped = self.book.add_format({"bold": True}), self.book.add_format({"text_wrap": True})

    def _sheet(self, name: str, headers: Sequence[str], widths: Sequence[int]) -> Any:
        sheet = self.book.add_worksheet(term("sheet", name))
        sheet.merge_range(0, 0, 1, 7, term("about_sheet", name), self.wrapped)
        sheet.set_row(0, 34)
        sheet.write_row(TOP - 1, 0, headers, self.head)
        sheet.set_row(TOP - 1, 48)
        for place, width in enumerate(widths):
            sheet.set_column(place, place, width)
        sheet.freeze_panes(TOP, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def _colour(self, sheet: Any, cells: Sequence[int], mark: str, colour: str) -> None:
        looks = self.book.add_format({"bg_color": colour})
        sheet.conditional_format(*cells, {"type": "cell", "criteria": "==", "value": _quoted(mark), "format": looks})

    def answers(self) -> None:
        units = [tr("letter") if each.choices else each.unit or tr("number") for each in self.exams[0].questions]
        headers = [tr("Question {number}", number=place) + f"\n({unit})" for place, unit in enumerate(units, 1)]
        sheet = self._sheet("Answers", [tr("Exam"), tr("Name"), *headers], [7, 22, *[12] * self.count])
        for row, exam in enumerate(self.exams, TOP):
            sheet.write_number(row, 0, exam.number, self.cell)
            sheet.write_row(row, 1, [None] * (1 + self.count), self.box)

    def _mark(self, row: int, place: int, question: Question) -> str:
        """A question that nobody answered was not asked, and a learner with no answers did not sit the exam."""
        given, key_row = (
            f"{_on('Answers')}{xl_rowcol_to_cell(row, LEFT + place)}",
            TOP + (row - TOP) * self.count + place,
        )
        key = [
            f"{_on('Key')}{xl_rowcol_to_cell(key_row, column, True, True)}" for column in range(2, 4 + 2 * MOST_SLIPS)
        ]
        column, own = (TOP, LEFT + place, self.last_row, LEFT + place), (row, LEFT, row, LEFT + self.count - 1)
        rules = [
            (f"COUNTA({_on('Answers')}{xl_range_abs(*column)})*COUNTA({_on('Answers')}{xl_range_abs(*own)})=0", '""')
        ]
        rules.append((f'OR(TRIM({given})="",TRIM({given})="-")', _quoted("blank")))
        if question.choices:
            letter = f"UPPER(TRIM({given}))"
            rules.append((f'OR(LEN({letter})>1,{letter}<"A",{letter}>"D")', _quoted("type_a_letter")))
            matches = [f"{letter}={key[at]}" for at in (0, 2, 4)]
        else:
            rules.append((f"NOT(ISNUMBER({given}))", _quoted("type_a_number")))
            margins = (key[1], *(question.within or f"{WITHIN}*ABS({key[at]})" for at in (2, 4)))
            matches = [f"ABS({given}-{key[at]})<={margin}+1E-9" for at, margin in zip((0, 2, 4), margins, strict=True)]
        rules += list(zip(matches, (_quoted("right"), key[3], key[5]), strict=True))[: 1 + len(question.slips)]
        return "=" + "".join(f"IF({test},{result}," for test, result in rules) + _quoted("wrong") + ")" * len(rules)

    def marks(self) -> None:
        headers = [
            tr("Exam"),
            tr("Name"),
            tr("Right"),
            tr("Out of"),
            *(tr("Question {number}", number=place + 1) for place in range(self.count)),
        ]
        sheet = self._sheet("Marks", headers, [7, 22, 7, 7, *[19] * self.count])
        sheet.freeze_panes(TOP, 4)
        for row, exam in enumerate(self.exams, TOP):
            own = xl_range_abs(row, 4, row, 3 + self.count)
            sheet.set_row(row, 46)
            sheet.write_number(row, 0, exam.number, self.cell)
            totals = (
                f'={_on("Answers")}B{row + 1}&""',
                f"=COUNTIF({own},{_quoted('right')})",
                f'=SUMPRODUCT(--({own}<>""))',
            )
            marks = [self._mark(row, place, question) for place, question in enumerate(exam.questions)]
            for column, formula in enumerate([*totals, *marks], 1):
                sheet.write_formula(row, column, formula, self.cell, 0 if column in (2, 3) else "")
        cells = TOP, 4, self.last_row, 3 + self.count
        for mark, colour in (("right", "#CFEBDD"), ("type_a_number", "#FFD9B3"), ("type_a_letter", "#FFD9B3")):
            self._colour(sheet, cells, mark, colour)

    def topics(self) -> None:
        headers = [
            tr("Question"),
            tr("Lesson"),
            tr("Learners"),
            tr("Right"),
            tr("What to do"),
            *[tr("A usual slip"), tr("Made by")] * MOST_SLIPS,
        ]
        sheet = self._sheet("Topics", headers, [9, 32, 9, 7, 15, *[34, 7] * MOST_SLIPS])
        for place, question in enumerate(self.exams[0].questions):
            row, marks = TOP + place, f"{_on('Marks')}{xl_range_abs(TOP, 4 + place, self.last_row, 4 + place)}"
            asked, share = f"C{row + 1}", f"D{row + 1}"
            sheet.set_row(row, 32)
            sheet.write_number(row, 0, place + 1, self.cell)
            sheet.write_string(row, 1, self.titles.get(question.lesson, question.lesson), self.cell)
            sheet.write_formula(row, 2, f'=SUMPRODUCT(--({marks}<>""))', self.cell, 0)
            sheet.write_formula(
                row, 3, f'=IF({asked}=0,"",COUNTIF({marks},{_quoted("right")})/{asked})', self.share, ""
            )
            unread = "+".join(f"COUNTIF({marks},{_quoted(mark)})" for mark in ("type_a_number", "type_a_letter"))
            advice = f'IF({share}<{TEACH_AGAIN_BELOW},{_quoted("teach_again")},"")'
            advice = f'=IF({asked}=0,"",IF({unread}>0,{_quoted("retype_first")},{advice}))'
            sheet.write_formula(row, 4, advice, self.cell, "")
            slips = dict.fromkeys(slip for exam in self.exams for slip in exam.questions[place].slips)
            for column, slip in zip(range(5, len(headers), 2), slips, strict=False):
                sheet.write_string(row, column, term("slip", slip), self.cell)
                count = f"=SUMPRODUCT(--({marks}={xl_rowcol_to_cell(row, column)}))"
                sheet.write_formula(row, column + 1, count, self.cell, 0)
        self._colour(sheet, (TOP, 4, TOP + self.count - 1, 4), "teach_again", "#FFD9B3")

    def key(self) -> None:
        headers = [
            tr("Exam"),
            tr("Question"),
            tr("Answer"),
            tr("Right within"),
            *[tr("A slip gives"), tr("That slip")] * MOST_SLIPS,
        ]
        sheet = self._sheet("Key", headers, [7, 9, 12, 12, *[12, 50] * MOST_SLIPS])
        rows = [(exam.number, place, each) for exam in self.exams for place, each in enumerate(exam.questions, 1)]
        for row, (number, place, question) in enumerate(rows, TOP):
            slips = [part for slip, wrong in question.slips.items() for part in (wrong, term("slip", slip))]
            sheet.write_row(row, 0, [number, place, question.answer, question.tolerance, *slips])


def mark_sheet(exams: Sequence[Exam], titles: Mapping[str, str], seed: int) -> bytes:
    """`titles` has each lesson's title by its number."""
    book = _Book(exams, titles)
    book.book.set_properties({"created": MADE, "title": say("marks_title", seed=str(seed))})
    for fill in (book.answers, book.marks, book.topics, book.key):
        fill()
    book.book.close()
    return book.buffer.getvalue()
