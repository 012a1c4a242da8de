"""Working with options alone, and starting from a pipeline in place of a manifest."""

import shutil
from dataclasses import replace

import pytest
from support import ENGLISH, INDONESIAN, SAMPLE, conllu, lines, model_bytes, run, small_job

import spacy_xpos
from spacy_xpos.formats.jobs.job_record import JOB_RECORD
from spacy_xpos.formats.jobs.manifest import read_manifest
from spacy_xpos.formats.jobs.manifest_writer import manifest_text
from spacy_xpos.formats.review.page_files import GOLD_HEADER
from spacy_xpos.steps.prepare import prepare
from spacy_xpos.steps.work.folder import WorkFolder
from spacy_xpos.steps.work.outputs import PREPARED

EVERY_KEY = """
lang: "no"
bitexts:
  - {source: a.txt, target: "b #1.txt", source_lang: fr, links: a.txt, target_encoding: cp1252}
  - {source: a.txt, target: a.txt, links: a.txt, licence: CC0, target_licence: MIT, credit: We}
  - {file: a.txt, links: a.txt, licence: CC0, source_licence: MIT}
  - {file: a.txt, source_licence: MIT, credit: "Sámi: them"}
dictionaries: [{file: a.txt, tag_map: {"on": NOUN, x: "-"}, licence: CC0}]
monolingual: [a.txt]
labelled: [a.txt]
corrections: [a.txt]
token_exceptions: [a.txt]
taggers: {fr: fr_core_news_sm, de: a.txt}
gold: a.txt
sample: a.txt
tokenized: true
split_clitics: true
encoder: Some/name
encoder_head: a.txt
keep_encoder: true
"""


def test_a_written_manifest_is_read_as_the_same_job(write):
    write("a.txt", "a")
    write("b #1.txt", "b")
    path = write("job.yml", EVERY_KEY).path
    job = read_manifest(path)
    again = read_manifest(write("again.yml", manifest_text(job, path.parent)).path)
    assert replace(again, name=job.name) == job


@pytest.mark.slow
def test_a_pipeline_stands_for_its_data_wherever_both_are_moved(tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    shutil.copytree(SAMPLE, first / "data")
    run("build", small_job(first / "data", dictionaries=["dictionary.tsv"]), first / "tagger")
    before = model_bytes(first / "tagger")
    first.rename(second)
    assert "read as" in run("check", second / "tagger")
    listed_already = "--dictionary", second / "data" / "dictionary.tsv"
    run("build", second / "tagger", second / "tagger", *listed_already)
    assert model_bytes(second / "tagger") == before

    (second / "data" / "en.txt").unlink()
    assert "has moved" in run("check", second / "tagger", code=1)
    assert "Name the manifest in it" in run("check", second / "data", code=1)
    record = second / "tagger" / JOB_RECORD
    record.write_text(record.read_text("utf-8").replace("record v2", "record v3"), "utf-8")
    assert "newer spacy_xpos" in run("check", second / "tagger", code=1)


def test_a_users_own_tagger_takes_the_place_of_a_built_in_one(tmp_path):
    command = ["build", tmp_path / "out", "--lang", "en", "--source-lang", "id"]
    small_job(tmp_path)
    command += ["--source", tmp_path / "id.txt", "--target", tmp_path / "en.txt"]
    run(*command, "--source-tagger", SAMPLE / "test.conllu")
    assert "Tagger for id: trained on test.conllu" in run("check", tmp_path / "out")


@pytest.mark.slow
def test_a_dictionary_and_plain_text(tmp_path):
    files = "--dictionary", SAMPLE / "dictionary.tsv", "--monolingual", SAMPLE / "id.txt"
    output = run("build", tmp_path / "out", "--lang", "id", *files, "--set", "learner.l2=3")
    assert "with dictionary-hmm" in output and "were not used: learner.l2" in output
    run("review", tmp_path / "out", tmp_path / "page.html", "--words", 2)
    assert (tmp_path / "page.html").read_text("utf-8").count('"is_gold": true') == 15


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("learner.iteration", "Did you mean 'learner.iterations'?"),
        ("lerner.l2", "Did you mean 'learner.l2'?"),
        ("floor", "coupling.floor"),
    ],
)
def test_a_mistyped_setting(name, advice, tmp_path):
    assert advice in run("build", SAMPLE / "manifest.yml", tmp_path, "--set", f"{name}=2", code=1)


def test_version_and_short_help():
    assert run("--version") == f"spacy_xpos {spacy_xpos.__version__}\n"
    for command in ([], ["build"], ["step", "align"]):
        assert "Usage" in run(*command, "-h")


@pytest.mark.parametrize(
    "data", ["bitexts: [{source: en.txt, target: id.txt}]", "monolingual: [id.txt]"]
)
def test_a_pages_gold_is_left_out_even_with_a_fused_token(data, write, tmp_path):
    write("en.txt", lines([*ENGLISH, "I do not know it.", "He sleeps here."]))
    write("id.txt", lines([*INDONESIAN, "Saya gatau itu.", "Dia tidur di sini saja."]))
    write("fused.tsv", "gatau\ttidak tahu\n")
    gold = conllu(
        "Saya/PRON tidak/PART tahu/VERB itu/PRON ./PUNCT",
        "Dia/PRON tidur/VERB di/ADP sini/PRON saja/ADV ./PUNCT",
    )
    write("gold.conllu", f"{GOLD_HEADER}\n{gold}")
    keys = ["lang: id", data, "token_exceptions: [fused.tsv]", "gold: gold.conllu"]
    work = WorkFolder(tmp_path / "work")
    prepare(read_manifest(write("job.yml", lines(keys)).path), work)
    prepared = work.load(PREPARED)
    sentences = [" ".join(words) for words in prepared.text.first.target]
    assert len(sentences) == len(set(INDONESIAN))
    assert not {"Saya tidak tahu itu .", "Dia tidur di sini saja ."} & set(sentences)
    reading = (prepared.provenance.bitexts or prepared.provenance.other_files[-1:])[0]
    assert "2 set aside as gold" in " ".join(reading.describe_skipped())
