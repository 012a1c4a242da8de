"""Licences and credits, from a manifest to a pipeline's metadata and its wheel."""

import email
import json
import shutil
import zipfile

import pytest
import spacy
from spacy.schemas import ModelMetaSchema, validate
from support import ENGLISH, INDONESIAN, ROOT, SAMPLE, conllu, lines, run

import spacy_xpos
from spacy_xpos.formats.release.licences import is_open
from spacy_xpos.formats.release.sources import CALIBRATION, ENGLISH_TAGGER, LEMMA_CHOOSER, PROFILES

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("untried_wheels")]

FIRST_RELEASE = ROOT / "tests" / "stored" / "release-0.1.0"
IN_EVERY_BUILD = {LEMMA_CHOOSER.name: "CC BY-SA 4.0"}


@pytest.fixture
def job(write):
    """Writes a manifest for Indonesian, beside a short bitext."""
    write("en.txt", lines(ENGLISH[:40]))
    write("id.txt", lines(INDONESIAN[:40]))
    return lambda content: write("job.yml", f"lang: id\n{content}").path


def meta_of(pipeline):
    return json.loads((pipeline / "meta.json").read_text("utf-8"))


def licences_in(meta):
    return {source["name"]: source["license"] for source in meta["sources"]}


def opened(folder):
    """The METADATA, the page of credits and the meta.json of the pipeline's wheel in a folder."""
    with zipfile.ZipFile(next(folder.glob("*_xpos-0.1.0-*.whl"))) as wheel:
        texts = [
            wheel.read(next(x for x in wheel.namelist() if x.endswith(name))).decode()
            for name in ("/METADATA", "/LICENSES_SOURCES", "/meta.json")
        ]
    return email.message_from_string(texts[0]), texts[1], json.loads(texts[2])


def test_a_build_lists_its_files_and_our_models_but_not_the_gold(nlp):
    assert licences_in(nlp.meta) == {
        "en.txt": "MIT",
        "id.txt": "MIT",
        "dictionary.tsv": "MIT",
        ENGLISH_TAGGER.name: "CC BY-SA 4.0",
        CALIBRATION.name: "CC BY-SA 4.0",
        **IN_EVERY_BUILD,
    }
    assert nlp.meta["license"].endswith("Its sources are under: MIT; CC BY-SA 4.0.")
    assert not [error for error in validate(ModelMetaSchema, nlp.meta) if "sources" in error]


def test_the_steps_carry_licences_into_the_wheel(job, tmp_path):
    folder = job("").parent
    manifest = job(
        f"bitexts: {{source: '{folder / 'en.txt'}', target: id.txt,"
        " target_licence: CC BY-NC 4.0, target_credit: Penerjemah Bahasá}"
    )
    work = tmp_path / "work"
    run("step", "prepare", manifest, work)
    for step in ("align", "project-tokens", "propagate", "cluster", "constrain-types"):
        run("step", step, work)
    run("step", "train", work, tmp_path / "out")
    assert "Warning" not in run("package", tmp_path / "out", tmp_path)
    metadata, page, meta = opened(tmp_path)
    assert metadata["License"] == meta["license"] == meta_of(tmp_path / "out")["license"]
    assert metadata["License"] == (
        "No licence of its own is stated. The licence of 1 of its 5 sources is unknown. "
        "The rest are under: CC BY-NC 4.0; CC BY-SA 4.0."
    )
    assert metadata.get_payload() == page
    assert "Translation 1\n    Used as: translation\n    Licence: CC BY-NC 4.0\n" in page
    assert "Credit: Penerjemah Bahasá" in page and ENGLISH_TAGGER.url in page
    assert tmp_path.name not in page + json.dumps(meta)

    output = run("package", tmp_path / "out", tmp_path, "--license", "CC0 1.0")
    assert "not known to be: en.txt, id.txt." in output


def test_the_wheel_gets_the_licence_that_is_chosen(built, tmp_path):
    assert "Warning" not in run("package", built.out, tmp_path, "--license", "CC BY-SA\n4.0")
    metadata, page, meta = opened(tmp_path)
    assert metadata["License"] == meta["license"] == "CC BY-SA 4.0"
    assert [*licences_in(meta).values()] == [*licences_in(meta_of(built.out)).values()]
    assert "Licence: MIT" in page


def test_a_licence_that_was_written_into_the_pipeline_is_kept(built, tmp_path):
    nlp = spacy.load(built.out)
    nlp.meta["license"] = "GPL-3.0"
    nlp.to_disk(tmp_path / "edited")
    spacy_xpos.package(tmp_path / "edited", tmp_path, license="")
    assert opened(tmp_path)[0]["License"] == "GPL-3.0"


def test_our_models_are_listed_only_if_they_were_used(job, write, tmp_path):
    write("en.conllu", conllu(*["I/PRON read/VERB", "you/PRON eat/VERB"] * 5))
    write("short.txt", "saya membaca\nkamu makan\n" * 5)
    manifest = job("bitexts: {source: en.conllu, target: short.txt}")
    meta = meta_of(spacy_xpos.build(manifest, tmp_path / "out", method="plain-crf").out)
    assert licences_in(meta) == {"en.conllu": "unknown", "short.txt": "unknown"} | IN_EVERY_BUILD


def test_a_source_tagger_that_we_built_passes_on_its_sources(job, write, built, tmp_path):
    write("jv.txt", lines(text.replace("a", "o") for text in INDONESIAN[:40]))
    manifest = job(
        "bitexts: {source: id.txt, target: jv.txt, source_lang: ms, licence: CC0}\n"
        f"taggers: {{ms: '{built.out}'}}"
    )
    meta = meta_of(spacy_xpos.build(manifest, tmp_path / "out", method="plain-crf").out)
    assert {source["role"] for source in meta["sources"][2:]} == {"source of id", "lemmas"}
    assert meta["license"].endswith("Its sources are under: CC0; MIT; CC BY-SA 4.0.")


def test_each_joint_tagger_lists_the_sources_of_all(job, tmp_path):
    manifest = job("")
    manifest.write_text(
        "languages:\n  en: {text: {file: en.txt, licence: CC0}}\n  id: {text: id.txt}\n"
        "taggers: {en: builtin}"
    )
    expected = {"en.txt": "CC0", ENGLISH_TAGGER.name: "CC BY-SA 4.0", "id.txt": "unknown"}
    for summary in spacy_xpos.joint(manifest, tmp_path / "out", iterations=2).values():
        assert licences_in(meta_of(summary.out)) == expected | IN_EVERY_BUILD


def test_a_tagger_from_raw_text_lists_the_profiles(tmp_path):
    spacy_xpos.learn_map(SAMPLE / "id.txt", tmp_path / "map", lang="id", induce=tmp_path / "out")
    expected = {"id.txt": "unknown", PROFILES.name: "CC BY-SA 4.0"}
    assert licences_in(meta_of(tmp_path / "out")) == expected | IN_EVERY_BUILD


@pytest.mark.parametrize(
    ("name", "is_calibrated"), [("spacy-indonesian", True), ("induced", True), ("unicode", False)]
)
def test_a_pipeline_of_the_first_release_does_not_claim_to_be_open(name, is_calibrated, tmp_path):
    spacy_xpos.package(FIRST_RELEASE / "pipelines" / name, tmp_path)
    licence = opened(tmp_path)[0]["License"]
    assert "unknown" in licence and not is_open(licence)
    assert ("CC BY-NC-SA 4.0" in licence) == is_calibrated


def test_nor_does_one_from_a_work_folder_of_that_release(tmp_path):
    run("step", "train", shutil.copytree(FIRST_RELEASE / "work", tmp_path / "w"), tmp_path / "out")
    licence = meta_of(tmp_path / "out")["license"]
    assert "unknown" in licence and "CC BY-NC-SA 4.0" in licence
