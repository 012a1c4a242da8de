"""Builds from sources other than English, with the language stated, unstated or wrong."""

import gzip
import json
import zipfile

import pytest
import spacy
from support import ENGLISH, INDONESIAN, conllu, lines, model_bytes, run, small_job

import spacy_xpos
from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.jobs.job_record import read_job
from spacy_xpos.formats.review.answers import read_corrections
from spacy_xpos.sources.table import BUILT_IN_SOURCES
from spacy_xpos.steps.prepare import shard
from spacy_xpos.steps.prepare.sources.recognition import recognized
from spacy_xpos.text.tags import tag_names

pytestmark = pytest.mark.slow

# The sample's English in a cipher stands in for a language that we do not know.
_CIPHER = str.maketrans("aeioutnsrh", "ioueakmzlj")
STRANGE = [line.translate(_CIPHER) for line in ENGLISH[:80]]
OTHER = [line.translate(_CIPHER) for line in INDONESIAN[:80]]
PAIRS = list(zip(INDONESIAN, STRANGE, strict=False))


def check(folder, *bitexts, code=0, **more):
    (folder / "job.yml").write_text(json.dumps({"lang": "qaa", "bitexts": bitexts, **more}))
    return " ".join(run("check", folder / "job.yml", code=code).split())


@pytest.fixture
def write(tmp_path):
    def write_beside_the_job(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write_beside_the_job


@pytest.fixture
def files(write):
    texts = {"en": ENGLISH[:80], "id": INDONESIAN[:80], "qaa": STRANGE, "other": OTHER}
    return {name: write(f"{name}.txt", lines(text)) for name, text in texts.items()}


def test_an_unstated_source_gives_the_same_tagger_and_says_so(files, tmp_path):
    job = {"lang": "qaa", "source": files["id"], "target": files["qaa"]}
    stated = spacy_xpos.build_from_files(tmp_path / "stated", source_lang="ind", **job)
    unstated = spacy_xpos.build_from_files(tmp_path / "unstated", **job)
    assert model_bytes(stated.out) == model_bytes(unstated.out)
    assert "reads like Indonesian" in str(unstated) and "reads like" not in str(stated)
    sources = spacy.load(stated.out).meta["sources"]
    assert any("Indonesian tagger" in source["name"] for source in sources)
    assert not any("English tagger" in source["name"] for source in sources)


@pytest.mark.parametrize("stated", ["en", "fr"])
def test_a_plainly_wrong_language_stops_the_build(files, tmp_path, stated):
    bitext = {"source": "id.txt", "target": "qaa.txt", "source_lang": stated}
    printed = check(tmp_path, bitext, code=1)
    assert "id.txt: this reads like Indonesian" in printed and "--source-lang id" in printed


def test_the_advice_for_another_source_works(files, write, tmp_path):
    command = "build", tmp_path / "out", "--lang", "qaa"
    command += "--source", files["other"], "--target", files["qaa"]
    assert "add `--source-lang CODE --source-tagger FILE`" in run(*command, code=1)
    assert "Add `--source-tagger FILE`" in run(*command, "--source-lang", "qab", code=1)
    tagged = (" ".join(f"{word}/NOUN" for word in line.split()) for line in OTHER)
    treebank = write("treebank.conllu", conllu(*tagged))
    run(*command, "--source-lang", "qab", "--source-tagger", treebank)
    run(*command, "--source-lang", "en", "--source-tagger", "builtin")
    assert "source_lang: CODE" in check(
        tmp_path, {"source": "other.txt", "target": "qaa.txt"}, code=1
    )
    check(tmp_path, {"source": "treebank.conllu", "target": "qaa.txt"})  # it needs no tagger


def test_swapped_files_are_noticed_in_any_source(files, tmp_path):
    assert "Swap them" in check(tmp_path, {"source": "qaa.txt", "target": "id.txt"}, code=1)


def _tmx(pairs):
    unit = '<tu><tuv xml:lang="id"><seg>{}</seg></tuv><tuv xml:lang="qaa"><seg>{}</seg></tuv></tu>'
    return f"<tmx><body>{lines(unit.format(*pair) for pair in pairs)}</body></tmx>"


ONE_FILE = {
    "first.tsv": lines(f"{a}\t{b}" for a, b in PAIRS),
    "second.tsv": lines(f"{b}\t{a}" for a, b in PAIRS),
    "named.tsv": lines(
        ["notes\tqaa\tBahasa Indonesia", *(f"{b[::-1]}\t{b}\t{a}" for a, b in PAIRS)]
    ),
    "pairs.jsonl": lines(json.dumps({"ind": a, "qaa": b}) for a, b in PAIRS),
    "pairs.tmx": _tmx(PAIRS),
}


@pytest.mark.parametrize("name", ONE_FILE)
def test_one_file_shows_its_source(write, tmp_path, name):
    write(name, ONE_FILE[name])
    printed = check(tmp_path, name)
    assert "Tagger for id" in printed and "80 pairs" in printed
    assert ("reads like" in printed) == (name in ("first.tsv", "second.tsv"))


def test_an_archive_shows_its_source(files, tmp_path):
    with zipfile.ZipFile(tmp_path / "opus.zip", "w") as archive:
        for lang in ("id", "qaa"):
            archive.write(files[lang], f"corpus.id-qaa.{lang}")
    assert "Tagger for id" in check(tmp_path, "opus.zip")


def test_identifiers_are_not_taken_for_indonesian(write, tmp_path):
    rows = ({"id": f"s{n}", "qab": OTHER[n], "qaa": STRANGE[n]} for n in range(80))
    write("pairs.jsonl", lines(map(json.dumps, rows)))
    assert "Set `lang` and `source_lang`" in check(tmp_path, "pairs.jsonl", code=1)


def test_real_text_is_recognized_and_its_relatives_are_not(data):
    def of(name):
        texts = gzip.decompress((data / f"{name}.txt.gz").read_bytes()).decode().splitlines()
        source = recognized(texts[:20], BUILT_IN_SOURCES[0])
        return source and source.lang

    assert [of(f"notebooks/{x}") for x in ("eme.fr", "nhi.es", "arr.en")] == ["fr", "es", "en"]
    assert [of(f"flores/{x}") for x in ("pt", "ru", "id")] == ["pt", "ru", "id"]
    assert not any(of(f"flores/{x}") for x in ("it", "ro", "ht", "uk", "bg", "de", "zh"))


def test_sources_may_be_repeated_or_added_to_a_pipeline(files, tmp_path):
    english = "--source", files["en"], "--target", files["qaa"]
    run("build", tmp_path / "both", "--lang", "qaa", *english, "--source", files["id"])
    run("build", tmp_path / "later", "--lang", "qaa", *english)
    for _ in range(2):  # the second time adds nothing
        run("build", *[tmp_path / "later"] * 2, "--source", files["id"], "--target", files["qaa"])
    assert len(read_job(tmp_path / "later").bitexts) == 2
    assert model_bytes(tmp_path / "both") == model_bytes(tmp_path / "later")
    printed = run("build", tmp_path / "x", "--lang", "qaa", *english * 2, *english[:2], code=1)
    assert "3 of --source and 2 of --target" in printed


def test_build_many_tags_a_source_sentence_once(tmp_path, monkeypatch):
    jobs = []
    for pairs in (40, 60):
        (tmp_path / str(pairs)).mkdir()
        jobs.append(small_job(tmp_path / str(pairs), pairs))
    counts, tag = [], shard.tag_probabilities

    def counting(model, text, name):
        counts.append(len(text))
        return tag(model, text, name)

    monkeypatch.setattr(shard, "tag_probabilities", counting)
    together = spacy_xpos.build_many(jobs, tmp_path / "many")[jobs[1]]
    alone = spacy_xpos.build(jobs[1], tmp_path / "alone")
    assert counts == [40, 20, 60]
    assert model_bytes(together.out) == model_bytes(alone.out)


def test_the_fullest_language_of_a_file_is_read(write, tmp_path):
    rows = [f"{ENGLISH[n] if n < 3 else ''}\t{a}\t{b}" for n, (a, b) in enumerate(PAIRS)]
    write("three.tsv", lines(["English\tIndonesian\tqaa", *rows]))
    printed = check(tmp_path, "three.tsv")
    assert "source in column 2" in printed and "reads like" not in printed
    assert "source in column 1" in check(tmp_path, {"file": "three.tsv", "source_lang": "en"})


def test_the_source_can_be_corrected_on_a_rebuild(write, tmp_path):
    rows = [f"{english}\t{a}\t{b}" for english, (a, b) in zip(ENGLISH, PAIRS, strict=False)]
    table, out = write("three.tsv", lines(["en\tIndonesian\tqaa", *rows])), tmp_path / "out"
    run("build", out, "--lang", "qaa", "--bitext", table)
    run("build", out, out, "--source-lang", "id")
    assert [entry.source_lang for entry in read_job(out).bitexts] == ["id"]
    printed = run("build", out, out, "--bitext", table, "--source-lang", "en")
    assert "Kept" not in printed
    assert "several source languages (en, id)" in run(
        "build", out, out, "--source-lang", "fr", code=1
    )


def test_a_tagger_with_no_language_is_only_for_english(files, write, tmp_path):
    treebank = write("treebank.conllu", conllu("a/DET dog/NOUN"))
    command = "build", tmp_path / "out", "--lang", "qaa", "--target", files["qaa"]
    command += "--source-tagger", treebank, "--source"
    assert "`--source-lang CODE`" in run(*command, files["other"], code=1)
    assert "`--source-lang id`" in run(*command, files["id"], code=1)
    run(*command, files["en"])


@pytest.mark.parametrize("stated", [{}, {"source_lang": "qaa"}])
def test_the_sources_code_is_not_taken_for_the_language_to_tag(files, tmp_path, stated):
    bitext = {"source": "id.txt", "target": "qaa.txt"} | stated
    assert "given as the language to tag" in check(tmp_path, bitext, lang="id", code=1)


def test_many_lines_in_another_source_get_a_warning(files, write, tmp_path):
    write("mixed.txt", lines(ENGLISH[:50] + INDONESIAN[50:80]))
    printed = check(tmp_path, {"source": "mixed.txt", "target": "qaa.txt"})
    assert "many lines such as this read like Indonesian" in printed
    assert "Nothing looks suspect" in check(tmp_path, {"source": "en.txt", "target": "qaa.txt"})


def test_a_misplaced_key_and_a_languages_own_name_are_explained(files, tmp_path):
    bitext = {"source": "id.txt", "target": "qaa.txt"}
    assert "belongs to a bitext" in check(tmp_path, bitext, source_lang="id", code=1)
    assert "Use 'fr'" in check(tmp_path, bitext | {"source_lang": "français"}, code=1)


def test_an_encoding_for_one_file_leaves_those_in_utf8_alone(write, tmp_path):
    write("qaa.txt", lines(f"ɲɛ {line}" for line in STRANGE))
    (tmp_path / "en.txt").write_text(lines(f"Café: {x}" for x in ENGLISH[:80]), "cp1252")
    printed = check(tmp_path, {"source": "en.txt", "target": "qaa.txt"}, encoding="cp1252")
    assert "ɲɛ" in printed and "Café" in printed


def test_a_sheet_takes_the_names_of_the_pages_buttons(write):
    rows = ["word,tags", "a,nombre propio", "b,прилаг.", "c,nom ou verbe", "d,helping verb"]
    entries = read_corrections(File(write("sheet.csv", lines(rows)))).entries
    found = [tag_names(bits) for bits in entries.values()]
    assert found == [["PROPN"], ["ADJ"], ["NOUN", "VERB"], ["AUX"]]
