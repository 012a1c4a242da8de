"""Dictionaries as field linguists export them, and as people type them."""

import gzip
import io
import json
import re

import openpyxl
import pytest
from sample_files import archive
from support import INPUTS, lines, run

from spacy_xpos import XposError
from spacy_xpos.formats.dictionary import coverage_warning, fitted_to, read_dictionary
from spacy_xpos.formats.dictionary.headwords import words_of_headword
from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.languages.text_sample import TextSample
from spacy_xpos.formats.tagsets.tag_names import TagNames
from spacy_xpos.text.corpus import Corpus
from spacy_xpos.text.tags import tag_names

N, V = "NOUN PROPN", "AUX VERB"


def shown(entries):
    return {word: " ".join(tag_names(bits)) for word, bits in entries.items()}


def read(file, lang="sw", text="", tag_map=None):
    dictionary = read_dictionary(file, lang, tag_map, TextSample([text] if text else []))
    return shown(dictionary.entries), dictionary.reading


def text_of(text):
    return Corpus.from_sentences([text.split()])


@pytest.mark.parametrize(
    ("name", "lang", "expected"),
    [
        ("gloss-first.csv", "sw", {"mtoto": N, "kitabu": N, "soma": V}),
        ("headwords.csv", "sw", dict.fromkeys(["mtoto", "watoto", "kitabu", "vitabu", "paa"], N)
         | {"kaa": V}),
        ("two-languages.lift", "seh", {"mbwa": N}),
        ("variant.lift", "seh", {"mbwa": N, "imbwa": N}),
        ("subclass.sfm", "bpa", {"vyan": N, "kaa": V}),
        ("qualifier.sfm", "tkw", {"kai": "AUX NOUN PROPN VERB", "moe": N}),
        ("half-known.sfm", "phl", {"uts": N}),
        ("flex-export.sfm", "sw", {"mbwa": N}),
        ("macrolanguage.jsonl", "hr", {"pas": N}),
    ],
)  # fmt: skip
def test_the_reported_files(name, lang, expected):
    assert read(File(INPUTS / "dictionaries" / name), lang)[0] == expected


def test_an_affix_is_no_word_even_by_its_citation_form():
    with pytest.raises(XposError, match=r"no entry can be used .*affixes"):
        read(File(INPUTS / "dictionaries/affix.lift"), "seh")


@pytest.mark.parametrize(
    ("label", "tags"),
    [("n.rel", "NOUN"), ("v.int", "VERB"), ("v.tr:cjt.inc", "VERB"), ("n.masc:pn", "PROPN"),
     ("Noun.MLY", "NOUN"), ("adj2", "ADJ"), ("poss.pron", "PRON"), ("pron:dem", "PRON"),
     ("verb, transitive", "VERB"), ("2nd verb, intrans.", "VERB"), ("noun, proper", "PROPN"),
     ("n (cl 9, 10)", "NOUN"), ("Irregular Verb - li", "VERB"), ("relative noun", "NOUN"),
     ("n, v", "NOUN VERB"), ("adj. adv.", "ADJ ADV"), ("Advérbio", "ADV"), ("nom propre", "PROPN"),
     ("verbo transitivo", "VERB"), ("ordinal numeral", "ADJ NUM"), ("noun suffix", ""),
     ("poss.suf", ""),
     ("verb marker", None), ("noun, disc", None), ("non-verb", None), ("transitive", None)],
)  # fmt: skip
def test_labels_with_subclasses_and_qualifiers(label, tags):
    bits = TagNames().bits(label)
    assert (None if bits is None else " ".join(tag_names(bits))) == tags


@pytest.mark.parametrize(
    ("written", "words"),
    [("paa²", "paa"), ("¹paa", "paa"), ("kaa 2", "kaa"), ("kaa (II)", "kaa"), ("kaa_1", "kaa"),
     ("mtoto (wa-)", "mtoto"), ("mtoto, wa-", "mtoto"), ("mtoto (child)", "mtoto"),
     ("kula [ˈkula]", "kula"), ("kula /ku.la/", "kula"), ("mtu (pl. watu)", "mtu watu"),
     ("kitabu (vitabu)", "kitabu vitabu"), ("mtoto/watoto", "mtoto watoto"), ("Hund, der", "Hund"),
     ("(ku)soma", "soma kusoma"), ("~soma", "-soma"), ("–soma¹", "-soma"), ("*gor", "-gor-"),
     ("nini?", "nini"), ("CO2", "CO2"), ("nu³u²", "nu³u²"), ("km/h", "km/h"), ("ό,τι", "ό,τι"),
     (":-)", ":-)"), ("1,5", "1,5")],
)  # fmt: skip
def test_headwords(written, words):
    assert words_of_headword(written) == words.split()


def test_stems_are_evidence_for_the_words_that_have_them(write):
    content = "-soma\tv\n-zuri\tadj\n-somaji\tn\nmsoma\tn\nsuk-\tn\n~a\tv\n-ni\tv\n"
    dictionary = read_dictionary(write("a", content), "sw")
    text = text_of("Anasoma soma mzuri wasomaji msoma sukuon i-a kaa nini Musoma")
    assert shown(fitted_to(dictionary, text).entries) == {
        "Anasoma": V, "soma": V, "mzuri": "ADJ", "wasomaji": N, "msoma": N, "sukuon": N, "i-a": V,
    }  # fmt: skip


def test_a_number_that_the_text_writes_is_a_tone(write):
    dictionary = read_dictionary(write("a", "ma1\tn\nma3\tv\n"), "und")
    assert shown(fitted_to(dictionary, text_of("ma1")).entries)["ma3"] == V


ROWS = "child,mtoto,n\nbook,kitabu,n\n"


@pytest.mark.parametrize(
    "content",
    [
        ROWS,
        "A,B,POS\n" + ROWS,
        "Word,Translation,POS\n" + ROWS,
        "Word,Swahili,POS\n" + ROWS,
        "English word,Neno,Aina\n" + ROWS,
        "Word,Class,POS\nmtoto,1/2,n\nkitabu,7/8,n\n",
    ],
)
def test_the_words_column_is_found_by_heading_and_by_the_text(write, content):
    entries, reading = read(write("a", content), text="Mtoto ana kitabu.")
    assert entries == {"mtoto": N, "kitabu": N} and not reading.warnings


def test_a_column_that_is_only_a_guess_is_warned_of(write):
    _, reading = read(write("a", ROWS), text="Habari za asubuhi")
    assert "column 1 was taken" in reading.warnings[0]


def test_a_workbook_with_several_sheets(write):
    sheets = {
        "Read me": [("Kamusi",), ("Made in 2020", "by the committee")],
        "Abbreviations": [("n", "noun"), ("v", "verb")],
        "A": [("Word", "POS"), ("anga", "n"), ("andika", "v"), ("ama", "kiunganishi")],
        "N": [("nyumba", "n")],
        "Adjectives": [("Word", "Gloss"), ("safi", "clean")],
        "English": [("Word", "POS"), ("house", "n")],
    }
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    entries, reading = read(write("a", stream.getvalue()))
    assert entries == {"anga": N, "andika": V, "nyumba": N, "safi": "ADJ"}
    assert reading.describe_skipped() == [
        "6 rows of sheets that list no words with their tags "
        "(first at line 1 of the sheet 'Read me')",
        "1 with an unknown tag (first at line 4 of the sheet 'A')",
    ]


def forms(**texts):
    return "".join(
        f'<form lang="{code.replace("_", "-")}"><text>{text}</text></form>'
        for code, text in texts.items()
    )


def entry(name, label=None, more="", **texts):
    sense = f'<sense id="s{name}"><grammatical-info value="{label}"/></sense>' if label else ""
    unit = f"<lexical-unit>{forms(**texts or {'seh': name})}</lexical-unit>"
    return f'<entry id="{name}">{unit}{more}{sense}</entry>\n'


def lift(*entries):
    return f'<lift version="0.13">\n{"".join(entries)}</lift>'


RANGES = f"""<lift-ranges><range id="grammatical-info">
<range-element id="Jina"><label>{forms(sw="Jina", en="Noun")}</label></range-element>
<range-element id="Mahali" parent="Jina"><abbrev>{forms(en="a")}</abbrev></range-element>
<range-element id="Tendo"><label>{forms(fr="Verbe")}</label></range-element>
<range-element id="Mviringo" parent="Mviringo"/></range></lift-ranges>"""
RANGED = lift(entry("mbwa", "Jina"), entry("pano", "Mahali"), entry("dya", "Tendo"))


def test_a_lift_export_with_its_ranges(write):
    files = {"Sena/Sena.lift": RANGED, "Sena/Sena.lift-ranges": RANGES, "Sena/audio/a.wav": "\0"}
    lexicon, _, _ = (write(name, content) for name, content in files.items())
    header = RANGES.replace("lift-ranges>", "ranges>")
    inline = write("inline", RANGED.replace("\n", f"<header>{header}</header>", 1))
    for file in (write("a.zip", archive(files)), File(lexicon.path.parent), lexicon, inline):
        assert read(file, "seh")[0] == {"mbwa": N, "pano": N, "dya": V}
    assert read(lexicon, "seh", tag_map={"Jina": "ADV"})[0]["pano"] == "ADV"


@pytest.mark.parametrize(
    ("lang", "text", "word"),
    [("sr", "", "kuća"), ("sr-Cyrl", "", "кућа"), ("sr", "Моја кућа", "кућа"), ("und", "", "kuća")],
)
def test_the_writing_system_is_chosen_by_code_and_by_the_text(write, lang, text, word):
    gloss = '<sense><gloss lang="en"><text>house</text></gloss></sense>'
    spellings = {"en": "house", "sr_fonipa": "kûtɕa", "sr": "kuća", "sr_Cyrl": "кућа"}
    assert read(write("a", lift(entry("a", "n", gloss, **spellings))), lang, text)[0] == {word: N}


def test_variants_compounds_plurals_and_bound_roots(write):
    def relation(target, trait):
        return (
            f'<relation type="_component-lexeme" ref="{target}"><trait name="{trait}"/></relation>'
        )

    content = lift(
        entry("imbwe", None, relation("imbwa", "variant-type")),
        entry("imbwa", None, relation("smbwa", "variant-type")),
        entry("mbwa", "Noun", f'<field type="Plural">{forms(seh="ambwa")}</field>'),
        entry("mbwambwa", None, relation("mbwa", "complex-form-type")),
        entry("loop", None, relation("loop", "variant-type")),
        entry("famb", "Verb", '<trait name="morph-type" value="bound root"/>'),
    )
    dictionary = read_dictionary(write("a", content), "seh")
    assert shown(dictionary.entries) == dict.fromkeys(["imbwe", "imbwa", "mbwa", "ambwa"], N)
    assert shown(dictionary.stems) == {"-famb-": V}


def fields(text):
    return text.replace(" \\", "\n\\")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (r"\lx ka \ps n \se kaka \ps v \sn 1 \sn 2 \ps adj", {"ka": N, "kaka": f"ADJ {V}"}),
        (r"\lx ka \sn 1 \ps n \se kaka \ps v \sn 2 \ps adj", {"ka": f"ADJ {N}", "kaka": V}),
        (r"\lx ka \sn 1 \se kaka \ps v \sn 1 \sn 2 \sn 2 \ps n", {"kaka": "AUX NOUN PROPN VERB"}),
        (r"\lx ka \lx_Seh ka \lx_ipa kha \lc_Seh kaa \ps_Swa Jina \ps_Eng Noun",
         {"ka": N, "kaa": N}),
        (r"\lx_seh ka \ps_en Noun \lx_seh ku \ps_en Verb", {"ka": N, "ku": V}),
        (r"\lx -un \lx_Kar un \ps_Eng Noun \lx ka \lx_Kar ka \ps_Eng Noun", {"ka": N}),
        (r"\lx ka \hm 1 \ps n \lx ka \hm 2 \ps v \lx kha \mn ka2",
         {"ka": "AUX NOUN PROPN VERB", "kha": V}),
        (r"\lx ka \ps n \se kaka \lx kaka \ct der. \mn ka \ps v", {"ka": N, "kaka": V}),
        (r"\lx ka \ps n \pdl Pl \pdv -m \pl maka, mika", {"ka": N, "maka": N, "mika": N}),
        (r"\lx ka \ps n \lx ka \ge something \lx ku \ps v", {"ku": V}),
        ("\\lx ka\n\\ps\nverb,\ntransitive\n\\de to\n\\\\ go", {"ka": V}),
    ],
)  # fmt: skip
def test_toolbox(write, content, expected):
    assert read(write("a", fields(content)))[0] == expected


def test_an_unknown_tag_is_reported_on_its_own_line(write):
    _, reading = read(write("a", fields(r"\lx a \ps n \lx b \ps v \lx c \ge x \ps zzz")))
    assert "line 7: unknown tags: 'zzz'" in reading.warnings[0]


def test_unimorph_features_come_in_any_order(write):
    content = "la\tanakula\t3;SG;PRS;V\nJuma\tJumani\tLOC;N;PROPN\nzuri\tbora\tCOMP;ADJ\n"
    expected = {"la": V, "anakula": V, "Juma": "PROPN", "Jumani": "PROPN"}
    assert read(write("a", content))[0] == expected | {"zuri": "ADJ", "bora": "ADJ"}
    assert read(write("a", "kaa\tcrab\tN;V\n"))[1].kind.startswith("TSV")


@pytest.mark.parametrize(
    ("lang", "codes", "taken"),
    [("sr", "sh pl", "sh"), ("bs", "sh", "sh"), ("yue", "zh yue", "zh yue"), ("id", "ms id", "id"),
     ("nn", "no da", "no")],
)  # fmt: skip
def test_wiktionarys_macrolanguages(write, lang, codes, taken):
    records = ({"word": code, "pos": "noun", "lang_code": code} for code in codes.split())
    assert list(read(write("a", lines(map(json.dumps, records))), lang)[0]) == taken.split()


@pytest.mark.parametrize(
    ("words", "text", "cause"),
    [
        ("kuća ići", "кућа ићи", "Latin script, and the text is in the Cyrillic"),
        ("the child with", "mtoto na kitabu", "seem to be English"),
        ("ɓanɗa ŋoma", "banda ngoma", "differ in their spelling"),
        ("soma andika", "anasoma tuliandika", "seem to be stems"),
        ("dÃ©jÃ¡ Ã©tÃ©", "déjá été", "wrong encoding"),
        ("inja umntwana", "mbwa mtoto", "another language"),
    ],
)
def test_a_dictionary_that_misses_the_text_is_told_why(write, words, text, cause):
    dictionary = read_dictionary(write("a", lines(f"{word}\tn" for word in words.split())), "und")
    assert cause in coverage_warning(dictionary, text_of(text))


def test_check_warns_of_a_dictionary_in_another_language(write):
    write("a.lift", lift(entry("galu", "n")))
    write("sw.txt", "Mtoto ana mbwa.\n")
    manifest = write("job.yml", "lang: sw\nmonolingual: [sw.txt]\ndictionaries: [a.lift]\n")
    output = run("check", manifest.path)
    assert "in the language 'seh'" in output and "Nothing looks suspect" not in output


def classed_headwords(path):
    """The single words that have a class, found without our readers."""
    if path.suffix == ".gz":
        entries = gzip.decompress(path.read_bytes()).decode().split("\\lx ")[1:]
        words = [each.split("\n")[0].strip() for each in entries if re.search(r"\\ps\S* \w", each)]
    else:
        lexicon = next(part for part in File(path).parts if part.name.suffix == ".lift")
        entries = b"".join(lexicon.chunks()).decode().split("<entry ")[1:]
        classed = [each for each in entries if re.search('grammatical-info value="\\w', each)]
        words = [re.search("<text>(.*?)<", each)[1].replace("&apos;", "'") for each in classed]
    return [word.strip("~*") for word in words if " " not in word and word.strip("-=") == word]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "lang", "share"),
    [("lift/Sena.zip", "seh", 0.985), ("lift/Resembli.zip", "ags", 0.97),
     ("toolbox/daakaka.sfm.gz", "bpa", 0.93), ("toolbox/kalamang.sfm.gz", "kgv", 0.948),
     ("toolbox/palula.sfm.gz", "phl", 0.983), ("toolbox/teanu.sfm.gz", "tkw", 0.97)],
)  # fmt: skip
def test_genuine_dictionaries_need_no_tag_map(data, name, lang, share):
    words = classed_headwords(data / "formats" / name)
    dictionary = read_dictionary(File(data / "formats" / name), lang)
    entries = fitted_to(dictionary, Corpus.from_sentences([words])).entries
    assert len(words) > 200 and sum(word in entries for word in words) >= share * len(words)


def test_a_mistyped_headword_keeps_its_own_class():
    entries, reading = read(File(INPUTS / "unknown-markers" / "t.sfm"))
    assert entries == {"casa": N, "comer": V, "perro": N, "rojo": "ADJ", "azul": "ADV"}
    assert "t.sfm, line 14: 1 line(s) such as 'lx azul'" in reading.warnings[0]


@pytest.mark.parametrize("line", ["azul", "\\lxazul", "\\xl azul"])
def test_the_class_after_an_unreadable_headword_goes_to_no_other_word(write, line):
    entries, reading = read(
        write("a", f"\\lx rojo\n\\ps adj\n\n{line}\n\\ps adv\n\n\\lx ir\nps v\n")
    )
    assert entries == {"rojo": "ADJ", "ir": V}
    assert any("line 4: 1 line(s)" in warning for warning in reading.warnings)
