"""The quick ways through a large sheet give what the full ones do."""

import random
import string

from rostering.models import Nurse
from rostering.services.files.sheet_imports.grids.names import Names
from rostering.services.files.spreadsheets import fold


def test_plain_text_folds_like_any_other():
    for code in range(128):
        assert fold(f"A{chr(code)}b é") == fold(f"A{chr(code)}b e")


def test_no_cell_that_names_a_nurse_is_passed_over():
    staff = {"Ida Voss": "12045", "Zoë O'Neil": "A-07", "Kim": ""}
    nurses = [
        Nurse(pk=pk, code=f"n{pk}", name=name, staff_number=number)
        for pk, (name, number) in enumerate(staff.items(), 1)
    ]
    names, chance = Names(nurses, None), random.Random(0)
    pieces = ["ida", "VOSS", "zoe", "Neil", "12", "045", "12045", "0", "a-07", "n2", "x", " and "]
    pieces += [".0", " ", " (RN)", *",/+|&*-", *string.ascii_lowercase[:3]]
    texts = {"".join(chance.choices(pieces, k=chance.randint(1, 4))).strip() for _ in range(5000)}
    named = {it for it in texts if any(names.knows((name,)) for name in names.listed(it))}
    assert len(named) > 300
    assert set(filter(names.lists_any, texts)) == named
