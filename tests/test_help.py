"""``help()`` teaches each public name, and each method of what they return."""

import importlib
import inspect
import pydoc
import re
from pathlib import Path

import pytest
import sage.all

import sage_pisigma

REFERENCE = (Path(__file__).parents[1] / "doc" / "reference.rst").read_text()


def listed(directive):
    for path in re.findall(rf"\.\. {directive}:: ([\w.]+)", REFERENCE):
        module, _, name = path.rpartition(".")
        yield getattr(importlib.import_module(module or "sage_pisigma"), name)


def with_methods(documented):
    bases = [
        b for b in getattr(documented, "__mro__", ()) if b.__module__.startswith("sage_pisigma")
    ]
    names = {name for base in bases for name in vars(base) if not name.startswith("_")}
    methods = (getattr(documented, name) for name in sorted(names))
    return [documented, *filter(inspect.isfunction, methods)]


@pytest.mark.parametrize("documented", [*listed("autofunction"), *listed("autoclass")])
def test_everything_in_the_reference_has_examples(documented):
    assert [f.__name__ for f in with_methods(documented) if "sage: " not in (f.__doc__ or "")] == []


@pytest.mark.parametrize("name", sage_pisigma.__all__)
def test_each_public_name_is_in_the_reference_and_has_help(name):
    public = getattr(sage_pisigma, name)
    assert {public, type(public)} & {*listed("autofunction"), *listed("autoclass")}
    assert inspect.getdoc(public).splitlines()[0] in pydoc.plain(pydoc.render_doc(public))
    extends_sage = name.startswith("q_") or type(public) is type(sage_pisigma.fibonacci)
    assert extends_sage or not hasattr(sage.all, name)


def test_help_shows_the_public_arguments_of_a_field():
    text = pydoc.plain(pydoc.render_doc(sage_pisigma.PiSigmaField))
    assert "PiSigmaField(constants, images=(), names=None)" in text
