"""Every public function and class is documented, and its example runs."""

import doctest
import inspect

import pytest

import numit

PUBLIC = [name for name in numit.__all__ if callable(getattr(numit, name))]


@pytest.mark.filterwarnings("ignore::numit.InputWarning")
@pytest.mark.parametrize("name", PUBLIC)
def test_the_examples_run(name):
    public = getattr(numit, name)
    runner = doctest.DocTestRunner()
    for example in doctest.DocTestFinder().find(public, globs={}):
        runner.run(example)
    assert runner.tries
    assert not runner.failures


@pytest.mark.parametrize("name", [n for n in PUBLIC if inspect.isfunction(getattr(numit, n))])
def test_a_function_documents_its_parameters_and_what_it_returns(name):
    public = getattr(numit, name)
    text = inspect.getdoc(public)
    assert "Returns\n-------" in text
    section = text.partition("Parameters\n----------")[2].partition("Returns\n")[0]
    headings = " ".join(line.split(":")[0] for line in section.splitlines() if line[:1] != " ")
    documented = headings.replace(",", " ").replace("*", "").split()
    assert set(inspect.signature(public).parameters) <= set(documented)
