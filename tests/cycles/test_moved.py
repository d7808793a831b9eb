from importlib import import_module

from django.utils.module_loading import import_string

from cycles.assets import asset_register
from cycles.moved import NEW_NAMES


def test_released_names_give_the_same_modules():
    from cycles.balance import lines

    from cycles import balance

    assert balance.lines is lines and import_string("cycles.asset_register.copy") is asset_register.copy
    assert all(import_module(old) is import_module(new) for old, new in NEW_NAMES.items())
