from support import run


def test_align_writes_a_line_for_each_line(write, tmp_path):
    long = " ".join(["w"] * 2001)
    source = write("a", "red house\nred car\n\nblue car\nblue house\n" * 5 + long + "\n")
    target = write("b", "casa roja\nauto roja\nx\nauto azul\ncasa azul\n" * 5 + long + "\n")
    output = run("align", source, target, tmp_path / "links", "--tokenized")
    expected = ["0-1 1-0", "0-1 1-0", "", "0-1 1-0", "0-1 1-0"] * 5 + [""]
    assert (tmp_path / "links").read_text().splitlines() == expected
    assert "line 26: over 2,000 tokens" in output


def test_align_says_which_tokens_it_counted(write, tmp_path):
    run("align", write("a", "Don't go.\n"), write("b", "Jangan pergi!\n"), tmp_path / "links")
    assert (tmp_path / "links.tokens").read_text() == "Do n't go . ||| Jangan pergi !\n"
