"""Brings the catalogues up to date with the source, and compiles them. See docs/languages.md."""

import ast
import io
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from babel.messages import Catalog, Message
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parent.parent
LOCALES = ("de", "pt_BR")
SOURCES = ("solver_core/**/*.py", "rostering/**/*.py", "roster_site/**/*.py", "templates/**/*.*")
PHRASES = "phrase"
"""The context under which `rostering.formats.restyled` looks up what `say` was given."""

# For each function: whether it takes a context first, and whether it takes a plural.
_FUNCTIONS = {
    **dict.fromkeys(("_", "gettext", "gettext_lazy", "gettext_noop", "say"), (False, False)),
    **dict.fromkeys(("ngettext", "ngettext_lazy", "say_count"), (False, True)),
    **dict.fromkeys(("pgettext", "pgettext_lazy"), (True, False)),
    **dict.fromkeys(("npgettext", "npgettext_lazy"), (True, True)),
}
_CALL = re.compile(r"gettext|\b(_|say|say_count)\(")
_IMPORTS_SAY = re.compile(r"from solver_core\.\w+ import (\([^)]*|.*)\bsay\b")
_LITERAL = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_IN_TEMPLATE = re.compile(rf"(?:n?p?gettext|_)\({_LITERAL}(?:, {_LITERAL})*(?:, ?count)?\)")
_PLACEHOLDER = re.compile(r"%(?:\(\w+\))?[-+#0-9.]*[a-zA-Z%]?|\{\w*\}|</?\w+[^<>]*>")
_HEADER = "# Wardplan's messages. Model-translated. Update with scripts/messages.py."


def path_of(locale: str, ending: str = "po") -> Path:
    return ROOT / f"rostering/locale/{locale}/LC_MESSAGES/django.{ending}"


def read(locale: str) -> Catalog:
    with path_of(locale).open("rb") as file:
        return read_po(file, abort_invalid=True)


def forms(text: Any) -> tuple[str, ...]:
    """The singular, and the plural if there is one."""
    return (text or "",) if isinstance(text, str | None) else tuple(text)


def extract() -> Catalog:
    """In the order of the files' names, so that a message stands among its neighbours."""
    found = Catalog()
    for path in (each for pattern in SOURCES for each in sorted(ROOT.glob(pattern))):
        place = path.relative_to(ROOT).as_posix()
        for context, texts, comments in () if "/migrations/" in place else _calls(path):
            wanted = texts if texts[1:] else texts[0]
            known = found.get(wanted, context)
            if known and texts[1:] and known.pluralizable and known.id != texts:
                sys.exit(f"{place}: {texts[0]!r} has another plural elsewhere")
            found.add(wanted, locations=[(place, 0)], auto_comments=comments, context=context)
    return found


def _calls(path: Path) -> Iterator[tuple[str | None, tuple[str, ...], list[str]]]:
    """Babel's own reader of Python overlooks calls inside f-strings and inside other calls."""
    source = path.read_text("utf-8")
    if path.suffix != ".py":
        source = "\n".join(found[0] for found in _IN_TEMPLATE.finditer(templatize(source)))
    if not _CALL.search(source):
        return
    lines, has_phrases = source.splitlines(), bool(_IMPORTS_SAY.search(source))
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda each: (each.lineno, each.col_offset)):
        if (function := getattr(call.func, "id", "")) not in _FUNCTIONS:
            continue
        if function == "say" and not has_phrases:
            continue
        has_context, has_plural = _FUNCTIONS[function]
        given = call.args[: 1 + has_context + has_plural]
        texts = tuple(str(each.value) for each in given if isinstance(each, ast.Constant))
        if len(texts) == len(given):
            context = texts[0] if has_context else PHRASES if function.startswith("say") else None
            above = lines[call.lineno - 2].partition("# Translators: ")[2]
            yield context, texts[has_context:], [above] if above else []
        elif any(isinstance(each, ast.JoinedStr) for each in given):
            sys.exit(f"{path}:{call.lineno}: an f-string cannot be translated")


def faults(message: Message) -> Iterator[str]:
    """A singular may have the placeholders of either English form."""
    english, translated = forms(message.id), forms(message.string)
    if message.fuzzy:
        yield "fuzzy"
    if len(translated) != len(english) or not all(translated):
        yield "not translated"
        return
    for place, text in enumerate(translated):
        if _placeholders(text) not in map(_placeholders, english[place:]):
            yield f"the placeholders or tags of {text!r} differ"


def _placeholders(text: str) -> tuple[set[str], list[str]]:
    """Those without a name have to keep their order."""
    found = _PLACEHOLDER.findall(text)
    return set(found), [each for each in found if re.fullmatch(r"%[^(%]+|\{\}", each)]


def updated(old: Catalog, wanted: Catalog) -> Catalog:
    """With the translations that still fit, and nothing else."""
    new = Catalog(old.locale, header_comment=_HEADER, fuzzy=False)
    for each in filter(lambda message: message.id, wanted):
        had = old.get(each.id, each.context)
        fits = had is not None and forms(had.id) == forms(each.id)
        new.add(
            each.id,
            had.string if had and fits else ("", "") if each.pluralizable else "",
            locations=each.locations[:1],
            flags=["fuzzy"] if had and fits and had.fuzzy else [],
            auto_comments=each.auto_comments,
            context=each.context,
        )
    return new


def as_files(catalogue: Catalog) -> dict[str, bytes]:
    """The same bytes for the same messages, so the header has no dates."""

    class Timeless(Catalog):
        mime_headers: Any = [
            ("Project-Id-Version", "Wardplan"),
            ("Language", str(catalogue.locale)),
            ("MIME-Version", "1.0"),
            ("Content-Type", "text/plain; charset=utf-8"),
            ("Content-Transfer-Encoding", "8bit"),
            ("Plural-Forms", "nplurals=2; plural=(n != 1);"),
        ]

    whole, done = (Timeless(header_comment=_HEADER, fuzzy=False) for _each in range(2))
    for message in filter(lambda each: each.id, catalogue):
        whole[message.id] = message
        if not any(faults(message)):
            done[message.id] = message
    po, mo = io.BytesIO(), io.BytesIO()
    write_po(po, whole, width=0, include_lineno=False)
    write_mo(mo, done)
    return {"po": po.getvalue(), "mo": mo.getvalue()}


def save(catalogue: Catalog) -> None:
    for ending, content in as_files(catalogue).items():
        path_of(str(catalogue.locale), ending).write_bytes(content)


def main() -> int:
    wanted, lacking = extract(), 0
    for locale in LOCALES:
        path_of(locale).parent.mkdir(parents=True, exist_ok=True)
        catalogue = updated(read(locale) if path_of(locale).exists() else Catalog(locale), wanted)
        save(catalogue)
        for message in filter(lambda each: each.id, catalogue):
            for fault in faults(message):
                lacking += 1
                print(f"{locale}: {forms(message.id)[0]!r}: {fault}")
    return int(lacking > 0)


if __name__ == "__main__":
    sys.exit(main())
