"""Reading ELAN's files: their tiers, and the words under a transcription."""

import gzip
from dataclasses import replace
from itertools import combinations_with_replacement

import pytest
from field_files import MARKUP, TWO_SPEAKERS, eaf
from hypothesis import given
from hypothesis import strategies as st

from spacy_xpos import XposError
from spacy_xpos.formats.bitext import read_bitext, read_monolingual
from spacy_xpos.formats.corpus import read_content
from spacy_xpos.formats.glossed import read_glossed
from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.io.text import Text
from spacy_xpos.formats.tagged.elan import word_tiers
from spacy_xpos.formats.tagged.elan.tiers import read_tiers
from spacy_xpos.formats.tagged.time_spans import overlapping_groups
from spacy_xpos.formats.tagged.treebank import read_gold

SAID, MEANT = "Saya membaca buku itu.", "It is the book that I read."
TOP = [(0, 900, SAID)]


def texts(file, tier=""):
    return [x.text for x in read_content(replace(file, tier=tier)).utterances]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_speakers_take_turns_and_keep_their_references_and_times(write, encoding):
    first, second, third = read_content(write("a.eaf", TWO_SPEAKERS, encoding)).utterances
    assert (first.reference, first.speaker, first.times) == ("s.1", "A", (0, 1500))
    assert (second.text, third.reference) == (f"Kami melihatnya {MARKUP}", "s.3")
    assert second.translations == {"en": "We see it", "es": "Lo vemos"}


@pytest.mark.parametrize(
    "tiers",
    [
        [("tx", TOP), ("ft=tx", [MEANT]), ("nt=tx", ["a b"])],
        [("Transcription", TOP), ("Phrase Free Translation=Transcription", [MEANT])],
        [("default", TOP), ("Tier 2=default", [MEANT])],
        [("Maria", TOP), ("English", [(20, 880, MEANT)])],
        [("ft", [(0, 900, MEANT)]), ("Indonesian=ft", [SAID])],
        [("orth", TOP), ("ipa=orth", ["saja məmbatʃa"]), ("translation=orth", [MEANT])],
        [("ref", [(0, 900, "a.1")]), ("tx/ref", [SAID]), ("ft=ref", [MEANT])],
        [
            ("A_phrase-segnum-en", [(0, 900, "1")]),
            ("A_word-txt-id/A_phrase-segnum-en", [SAID]),
            ("A_word-gls-en=A_word-txt-id", ["I", "read", "book", "that"]),
            ("A_phrase-gls-en=A_phrase-segnum-en", [MEANT]),
            ("interlinear-text-title-en", [(0, 900, "The book")]),
        ],
    ],
    ids=lambda tiers: tiers[0][0],
)
def test_the_transcription_and_its_translation_are_found(write, tiers):
    pairs = read_bitext((write("a.eaf", eaf(*tiers), lang="id"),), "en", "id")
    assert (pairs.source.texts, pairs.target.texts) == ([MEANT], [SAID])


def test_an_unclear_choice_lists_the_tiers_and_a_name_or_a_pattern_settles_it(write):
    file = write("a.eaf", eaf(("one@A", TOP), ("two@A", [(0, 900, "Dia tidur.")])))
    with pytest.raises(XposError, match=f"(?s)--tier.*one@A  {SAID}.*two@A  Dia tidur."):
        texts(file)
    assert texts(file, "two@A") == texts(file, "TWO") == texts(file, "t*") == ["Dia tidur."]
    with pytest.raises(XposError, match=r"(?s)no tier with text is named 'tx'.*one@A"):
        texts(file, "tx")
    with pytest.raises(XposError, match="several tiers of the same speech"):
        texts(write("b.eaf", TWO_SPEAKERS), "*@A")


def test_glosses_and_classes_are_put_under_the_written_words(write):
    file = write("a.eaf", TWO_SPEAKERS, lang="id")
    [sentence] = read_glossed(file).sentences
    assert sentence.words[:2] == ["Kami", "melihatnya"]
    assert sentence.glosses == ["1PL", "AV-see=3SG", ""] and sentence.translation == "We see it"
    first, second = read_gold(file).sentences
    assert first.tags == ["PRON", "VERB", "NOUN", "PUNCT"]
    assert dict(zip(second.words, second.tags, strict=True)) == {
        "Dia": "PRON", "tidur": "VERB", ",": "PUNCT", "ya": None, "?": "PUNCT",
    }  # fmt: skip


def test_a_folder_is_a_bitext_though_one_file_has_no_translation(write):
    folder = File(write("c/a.eaf", TWO_SPEAKERS).path.parent)
    write("c/more/b.eaf", eaf(("tx", TOP))), write("c/a.wav", b"\0\1"), write("c/e.eaf", eaf())
    pairs = read_bitext((folder,), "es", "id")
    assert pairs.source.texts == ["", "Lo vemos", ""] and "2 of its 3" in pairs.reading.warnings[0]
    assert len(read_monolingual(folder)[1].texts) == 4 and len(read_gold(folder).sentences) == 2


def test_tiers_are_read_as_pympi_reads_them(data, tmp_path):
    path = tmp_path / "sample.eaf"
    path.write_bytes(gzip.decompress((data / "formats/elan/sample.eaf.gz").read_bytes()))
    peer = pytest.importorskip("pympi").Eaf(path)
    tiers = {tier.name: tier for tier in read_tiers(Text(File(path)))}
    assert set(tiers) == set(peer.get_tier_names())
    for name in ("text", "gest_included"):
        theirs = sorted(x[:3] for x in peer.get_annotation_data_for_tier(name))
        assert [(*x.times, x.value) for x in tiers[name].annotations] == theirs
    for name in ("words-timesub", "words-symsub"):
        groups = tiers[name].grouped_by(tiers["text"]).items()
        words = [(x.value, " ".join(y.value for y in own).replace("é", "e")) for x, own in groups]
        assert len(words) == 399 and all(whole == joined for whole, joined in words)


@pytest.mark.slow
@pytest.mark.parametrize("lang", ["boa", "dar", "mjk", "smw", "tio"])
def test_real_corpora_give_their_utterances_and_a_gloss_for_most_words(data, lang):
    path = min((data / "narratives" / lang).iterdir(), key=lambda path: path.stat().st_size)
    file = File(path, lang=lang)
    listed = set(
        gzip.decompress((data / f"narratives/{lang}.txt.gz").read_bytes()).decode().split()
    )
    words = " ".join(read_bitext((file,), "en", lang).target.texts).split()
    assert sum(word in listed for word in words) > 0.95 * len(words) > 0
    pairs = [
        x
        for each in read_glossed(file).sentences
        for x in zip(each.words, each.glosses, strict=True)
    ]
    glosses = [gloss for word, gloss in pairs if word.isalpha()]
    assert sum(map(bool, glosses)) > 0.88 * len(glosses) and not {"#", "ZERO", "%"} & set(glosses)


FORMS = st.lists(st.text("abc", min_size=1, max_size=4), max_size=4)


@given(FORMS, FORMS)
def test_the_matching_is_the_best_of_all(words, pieces):
    def score(runs):
        total = 0
        for word, run in zip(words, runs, strict=True):
            own, other = map(word_tiers._letter_pairs, (word, "".join(pieces[run])))
            likeness = 2 * len(own & other) / (len(own) + len(other))
            total += likeness * len(own) * (likeness >= word_tiers._LEAST_LIKENESS)
        return total

    cuts = combinations_with_replacement(range(len(pieces) + 1), 2 * len(words))
    best = max(score(list(map(slice, each[::2], each[1::2]))) for each in cuts)
    assert score(word_tiers.match_pieces(words, pieces)) == pytest.approx(best)


SPANS = st.lists(
    st.tuples(st.integers(0, 20), st.integers(1, 6)).map(lambda x: (x[0], sum(x))), max_size=6
)


@given(SPANS, SPANS)
def test_groups_in_time_are_the_connected_parts_of_the_overlaps(first, second):
    groups = [{(0, n)} for n in range(len(first))] + [{(1, n)} for n in range(len(second))]
    for n, a in enumerate(first):
        for k, b in enumerate(second):
            if 2 * len(set(range(*a)) & set(range(*b))) > min(a[1] - a[0], b[1] - b[0]):
                joined = [x for x in groups if x & {(0, n), (1, k)}]
                groups = [x for x in groups if x not in joined] + [set().union(*joined)]
    found = overlapping_groups(first, second)
    found = [{(side, n) for side, own in enumerate(group) for n in own} for group in found]
    assert sorted(map(sorted, found)) == sorted(map(sorted, groups))
