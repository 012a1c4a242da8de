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


def test_a_no_break_space_does_not_part_tokenized_words(write, tmp_path):
    source = write("a", "costs 5000 coins\ncosts much\ncoins today\nmany coins\n" * 5)
    target = write("b", "bei 5\xa0000 sarafu\nbei sana\nsarafu leo\nnyingi sarafu\n" * 5)
    run("align", source, target, tmp_path / "links", "--tokenized")
    assert (tmp_path / "links").read_text().splitlines()[0] == "0-0 1-1 2-2"


def test_a_no_break_space_is_no_word_of_untokenized_text(write, tmp_path):
    run("align", write("a", "Go!\n"), write("b", "Pergi\xa0!\xa0\n"), tmp_path / "links")
    assert (tmp_path / "links.tokens").read_text() == "Go ! ||| Pergi !\n"
