import shutil

import pytest

from favadlib.words import language
from tests.languages.reading import write_made_up_catalogue


@pytest.fixture(scope="session")
def catalogues_with_a_made_up_one(tmp_path_factory):
    folder = shutil.copytree(language.CATALOGUES, tmp_path_factory.mktemp("made_up") / "catalogues")
    write_made_up_catalogue(folder)
    return folder


@pytest.fixture
def with_made_up_language(catalogues_with_a_made_up_one, monkeypatch):
    """It is added as a translator would add one: a file, and no code."""
    monkeypatch.setattr(language, "CATALOGUES", catalogues_with_a_made_up_one)
