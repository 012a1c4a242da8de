"""The accuracy estimate and the verdict, as a user of `build` meets them."""

import json
import random
import re
from collections import Counter

import pytest
import spacy
from support import INDONESIAN, SAMPLE, conllu, lines, run, small_job

import spacy_xpos
from spacy_xpos.reporting.verdict import verdict_of

pytestmark = pytest.mark.slow

TAGS = ["NOUN", "VERB", "ADJ", "ADV", "PRON", "DET", "ADP", "NUM", "CCONJ", "SCONJ", "AUX", "PART"]
COMMON = [w for w, _ in Counter(" ".join(INDONESIAN).lower().split()).most_common() if w.isalpha()]


def build(folder, **files):
    job = {
        "lang": "id",
        "bitexts": [{"source": str(SAMPLE / "en.txt"), "target": str(SAMPLE / "id.txt")}],
    }
    folder.mkdir(exist_ok=True)
    for key, text in files.items():
        name = f"{key}.tsv" if key in ("corrections", "dictionaries") else f"{key}.txt"
        (folder / name).write_text(text, encoding="utf-8")
        job[key] = name if key in ("sample", "gold") else [name]
    (folder / "job.yml").write_text(json.dumps(job), encoding="utf-8")
    return spacy_xpos.build(folder / "job.yml", folder / "out")


def random_tags(words):
    choose = random.Random(0).choice
    return lines(["word\ttags", *(f"{word}\t{choose(TAGS)}" for word in words)])


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return build(tmp_path_factory.mktemp("plain"))


def test_the_range_is_at_most_25_points_wide_and_says_what_it_is_for(plain):
    low, high = plain.details["estimated_accuracy"]
    assert 0.65 < low < high <= low + 0.251
    assert "everyday text" in str(plain)


@pytest.mark.parametrize(("key", "loss"), [("corrections", 0.25), ("dictionaries", 0)])
def test_nonsense_earns_a_warning_and_no_good_estimate(plain, tmp_path, key, loss):
    summary = build(tmp_path, **{key: random_tags(COMMON[:300])})
    assert [warning for warning in summary.warnings if f"`{key}` contradict" in warning]
    low, plain_low = (each.details["estimated_accuracy"][0] for each in (summary, plain))
    assert low < plain_low - loss
    assert "good enough" not in verdict_of(summary).headline


def test_true_answers_give_no_warning(tmp_path):
    entries = (SAMPLE / "dictionary.tsv").read_text(encoding="utf-8").splitlines()
    common = [entry for entry in entries if entry.split("\t")[0] in COMMON[:100]]
    assert len(common) > 50
    assert not build(tmp_path, corrections=lines(["word\ttags", *common])).warnings


def test_a_sample_of_strange_words_gets_a_lower_estimate_than_familiar_text(tmp_path):
    familiar = build(tmp_path, sample=lines(INDONESIAN[:100])).details
    mixed = [*INDONESIAN[:60], *(line[::-1] for line in INDONESIAN[60:100])]
    strange = build(tmp_path, sample=lines(mixed)).details
    assert strange["estimated_accuracy"][1] < familiar["estimated_accuracy"][1] - 0.1
    assert "for your sample" in familiar["estimate_note"]


def test_untranslated_text_stands_in_for_a_sample(plain, tmp_path):
    strange = lines(line[::-1] for line in INDONESIAN[:100])
    details = build(tmp_path, monolingual=strange).details
    assert details["estimated_accuracy"][1] < plain.details["estimated_accuracy"][1] - 0.05
    assert "for your untranslated text" in details["estimate_note"]
    both = build(tmp_path / "both", monolingual=strange, sample=lines(INDONESIAN[:100])).details
    assert "for your sample" in both["estimate_note"]


def test_a_tiny_sample_is_not_used_and_the_summary_says_so(plain, tmp_path):
    summary = build(tmp_path, sample="Saya makan.\n")
    assert summary.details["estimated_accuracy"] == plain.details["estimated_accuracy"]
    assert "Your sample was not used" in str(summary)


def as_tagged(summary, texts):
    """The sentences as a speaker would give them who accepts every tag."""
    docs = spacy.load(summary.out).pipe(texts)
    return conllu(*(" ".join(f"{token}/{token.tag_}" for token in doc) for doc in docs))


def test_accepted_sentences_neither_lift_the_estimate_nor_pass_for_a_measurement(plain, tmp_path):
    longest = sorted(INDONESIAN, key=len)[-3:]
    labelled, gold = as_tagged(plain, longest[:1]), as_tagged(plain, longest[1:])
    summary = build(tmp_path, labelled=labelled, gold=gold)
    assert summary.scores.accuracy > 0.9
    low = summary.details["estimated_accuracy"][0]
    assert low == pytest.approx(plain.details["estimated_accuracy"][0], abs=0.01)
    verdict = verdict_of(summary)
    assert "too few sentences to tell" in verdict.basis and "review" in verdict.command
    assert "most uses" not in verdict.headline
    assert "too few sentences to tell" in str(summary) and "(an estimate)" in str(summary)


@pytest.mark.parametrize("pairs", [20, 50])
def test_a_tiny_build_gets_no_figure(tmp_path, pairs):
    summary = spacy_xpos.build(small_job(tmp_path, pairs), tmp_path / "out")
    assert summary.details["estimated_accuracy"] is None
    assert "There is no estimate" in str(summary) and "Indonesian (id)" in str(summary)
    assert verdict_of(summary).headline.startswith("We cannot tell")


def test_nothing_is_scored_that_was_learned_from(tmp_path):
    sentences = (SAMPLE / "test.conllu").read_text("utf-8").strip().split("\n\n")
    for name, part in (("gold", sentences[:30]), ("labelled", sentences[20:]), ("all", sentences)):
        (tmp_path / name).write_text("\n\n".join(part) + "\n\n", "utf-8")
    (tmp_path / "copy").write_text((tmp_path / "gold").read_text("utf-8"), "utf-16")
    out, job = tmp_path / "out", small_job(tmp_path, gold="gold", labelled=["copy"])
    assert "copy: all of these sentences are in the gold too" in run("build", job, out, code=1)

    summary = spacy_xpos.build(small_job(tmp_path, gold="gold", labelled=["labelled"]), out)
    assert summary.details["labelled_sentences"] == len(sentences) - 30
    assert summary.details["other_files"][0]["skipped"] == {"that the gold has too": 10}
    assert spacy_xpos.evaluate(out, tmp_path / "all").words == summary.scores.words
    (tmp_path / "learned").write_text("\n\n".join(sentences[30:]) + "\n\n", "utf-8")
    assert "learned from all of these" in run("evaluate", out, tmp_path / "learned", code=1)


def test_the_report_lists_the_words_that_answers_moved(tmp_path):
    (tmp_path / "answers.tsv").write_text("word\ttags\ndi\tADV\ndan\tCCONJ\n")
    job = small_job(tmp_path, 100, corrections=["answers.tsv"])
    summary = spacy_xpos.build(job, tmp_path / "out")
    table = summary.report.read_text("utf-8").split('id="changed"')[1].split("</table>")[0]
    rows = [re.sub("<.*?>", " ", row).split() for row in table.split("<tr>")[2:]]
    assert [rows[0][0], *rows[0][2:]] == ["di", "ADP", "ADV"]
    assert "dan" not in [row[0] for row in rows]


def test_the_taggers_own_output_does_not_pass_for_gold(plain, tmp_path):
    summary = build(tmp_path, gold=as_tagged(plain, INDONESIAN[:60]))
    verdict = verdict_of(summary)
    assert "too good to be true" in verdict.basis and "too good to be true" in str(summary)
    assert "(an estimate)" in str(summary) and "package" not in verdict.command


def test_many_labelled_sentences_leave_the_verdict_to_gold(tmp_path):
    job = small_job(tmp_path, 200, labelled=[str(SAMPLE / "test.conllu")])
    summary = spacy_xpos.build(job, tmp_path / "out")
    assert summary.details["estimated_accuracy"] is None
    assert "only gold can show" in verdict_of(summary).basis


def test_short_unrelated_texts_give_a_tagger_that_is_called_poor(tmp_path):
    job = small_job(tmp_path, 50)
    assert not spacy_xpos.build(job, tmp_path / "out").warnings
    (tmp_path / "id.txt").write_text(lines(random.Random(0).sample(INDONESIAN[50:], 50)), "utf-8")
    assert verdict_of(spacy_xpos.build(job, tmp_path / "out")).headline.startswith("Do not rely")


def test_untranslated_text_does_not_lower_the_coverage(tmp_path):
    alone = spacy_xpos.build(small_job(tmp_path), tmp_path / "out").details["coverage"]
    job = small_job(tmp_path, monolingual=[str(SAMPLE / "id.txt")])
    more = spacy_xpos.build(job, tmp_path / "out").details["coverage"]
    assert more["projected"] == pytest.approx(alone["projected"], abs=0.02)
