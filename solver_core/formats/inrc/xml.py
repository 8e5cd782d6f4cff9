"""The XML spelling of the tree.

Expat streams, so a DTD, a misspelt element or a list past its limit is refused where it
stands, before the rest of the file costs time or memory.
"""

import re
from collections.abc import Iterator
from html import escape
from xml.parsers import expat

from solver_core import limits
from solver_core.errors import InputError
from solver_core.expectations import shown, unknown
from solver_core.formats.inrc.tree import Node
from solver_core.formats.inrc.vocabulary import ATTRIBUTES, CHILDREN
from solver_core.formats.spelling import Spelling
from solver_core.phrases import grouped, say
from solver_core.validation import check_rule_count

_ENDS_EARLY = (
    expat.errors.XML_ERROR_NO_ELEMENTS,
    expat.errors.XML_ERROR_UNCLOSED_TOKEN,
    expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
)
_ELEMENT = Spelling(tag for tags in CHILDREN.values() for tag in tags)
_ATTRIBUTE = Spelling(name for names in ATTRIBUTES.values() for name in names)
_REQUEST = re.compile("<EmployeeID", re.IGNORECASE)
_LONG_TAG = re.compile(r"<[^<!?][^<]{10000}")
_ON_ONE_LINE = ("Assignment", "Cover", "PatternEntry", "DayOff", "DayOn", "ShiftOff", "ShiftOn")


def parse_xml(text: str, room: int) -> Node:
    """Reading ends with the first assignment past `room`, since there is a fault by then."""
    if text.count("</") + text.count("/>") > limits.MAX_FILE_ITEMS:
        raise InputError(
            say(
                "the file has more than the limit of %(limit)s elements",
                limit=grouped(limits.MAX_FILE_ITEMS),
            )
        )
    if text.count("=") > limits.MAX_FILE_ITEMS:
        cause = say(
            "the file has more than the limit of %(limit)s attributes",
            limit=grouped(limits.MAX_FILE_ITEMS),
        )
        raise InputError(cause)
    if _LONG_TAG.search(text):
        raise InputError(say("a tag with its text is longer than the limit of 10,000 characters"))
    if sum(1 for _ in _REQUEST.finditer(text)) > limits.MAX_REQUESTS:
        raise InputError(
            say(
                "the file has more than the limit of %(limit)s requests",
                limit=grouped(limits.MAX_REQUESTS),
            )
        )
    return _Reader(text, room).read()


def dump_xml(root: Node) -> str:
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + "".join(_lines(root, ""))


class _Enough(Exception):
    pass


class _Reader:
    def __init__(self, text: str, room: int) -> None:
        self.assignments_left = room
        # XML allows nothing before its declaration, but a pasted file often has a blank line.
        self.text = text.lstrip()
        self.skipped = text.count("\n", 0, len(text) - len(self.text))
        # Each open element, its children, and how many more of each kind it may have.
        self.open: list[tuple[Node, list[Node], dict[str, int]]] = [
            (Node(""), [], {**CHILDREN[""]})
        ]
        self.pieces: list[str] = []
        self.leaf: Node | None = None  # An open element that can only hold text.
        self.rules = 0
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartDoctypeDeclHandler = self.refuse_doctype
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.pieces.append

    def read(self) -> Node:
        try:
            self.parser.Parse(self.text, True)
        except _Enough:
            solution, children, _ = self.open[-1]
            solution.children = children
        except expat.ExpatError as error:
            raise InputError(
                self.cause(error), say("line %(number)s", number=error.lineno + self.skipped)
            ) from None
        finally:
            del self.parser  # Its handlers lead back here, and the cycle would hold the tree.
        return self.open[0][1][0]

    def cause(self, error: expat.ExpatError) -> str:
        fault, inside = expat.ErrorString(error.code), self.leaf or self.open[-1][0]
        if fault in _ENDS_EARLY:
            return (
                say("the file is cut short inside <%(tag)s>", tag=inside.tag)
                if inside.tag
                else say("the file is cut short")
            )
        if fault == expat.errors.XML_ERROR_TAG_MISMATCH:
            return say(
                "not valid XML: <%(tag)s> of %(place)s is not closed",
                tag=inside.tag,
                place=inside.place,
            )
        if fault == expat.errors.XML_ERROR_UNDEFINED_ENTITY:
            return say("entities are not allowed; write the character itself")
        if fault == expat.errors.XML_ERROR_INVALID_TOKEN:
            return say(
                "not valid XML: a stray character at column %(offset)s", offset=error.offset + 1
            )
        return say("not valid XML: %(fault)s", fault=fault)

    def refuse_doctype(self, *_: object) -> None:
        line = self.parser.CurrentLineNumber + self.skipped
        raise InputError(
            say("a DTD and entities are not allowed"), say("line %(number)s", number=line)
        )

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        parent, siblings, room = self.open[-1]
        if tag not in room:
            tag = _ELEMENT(tag)
        node = Node.leaf(tag, "", self.parser.CurrentLineNumber + self.skipped)
        if self.leaf or not (left := room.get(tag)):
            raise _misplaced(node, self.leaf or parent)
        room[tag] = left - 1
        if attributes:
            node.attributes = _checked_attributes(node, attributes)
        if self.pieces:
            _refuse_text(parent, "".join(self.pieces).strip())
            self.pieces.clear()
        siblings.append(node)
        if tag not in CHILDREN:
            self.leaf = node
            return
        if parent.tag == "UnwantedPatterns":
            self.rules += 1
            check_rule_count(self.rules, node.place)
        self.open.append((node, [], CHILDREN[tag].copy()))

    def end(self, tag: str) -> None:
        text = ""
        if self.pieces:
            text = "".join(self.pieces).strip()
            self.pieces.clear()
        if self.leaf:
            self.leaf.text, self.leaf = text, None
            return
        node, children, _ = self.open.pop()
        node.children = children or ()
        if node.tag == "Assignment":
            self.assignments_left -= 1
            if self.assignments_left < 0 and not self.open[-1][2]["SchedulingPeriodID"]:
                _refuse_text(node, text)
                raise _Enough
        if text:
            # A shift, pattern or employee is also referred to by an element of the same name.
            if node.children or node.tag not in ("Shift", "Pattern", "Employee"):
                _refuse_text(node, text)
            node.text = text


def _misplaced(node: Node, parent: Node) -> InputError:
    allowed = CHILDREN.get(parent.tag, {})
    if node.tag not in allowed:
        return unknown("element", node.tag, allowed, node.place)
    if (most := allowed[node.tag]) == 1:
        return node.error(
            say("<%(tag)s> has more than one <%(other_tag)s>", tag=parent.tag, other_tag=node.tag)
        )
    return node.error(
        say(
            "<%(tag)s> has more than the limit of %(most)s <%(other_tag)s>",
            tag=parent.tag,
            most=grouped(most),
            other_tag=node.tag,
        )
    )


def _refuse_text(parent: Node, text: str) -> None:
    if text:
        raise parent.error(
            say("<%(tag)s> has the stray text %(text)s", tag=parent.tag, text=shown(text))
        )


def _checked_attributes(node: Node, attributes: dict[str, str]) -> dict[str, str]:
    allowed = ATTRIBUTES.get(node.tag, ())
    for given in [*attributes]:
        if given in allowed or ":" in given or given == "xmlns":
            continue
        if (name := _ATTRIBUTE(given)) not in allowed:
            raise unknown("attribute", given, allowed, node.place)
        if name in attributes:
            raise node.error(
                say("<%(tag)s> has the attribute %(name)s twice", tag=node.tag, name=name)
            )
        attributes[name] = attributes.pop(given)
    return attributes


def _lines(node: Node, indent: str) -> Iterator[str]:
    if not node.children or node.tag in _ON_ONE_LINE:
        yield f"{indent}{_flat(node)}\n"
        return
    yield f"{indent}{_opening(node)}\n"
    for child in node.children:
        yield from _lines(child, indent + "  ")
    yield f"{indent}</{node.tag}>\n"


def _flat(node: Node) -> str:
    content = "".join(map(_flat, node.children)) or escape(node.text, quote=False)
    return f"{_opening(node)}{content}</{node.tag}>"


def _opening(node: Node) -> str:
    attributes = (f' {name}="{escape(text)}"' for name, text in (node.attributes or {}).items())
    return f"<{node.tag}{''.join(attributes)}>"
