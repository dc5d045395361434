import inspect
from collections import Counter

import tefter
from tefter import Ledger


def test_every_public_name_can_be_imported():
    assert all(getattr(tefter, name) is not None for name in tefter.__all__)


def test_no_part_of_the_ledger_hides_another_parts_method():
    parts = Ledger.__mro__[:-1]
    names = Counter(name for part in parts for name in vars(part) if not name.startswith("__"))
    assert [name for name, count in names.items() if count > 1] == []


def test_every_public_method_is_documented():
    methods = inspect.getmembers(Ledger, inspect.isroutine)
    assert [name for name, each in methods if name[0] != "_" and not each.__doc__] == []
