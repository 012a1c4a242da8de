from support import run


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
