import pytest
from support import run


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
