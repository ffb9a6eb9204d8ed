import inspect

from interface import PAGE, public, render


def test_the_public_names_and_signatures_are_those_of_the_reference():
    """A released line may gain optional arguments, and must otherwise stay as it is."""
    assert render().splitlines() == PAGE.read_text("utf-8").splitlines()


def test_every_function_and_class_has_an_example():
    """The look-alikes are documented by their originals."""
    lacking = [
        f"{module}.{name}"
        for module, name, value in public()
        if (inspect.isroutine(value) or isinstance(value, type))
        and "compat" not in module
        and ">>>" not in (inspect.getdoc(value) or "")
    ]
    assert not lacking
