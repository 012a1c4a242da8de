import json

import pytest
from support import ENGLISH, INDONESIAN, SAMPLE, conllu, lines, run


def test_tag_text(built, write):
    output = run("tag", built.out, write("a.txt", "Saya  makan.\n\nDia tidur\n", "utf-16"))
    assert output.split("\n\n")[0].splitlines() == [
        "# sent_id = 1",
        "# text = Saya makan.",
        "1\tSaya\t_\tPRON\tPRON\t_\t_\t_\t_\t_",
        "2\tmakan\t_\tVERB\tVERB\t_\t_\t_\t_\tSpaceAfter=No",
        "3\t.\t_\tPUNCT\tPUNCT\t_\t_\t_\t_\t_",
    ]
    assert "# sent_id = 3" in output
    assert "1\tDia\t_\tPRON" in run("tag", built.out, "-", stdin="Dia tidur\n")


def test_tag_conllu_changes_only_the_tags(built, write, tmp_path):
    template = (
        "# text = Bukunya\n1-2\tBukunya\t_\t_\t_\t_\t_\t_\t_\t_\n"
        "1\tBuku\tbuku\t{}\tNumber=Sing\t0\troot\t_\t_\n2\tsaya\t_\t{}\t_\t1\tnmod\t_\tA=b\n\n"
    )
    run("tag", built.out, write("a", template.format("X\tx", "_\t_")), tmp_path / "out")
    assert (tmp_path / "out").read_text() == template.format("NOUN\tNOUN", "PRON\tPRON")


def test_evaluate_counts_what_it_says(built, write, tmp_path):
    gold = write("gold", conllu("Saya/PRON membaca/AUX buku/ADJ ini/_ ./PUNCT"))
    output = run("evaluate", built.out, gold, "--output", tmp_path / "scores.json")
    assert "50.0% on 17 tags, 75.0% on 12 tags (4 words)" in output
    assert json.loads((tmp_path / "scores.json").read_text())["per_tag"]["AUX"]["recall"] == 0


def test_check_shows_how_each_file_is_read():
    output = run("check", SAMPLE / "manifest.yml")
    for part in ("read as lines", "600 pairs", INDONESIAN[0][:40], "60 gold sentences", "Nothing"):
        assert part in output


def test_check_reports_drift(write):
    write("a", lines(ENGLISH[:300] + ENGLISH[301:]))
    write("b", lines(INDONESIAN[:200] + INDONESIAN[201:]))
    output = run("check", write("job.yml", "lang: id\nbitexts: [{source: a, target: b}]"))
    assert "Warning:" in output and "falls out of step" in output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("build missing.yml out", "missing.yml: there is no such file"),
        ("build out", "Use either"),
        ("build out --lang sw --source a", "both --source and --target"),
        ("build out --lang sw --bitext a --method soft-cfr", "Did you mean 'soft-crf'"),
        ("build out --lang sw --bitext a --method a", "no method 'a'"),
        ("build out --lang sw --bitext a --tags 13", "no set of 13 tags"),
        ("tag nowhere notes.txt", "nowhere: this spaCy pipeline cannot be loaded"),
        ("align notes.txt notes.txt notes.txt", "one of the inputs"),
        ("tag nowhere notes.txt notes.txt", "one of the inputs"),
        ("package . wheels --name My-Tagger", "cannot name a package"),
        ("step align nowhere", "Run the step that makes it"),
        ("step align nowhere --method notes.txt", "notes.txt: this is not a valid method"),
    ],
)
def test_mistakes_give_one_line_and_no_output(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "notes.txt").write_text("a\n")
    output = run(*arguments.split(), code=1)
    assert output.startswith("Error: ") and message in output and output.count("\n") == 1
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]
