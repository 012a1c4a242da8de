"""Mistakes in a user's files that would give a poor tagger without a sign."""

import os
import random

import pytest
from support import ENGLISH, INDONESIAN, SAMPLE, conllu, lines, run, small_job

import spacy_xpos
from spacy_xpos import XposError
from spacy_xpos.formats.bitext.placeholders import placeholders
from spacy_xpos.formats.jobs.job_record import JOB_RECORD, read_job
from spacy_xpos.formats.review.answers import read_corrections
from spacy_xpos.formats.tagged.sentence_set import sentence_key
from spacy_xpos.text.drift import out_of_step, shifts
from spacy_xpos.text.tags import UD_TAGS


def check(folder, target, code=0, **more):
    job = small_job(folder, len(target), **more)
    (folder / "id.txt").write_text(lines(target), "utf-8")
    return run("check", job, code=code)


def test_the_source_in_lower_case_is_no_translation(tmp_path):
    copy = [line.lower().replace(".", " .").replace(",", " , ") for line in ENGLISH]
    assert "600 untranslated" in check(tmp_path, copy, code=1)


@pytest.mark.parametrize("mark", ["TODO", "#N/A", "[TBD]", "belum"])
def test_placeholders_are_left_out_and_counted(tmp_path, mark):
    printed = check(tmp_path, INDONESIAN[:300] + [mark] * 300)
    assert "300 with only a placeholder (first at line 301)" in printed
    assert "out of step" not in printed


def test_real_words_are_no_placeholders():
    answers = [f"Yes{mark}{end}" for mark in ".!?," for end in ("", " Sir.", " Yes.")]
    assert not placeholders(["Sí."] * len(answers) + ["Todo."], [*answers, "All of it."])


def test_an_unrelated_text_is_found_though_a_stretch_of_it_fits_a_shift():
    unrelated = random.Random(0).sample(INDONESIAN, len(INDONESIAN))
    unrelated[501:] = INDONESIAN[500:-1]
    assert 0 < (shifts(ENGLISH, unrelated) != 0).mean() < 0.5
    assert out_of_step(ENGLISH, unrelated).all()


def test_no_built_in_tagger_is_taken_for_german(tmp_path):
    bitexts = [{"source": "en.txt", "target": "id.txt", "source_lang": "de"}]
    printed = check(tmp_path, INDONESIAN[:40], code=1, bitexts=bitexts, taggers={"de": "builtin"})
    assert "German (de), cannot be tagged by `builtin`" in printed


def test_a_code_must_name_a_language_or_be_private(tmp_path):
    assert "qaa to qtz" in check(tmp_path, INDONESIAN[:40], code=1, lang="sp")
    (tmp_path / "job.yml").rename(tmp_path / JOB_RECORD)
    assert read_job(tmp_path).lang == "sp"  # a pipeline that was built so still opens
    summary = spacy_xpos.build(small_job(tmp_path, lang="qab"), tmp_path / "out")
    assert "a tagger for qab with" in str(summary)


@pytest.mark.parametrize("key", ["sample", "monolingual", "gold"])
def test_a_text_with_hardly_any_of_the_translations_words_gets_a_warning(tmp_path, key):
    name = "test.conllu" if key == "gold" else "id.txt"
    familiar = (SAMPLE / name).read_text("utf-8")
    respelled = familiar.replace("a", "ä").replace("i", "y")  # monolingual text would teach that
    for text, is_strange in (
        (familiar, False),
        (familiar[::-1] if key == "monolingual" else respelled, True),
    ):
        (tmp_path / "other").write_text(text.replace("sent_yd", "sent_id"), "utf-8")
        printed = check(
            tmp_path, INDONESIAN, **{key: ["other"] if key == "monolingual" else "other"}
        )
        assert ("other: only about" in printed) == is_strange


def sheet(write, change):
    """A sheet of 100 words, on which the speaker agrees with about seven guesses in ten."""
    draw, tags = random.Random(0), UD_TAGS[:8] + ("NOUN", "VERB") * 2
    guesses = [draw.choice(tags) for _ in range(100)]
    answers = [guess if draw.random() < 0.7 else draw.choice(tags) for guess in guesses]
    rows = zip(guesses, change(answers, guesses), strict=True)
    return write(
        "s.csv", lines(["word,guess,tags", *(f"w{n},{g},{a}" for n, (g, a) in enumerate(rows))])
    )


@pytest.mark.parametrize(
    ("change", "side"),
    [
        (lambda tags, _: [*tags[:24], "", *tags[24:-1]], "below"),
        (lambda tags, _: [*tags[:24], *tags[25:], ""], "above"),
    ],
)
def test_a_sheet_whose_tags_have_slipped_is_refused(write, change, side):
    with pytest.raises(XposError, match=rf"line 2[3-9]: .* 1 row\(s\) {side}"):
        read_corrections(sheet(write, change))


def test_a_sheet_in_step_is_obeyed_even_if_only_the_wrong_guesses_are_answered(write):
    assert len(read_corrections(sheet(write, lambda tags, _: tags)).entries) == 100

    def only_wrong(tags, guesses):
        return [tag * (tag != guess) for tag, guess in zip(tags, guesses, strict=True)]

    assert len(read_corrections(sheet(write, only_wrong)).entries) > 15


@pytest.mark.slow
@pytest.mark.parametrize("stop", [".", ""])
def test_one_long_line_does_not_escape_the_cap_on_training_tokens(tmp_path, stop):
    line = " ".join(text.rstrip(".?!") + stop for text in INDONESIAN[40:])
    (tmp_path / "long.txt").write_text(line, "utf-8")
    job = small_job(tmp_path, monolingual=["long.txt"])
    summary = spacy_xpos.build(job, tmp_path / "out", settings={"coupling.max_tokens": 1000})
    assert 1000 <= summary.details["training_tokens"] <= 1200


def test_a_sheet_that_has_slipped_throughout_is_refused_from_its_top(write):
    with pytest.raises(XposError, match=r"line [2-6]: "):
        read_corrections(sheet(write, lambda tags, _: ["", *tags[:-1]]))


def test_labelled_sentences_in_another_language_get_a_warning(tmp_path):
    english = conllu(*(" ".join(f"{word}/X" for word in text.split()) for text in ENGLISH[:40]))
    (tmp_path / "other").write_text(english, "utf-8")
    assert "other: only about" in run("check", small_job(tmp_path, 600, labelled=["other"]))


def test_sides_that_differ_in_their_vowel_signs_are_no_copy():
    assert sentence_key(["किताब"]) != sentence_key(["कुतुब"])


def test_an_option_that_is_given_twice_is_not_dropped(tmp_path):
    job = small_job(tmp_path)
    assert "given twice" in run("build", job, tmp_path / "out", "--gold", "a", "--gold=b", code=2)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="Windows has no such pipes")
def test_a_pipe_is_not_taken_for_an_empty_file(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert "this is a pipe" in run("check", small_job(tmp_path, monolingual=["pipe"]), code=1)
