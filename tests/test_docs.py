import re
import runpy
from pathlib import Path
from typing import Annotated

import pytest
from pydantic import TypeAdapter

import dedendum
from studies.case.document import examples

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def scripts_of(page, language="python"):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if scripts_of(page)], ids=lambda page: page.name)
def test_scripts_print_what_their_comments_say(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    script = "\n".join(scripts_of(page))
    for name in set(re.findall(r'"(\w+\.toml)"', script)):
        (tmp_path / name).write_text("\n".join(scripts_of(page, "toml")), encoding="utf-8")
    exec(compile(script, page.name, "exec"), {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", script)


@pytest.mark.parametrize("script", ["case_reference.py", "api_reference.py"])
def test_a_generated_page_is_current(script):
    generator = runpy.run_path(ROOT / "scripts" / script)
    assert generator["PAGE"].read_text(encoding="utf-8") == generator["page"](), f"run scripts/{script}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_and_headings_that_a_page_names_exist(page):
    text = page.read_text(encoding="utf-8")
    assert set(re.findall(r"dedendum (?:run|sweep|examples) ([a-z]+-[a-z-]+)", text)) <= set(examples())
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#([^)]+)\)", text):
        headings = re.findall(r"(?m)^#+ (.*)", (page.parent / (target or page.name)).read_text(encoding="utf-8"))
        assert anchor in [re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-")) for heading in headings]


def test_every_public_name_and_member_is_described():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert re.findall(r"(?m)^\| `(.*)` \|\s*\|$", page) == []
    assert [name for name in dedendum.__all__ if not getattr(dedendum, name).__doc__] == []
    assert re.findall(r"(?m)^### `(\w+)`\n\n`\1\(.*\n\n(?:###|\| Member)", page) == []


def test_every_key_has_a_meaning_and_a_likely_value_that_it_accepts():
    generator, models = runpy.run_path(ROOT / "scripts" / "case_reference.py"), {}
    for name, model in generator["TABLES"].items():
        generator["section"](name, model, models)
    for model, path in models.items():
        for name, (key, takes, likely, default, meaning), _ in generator["keys"](model):
            field, listed = model.model_fields[name], takes.endswith("table") or takes.startswith(("`", "true"))
            assert meaning, (path, key)
            assert listed or likely or default not in ("", "required", "0", "0.0"), (path, key)
            for example in field.examples or ():
                TypeAdapter(Annotated[field.annotation, *field.metadata, "checked"]).validate_python(example)
