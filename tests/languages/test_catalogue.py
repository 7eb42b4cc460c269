import shutil

import pytest

from tests import catalogue

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not shutil.which("xgettext"), reason="gettext is not installed"),
]
HEAD = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n\n'
SOUND = 'msgid "Due {date}"\nmsgstr "Fällig {date}"\n\nmsgid "For %(name)s"\nmsgstr "Für %(name)s"\n'


@pytest.fixture
def project(tmp_path):
    for name, text in (
        ("gauges/words.py", '_("Due {date}")\n'),
        ("templates/page.html", "{% blocktranslate %}For {{ name }}{% endblocktranslate %}"),
        (catalogue.CATALOGUE, HEAD + SOUND),
    ):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(text, "utf-8")
    catalogue.update(tmp_path)
    assert catalogue.faults(tmp_path) == []
    return tmp_path


@pytest.mark.parametrize(
    ("written", "fault"),
    [
        (SOUND.replace("Fällig {date}", ""), "Missing or fuzzy: 'Due {date}'"),
        (f"#, fuzzy\n{SOUND}", "Missing or fuzzy: 'Due {date}'"),
        (f'{SOUND}\nmsgid "Gone"\nmsgstr "Weg"\n', "No longer in the source: 'Gone'"),
        (SOUND.replace("Fällig {date}", "Fällig {datum}"), "Its placeholders differ: 'Due {date}'"),
        (SOUND.replace("Für %(name)s", "Für"), "Its placeholders differ: 'For %(name)s'"),
        (SOUND.replace("Fällig", "Frist"), "The compiled catalogue is stale."),
        (f"#: gauges/words.py:1\n{SOUND}", "It holds source locations or obsolete entries."),
    ],
)
def test_the_check_names_each_fault(project, written, fault):
    (project / catalogue.CATALOGUE).write_text(HEAD + written, "utf-8")
    assert fault in catalogue.faults(project)


def test_an_update_adds_the_new_and_drops_the_old(project):
    (project / "gauges/words.py").write_text('_("Worn out")\n')
    catalogue.update(project)
    assert catalogue.faults(project) == ["Missing or fuzzy: 'Worn out'"]
