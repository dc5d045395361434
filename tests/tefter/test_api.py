import inspect

import tefter
from tefter import Ledger


def test_every_public_name_can_be_imported():
    assert all(getattr(tefter, name) is not None for name in tefter.__all__)


def test_the_ledger_is_one_class():
    assert Ledger.__bases__ == (object,)


def test_every_public_method_is_documented():
    methods = inspect.getmembers(Ledger, inspect.isroutine)
    assert [name for name, each in methods if name[0] != "_" and not each.__doc__] == []
