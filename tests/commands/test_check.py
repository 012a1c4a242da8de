from support import ENGLISH, INDONESIAN, SAMPLE, lines, run


def test_check_shows_how_each_file_is_read():
    output = run("check", SAMPLE / "manifest.yml")
    for part in ("read as lines", "600 pairs", INDONESIAN[0][:40], "60 gold sentences", "Nothing"):
        assert part in output


def test_check_reports_drift(write):
    write("a", lines(ENGLISH[:300] + ENGLISH[301:]))
    write("b", lines(INDONESIAN[:200] + INDONESIAN[201:]))
    output = run("check", write("job.yml", "lang: id\nbitexts: [{source: a, target: b}]"))
    assert "Warning:" in output and "falls out of step" in output
