import json

from support import SAMPLE, conllu, run

import spacy_xpos

MANIFEST = SAMPLE / "manifest.yml"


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


def test_evaluate_counts_what_it_says(built, write, tmp_path):
    gold = write("gold", conllu("Saya/PRON membaca/AUX buku/ADJ ini/_ ./PUNCT"))
    output = run("evaluate", built.out, gold, "--output", tmp_path / "scores.json")
    assert "50.0% on 17 tags, 75.0% on 12 tags (4 words)" in output
    assert json.loads((tmp_path / "scores.json").read_text())["per_tag"]["AUX"]["recall"] == 0
