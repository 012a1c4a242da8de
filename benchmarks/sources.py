"""Learning the built-in source languages, and scoring them on sentences that they have not seen."""

import gzip
import json
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from recipes.source_models import learn_source
from recipes.source_parsers import learn_parser_of_source
from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.jobs.manifest import Manifest, TaggedEntry, read_manifest
from spacy_xpos.formats.tagged.treebank import read_gold
from spacy_xpos.sources.table import BUILT_IN_SOURCES, ENGLISH
from spacy_xpos.steps.prepare.sources.models import SOURCE_MODEL, SourceModel, source_model
from spacy_xpos.syntax.model import PARSER
from spacy_xpos.text.tags import UD_TAGS
from spacy_xpos.tokenization.analyser import Analyser
from spacy_xpos.tokenization.languages import shared_splitter

from .common import print_row


class _Data(NamedTuple):
    """A source's files in DATA, without their endings."""

    treebank: list[str]  # the parts of the one whose habits it follows
    pud: str = ""
    bible: tuple[str, ...] = ()  # in English, and in the language


_DATA = {
    "en": _Data(["ud/en_ewt-ud-train"]),
    "fr": _Data(["ud/fr_gsd-ud-dev"], "pud/fr"),
    "es": _Data(["ud/es_gsd-ud-dev"], "sources/es", ("testaments/engwebp", "testaments/spabes")),
    "pt": _Data(
        ["ud/pt_bosque-ud-dev"], "sources/pt", ("ebible/eng-engwebp", "ebible/por-porbr2018")
    ),
    "ru": _Data(["sources/ru_gsd-ud-dev", "sources/ru_gsd-ud-test"], "sources/ru"),
    "id": _Data(
        ["ud/id_gsd-ud-dev", "sources/id_gsd-ud-test"],
        "sources/id",
        ("testaments/engwebp", "testaments/ind"),
    ),
}
_FOLDS = 10


def recipe(data: Path, out: Path, langs: str = "") -> None:
    """Learn each built-in source language, and write its model into the folder OUT."""
    for lang in langs.split(",") if langs else _DATA:
        model = _learned(data.resolve(), lang, _sentences(data, lang))
        SOURCE_MODEL.save(model, out / f"{lang}.npz")


def parsers(data: Path, out: Path, langs: str = "") -> None:
    """Learn each built-in source's parser. The others start from the installed English one."""
    for lang in langs.split(",") if langs else _DATA:
        files = _DATA[lang]
        names = [*files.treebank, *[f"{files.pud}_pud-ud-test"] * bool(files.pud)]
        labelled = tuple(TaggedEntry(File(data / f"{name}.conllu.gz")) for name in names)
        PARSER.save(
            learn_parser_of_source(Manifest(lang, labelled=labelled)), out / f"{lang}-parser.npz"
        )


def main(data: Path) -> None:
    """Score each source's tokens, tags and lemmas by cross-validation."""
    print_row(["", "Words, F1", "Tags", "Lemmas", "MB"], header=True)
    for source in BUILT_IN_SOURCES:
        if source == ENGLISH:
            counts = [_counts(source_model(source), "en", data / "ud/en_ewt-ud-dev.conllu.gz")]
        else:
            with ProcessPoolExecutor(2) as pool:
                counts = list(pool.map(partial(_fold, data.resolve(), source.lang), range(_FOLDS)))
        right, total = np.sum(counts, axis=0).T
        print_row([source.name, *(100 * right / total), source.file(".npz").stat().st_size / 1e6])


def _sentences(data: Path, lang: str) -> list[bytes]:
    parts = (gzip.decompress((data / f"{x}.conllu.gz").read_bytes()) for x in _DATA[lang].treebank)
    return [sentence for part in parts for sentence in part.strip().split(b"\n\n")]


def _fold(data: Path, lang: str, number: int) -> np.ndarray:
    sentences = _sentences(data, lang)
    model = _learned(data, lang, [x for n, x in enumerate(sentences) if n % _FOLDS != number])
    with tempfile.TemporaryDirectory() as name:
        (Path(name) / "test.conllu").write_bytes(b"\n\n".join(sentences[number::_FOLDS]))
        return _counts(model, lang, Path(name) / "test.conllu")


def _learned(data: Path, lang: str, sentences: list[bytes]) -> SourceModel:
    files, job = _DATA[lang], {"lang": lang, "labelled": [{"file": "first.conllu"}]}
    job["labelled"][0]["licence"] = "CC-BY-SA-4.0"
    if files.pud:
        job["labelled"].append({"file": f"{data / files.pud}_pud-ud-test.conllu.gz"})
        job["labelled"][1]["licence"] = "CC-BY-SA-3.0"
        pairs = [(f"{x}/en.txt", f"{x}/{lang}.txt", "CC-BY-SA-4.0") for x in ("ntrex", "flores")]
        if files.bible:
            pairs.append((*(f"{x}.txt" for x in files.bible), "CC-BY-SA-4.0"))
        if (data / f"tatoeba/en-{lang}.en.gz").exists():
            pairs.append((f"tatoeba/en-{lang}.en", f"tatoeba/en-{lang}.{lang}", "CC-BY-2.0-FR"))
        job["bitexts"] = [
            {"source": f"{data / a}.gz", "target": f"{data / b}.gz", "licence": licence}
            for a, b, licence in pairs
        ]
        listed = sorted(data.glob(f"dictionaries/{lang}-*"))
        job["dictionaries"] = [{"file": str(x), "licence": "CC-BY-SA-3.0"} for x in listed]
    with tempfile.TemporaryDirectory() as name:
        (Path(name) / "first.conllu").write_bytes(b"\n\n".join(sentences))
        (Path(name) / "job.yml").write_text(json.dumps(job), "utf-8")
        return learn_source(read_manifest(Path(name) / "job.yml"))


def _counts(model: SourceModel, lang: str, path: Path) -> np.ndarray:
    """Return how many words, tags and lemmas are right, and of how many, as [3, 2]."""
    gold = read_gold(File(path))
    splitter = Analyser(model.tokenizer) if model.tokenizer else shared_splitter(lang, None)
    words = np.zeros(2)
    for each in gold.sentences:
        ours, theirs = Counter(splitter.words(each.segmented.text)), Counter(each.words)
        words += 2 * (ours & theirs).total(), ours.total() + theirs.total()
    text, tags = gold.text_and_tags()
    is_right = np.array(UD_TAGS)[model.tagger.predict(text)] == tags
    lemmas = [
        model.lemmatizer(word, tag).lower() == lemma.lower()
        for each in gold.sentences
        for word, tag, lemma in zip(each.words, each.tags, each.annotations.lemmas, strict=True)
        if tag and lemma
    ]
    return np.array([words, (is_right.sum(), len(tags)), (sum(lemmas), len(lemmas))])
