import numpy as np
import pytest
import spacy
from scipy import stats
from support import ENGLISH, INDONESIAN, SAMPLE, conllu, lines, model_bytes, run

import spacy_xpos
from spacy_xpos import XposError
from spacy_xpos.evaluation.analyses import Comparison
from spacy_xpos.methods import shipped_methods

MANIFEST = SAMPLE / "manifest.yml"
BITEXT = f"bitexts: [{{source: '{SAMPLE / 'en.txt'}', target: '{SAMPLE / 'id.txt'}'}}]"
GOLD = f"gold: '{SAMPLE / 'test.conllu'}'"
DICTIONARY = f"dictionaries: ['{SAMPLE / 'dictionary.tsv'}']"

WITH_DICTIONARY = (
    "coupled-crf",
    "coupled-hmm",
    "dictionary-hmm",
    "treebank-hmm",
    "type-crf",
    "type-hmm",
)


@pytest.fixture
def build(write, tmp_path):
    """The language code is one without spaCy rules, whose tokenizer loads at once."""

    def build_manifest(*keys, **options):
        manifest = write("job.yml", lines(["lang: bjn", *keys])).path
        return spacy_xpos.build(manifest, tmp_path / "out", **options)

    return build_manifest


def pos(out, text):
    return " ".join(token.pos_ for token in spacy.load(out)(text))


@pytest.mark.parametrize("method", sorted(shipped_methods().keys() - {"tnt", "soft-crf"}))
def test_every_method_gives_a_tagger_that_survives_saving(build, method):
    summary = build(BITEXT, DICTIONARY, GOLD, method=method, tags=12)
    unsupervised = method in ("em-hmm", "feature-hmm")
    assert summary.scores.many_to_one == unsupervised
    assert bool(summary.warnings) == (method not in (*WITH_DICTIONARY, "plain-crf"))
    assert summary.scores.accuracy_12 > (0.4 if unsupervised else 0.65)  # all nouns would be 0.34
    assert spacy_xpos.evaluate(summary.out, SAMPLE / "test.conllu") == summary.scores


@pytest.mark.parametrize("method", ["tnt", "soft-crf"])
def test_labelled_sentences_alone(build, write, method):
    write("labelled", conllu(*["aku/PRON makan/VERB nasi/NOUN"] * 9))
    assert (
        pos(build("labelled: [labelled]", method=method).out, "aku makan nasi") == "PRON VERB NOUN"
    )


def test_a_dictionary_and_plain_text_need_no_flags(build):
    summary = build(f"monolingual: ['{SAMPLE / 'id.txt'}']", DICTIONARY, GOLD)
    assert summary.details["method"] == "dictionary-hmm"
    assert summary.scores.accuracy_17 > 0.7


@pytest.mark.parametrize("method", ["soft-crf", "coupled-hmm"])
def test_corrections_are_always_obeyed(build, write, method):
    write("review.csv", "word;guess;tags\nyang;PRON;intj\nzzz;X;SYM\ndi;ADP;\n")
    summary = build(BITEXT, DICTIONARY, "corrections: [review.csv]", method=method)
    assert pos(summary.out, "Yang di zzz") == "INTJ ADP SYM"


def test_sources_that_share_a_target_are_weighed(build, write):
    write("noisy.txt", lines(" ".join(sorted(text.split())[::2]) + " x" for text in ENGLISH))
    noisy = f"{{source: noisy.txt, target: '{SAMPLE / 'id.txt'}', source_lang: sco}}]"
    summary = build(f"{BITEXT[:-1]}, {noisy}", "taggers: {sco: builtin}")
    weights = summary.details["source_weights"]
    assert weights["en"]["overall"] > 0.9 > 0.3 > weights["sco"]["overall"]
    assert "Sources   en " in str(summary)
    assert summary.details["training_tokens"] < 1.3 * sum(len(t.split()) for t in INDONESIAN)


@pytest.mark.parametrize(
    ("keys", "options", "message"),
    [
        ([BITEXT], {"method": "tnt"}, "needs `labelled`"),
        ([f"monolingual: '{SAMPLE / 'id.txt'}'"], {}, "needs `dictionaries`"),
        ([DICTIONARY], {}, "no text to learn from"),
        ([GOLD, GOLD.replace("gold", "labelled")], {}, "both the gold and training data"),
        ([BITEXT], {"settings": {"learner.l2": "big"}}, "l2"),
        ([BITEXT], {"settings": {"learner.l3": 1}}, "l3"),
        ([BITEXT], {"method": "type-hmm", "settings": {"types.source": "wiki"}}, "source"),
    ],
)
def test_a_method_that_cannot_run_says_why(build, keys, options, message):
    with pytest.raises(XposError, match=message):
        build(*keys, **options)


def test_evaluate_analyses_a_dictionary(built, write):
    gold = write("gold", conllu("a/NOUN b/VERB c/ADJ d/ADV"))
    dictionary = write("d.tsv", "a\tNOUN\na\tPROPN\nb\tADP\n")
    output = run("evaluate", built.out, gold, "--dictionary", dictionary)
    assert "coverage 50.0%, 1.50 tags per token, pruning accuracy 75.0%" in output
    assert "Pruning errors: VERB 1" in output


def test_evaluate_compares_two_pipelines(built, tmp_path):
    run("build", MANIFEST, tmp_path / "weak", "--set", "coupling.max_tokens=200")
    better = spacy_xpos.evaluate(built.out, MANIFEST, against=tmp_path / "weak").comparison
    assert better.interval[0] > 0 and better.p_value < 0.01
    assert spacy_xpos.evaluate(built.out, MANIFEST, against=built.out).comparison.p_value == 1


def test_the_bootstrap_agrees_with_a_t_test():
    gains = np.random.default_rng(0).normal(0.08, 1, 500)
    expected = stats.ttest_1samp(gains, 0).pvalue
    assert Comparison.bootstrap(gains, np.full(500, 10)).p_value == pytest.approx(
        expected, abs=0.02
    )


def joint_manifest(write, extra="", dictionary=DICTIONARY):
    english, indonesian = (f"text: '{SAMPLE / name}'" for name in ("en.txt", "id.txt"))
    languages = f"languages:\n  en: {{{english}}}\n  bjn: {{{indonesian}, {GOLD}, {dictionary}}}"
    return write("joint.yml", f"{languages}\n{extra}").path


def test_a_language_with_no_dictionary_learns_from_the_other(write, tmp_path):
    output = run("joint", joint_manifest(write), tmp_path / "out", "--iterations", 100)
    assert pos(tmp_path / "out" / "en", "They live in") == "PRON VERB ADP"
    assert output.count("Built a tagger") == 2


def test_a_language_with_a_tagger_holds_its_tags(write, tmp_path):
    manifest = joint_manifest(write, "taggers: {en: builtin}", dictionary="")
    assert spacy_xpos.joint(manifest, tmp_path, iterations=100)["bjn"].scores.accuracy_17 > 0.65
    assert pos(tmp_path / "en", "The city is in") == "DET NOUN AUX ADP"


def test_joint_resumes_to_the_same_taggers(write, tmp_path, monkeypatch):
    command = ["joint", joint_manifest(write), "--iterations", 60]
    run(*command, tmp_path / "whole")

    def interrupt(*arguments):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr("spacy_xpos.steps.joint.tagger", interrupt)
        run(*command, tmp_path / "broken", code=130)
    assert "Resuming at iteration 50" in run(*command, tmp_path / "broken")
    assert model_bytes(tmp_path / "broken" / "bjn") == model_bytes(tmp_path / "whole" / "bjn")


def test_joint_pairs_bibles_by_verse_and_works_with_one_language(write, tmp_path):
    verses = [f"PSA 1:{n + 1}\t" for n in range(90)]
    write("a", lines(verse + text for verse, text in zip(verses, ENGLISH, strict=False)))
    write("b", lines(verse + text for verse, text in zip(verses[9:], INDONESIAN[9:], strict=False)))
    for english, aligned in (("en: {text: a}, ", True), ("", False)):
        manifest = write("joint.yml", f"languages: {{{english}bjn: {{text: b, {DICTIONARY}}}}}")
        summary = spacy_xpos.joint(manifest.path, tmp_path / "out", iterations=10)["bjn"]
        assert (summary.details["coverage"]["aligned"] > 0.5) == aligned


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("languages: {en: {text: a}}", "nothing names the tags"),
        ("languages: {en: {txt: a}}", "Did you mean 'text'"),
        ("languages: {en: {text: a}}\ntaggers: {fr: x}", "line 2: 'fr' is not among"),
        ("languages: {en: {text: a}, fr: {text: b}}\ntaggers: {en: builtin}", "has 2 lines"),
    ],
)
def test_joint_mistakes(write, tmp_path, content, message):
    write("a", "one\n")
    write("b", "un\ndeux\n")
    assert message in run("joint", write("joint.yml", content), tmp_path / "out", code=1)
