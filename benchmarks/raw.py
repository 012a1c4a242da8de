"""From raw paragraphs to sentences, words and tags, scored by UD's own scorer (`udtools`)."""

import io
import json
import sys
import unicodedata
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import spacy
import yaml

import spacy_xpos
from spacy_xpos.formats.io.escapes import undo_escapes
from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.io.text import Text
from spacy_xpos.formats.jobs.manifest import read_manifest
from spacy_xpos.formats.tagged.conll_columns import blocks
from spacy_xpos.formats.tagged.treebank import read_gold
from spacy_xpos.pipelines.scoring import raw_paragraphs

from .common import built, cases, folder_or_temporary, print_row
from .speed import HEADER, WITHOUT_LEMMAS, compare, on_cores, seconds
from .students import filling_pos, trained_spacy, write_lesson

MEASURES = ("Tokens", "Sentences", "Words", "UPOS")
# The ten languages of `world` in which release 0.1.0 had the lowest Words.
HARDEST = "am,ar,gd,gu,kab,sa,th,vi,yue,zh"
TAUGHT_SENTENCES = 100

# UDPipe keeps its defaults, except for these. An epoch of its tokenizer takes about 7 seconds on
# any amount of text, and passes over 100 sentences many times. Its default is 100 epochs.
UDPIPE_TOKENIZER = "epochs=4"
# Like ours, its tagger learns UPOS alone.
UDPIPE_TAGGER = ";".join(
    f"{verb}_{column}=0" for verb in ("use", "provide") for column in ("lemma", "xpostag", "feats")
)


def main(data: Path, langs: str = "", work: Path | None = None) -> None:
    """Score `world` from raw text. WORK keeps a pipeline for each language, to use again."""
    with folder_or_temporary(work) as work, folder_or_temporary() as scratch:
        print_row(["`world`", "Gold words", *MEASURES, "Sentences, spaCy's sentencizer"], True)
        rows = []
        for lang, manifest in cases(data, "world", langs).items():
            nlp = spacy.load(built(manifest, work / lang))
            gold = read_manifest(manifest).gold.file
            row = [100 * spacy_xpos.evaluate(nlp, manifest).accuracy_17]
            row += _score_pipeline(nlp, gold, scratch)
            # The sentencizer gets our tokens, as spaCy has no tokenizer for many of the languages.
            nlp.add_pipe("sentencizer", config={"overwrite": True})
            nlp.select_pipes(enable="sentencizer")
            row.append(_score_pipeline(nlp, gold, scratch)[MEASURES.index("Sentences")])
            rows.append(row)
            print_row([lang, *row])
        print_row([f"all {len(rows)}", *np.mean(rows, axis=0)])


def taught(data: Path, langs: str = HARDEST, work: Path | None = None) -> None:
    """Learn from 100 gold sentences and score on the rest, beside UDPipe.

    WORK keeps the models, to use again: LANG as for `raw`, LANG-taught and LANG.udpipe.
    """
    with folder_or_temporary(work) as work, folder_or_temporary() as scratch:
        print_row(["Language", "System", *MEASURES], header=True)
        rows = {}
        for lang, manifest in cases(data, "world", langs).items():
            lesson, rest = _split_gold(manifest, scratch)
            untaught = built(manifest, work / lang)
            labelled = built(_with_labelled(manifest, lesson), work / f"{lang}-taught")
            udpipe = trained_udpipe(lesson, work / f"{lang}.udpipe")
            for system, row in {
                "untaught": _score_pipeline(untaught, rest, scratch),
                "taught": _score_pipeline(labelled, rest, scratch),
                "UDPipe": _ud_scores(rest, _run_udpipe(_load_udpipe(udpipe), _raw_text(rest))),
            }.items():
                rows.setdefault(system, []).append(row)
                print_row([lang, system, *row])
        for system, scores in rows.items():
            print_row([f"all {len(scores)}", system, *np.mean(scores, axis=0)])


def speed(data: Path, work: Path | None = None) -> None:
    """Words a second from raw paragraphs, on one core and freshly loaded. Needs Linux.

    Every system gets the text of the Spanish gold, and is credited with the gold's words. On a
    longer text our caches would hold more of the words, and our lead would be larger.
    """
    manifest = cases(data, "world", "es")["es"]
    gold = read_manifest(manifest).gold.file
    sentences = read_gold(gold).sentences
    paragraphs, lines = raw_paragraphs(sentences), [x.segmented.text for x in sentences]
    words = sum(len(sentence.words) for sentence in sentences)

    def rate(nlp: spacy.Language) -> float:
        list(nlp.pipe(["warm up " * 20] * 50))
        return words / seconds(lambda: list(nlp.pipe(paragraphs)))

    def udpipe_rate(model: object) -> float:
        return words / seconds(lambda: _run_udpipe(model, "\n\n".join(paragraphs)))

    with folder_or_temporary(work) as work, folder_or_temporary() as scratch:
        pipeline = built(manifest, work / "es")
        lesson = write_lesson(pipeline, manifest, scratch / "lesson.conllu")
        udpipe = trained_udpipe(lesson, work / "es-student.udpipe")
        spacys = trained_spacy(lesson, "es")
        spacys.add_pipe("sentencizer", first=True)
        spacys.to_disk(scratch / "spacy")
        wheel = spacy_xpos.package(pipeline, scratch, standalone=True)
        zipfile.ZipFile(wheel).extractall(scratch / "site")
        sys.path.append(str(scratch / "site"))
        load = partial(spacy.load, exclude=WITHOUT_LEMMAS)
        with on_cores(1):
            ours, alone = (max(rate(load(x)) for _ in range(5)) for x in (pipeline, "es_xpos"))
            one_by_one = [_one_by_one(partial(x, pipeline), lines) for x in (load, spacy.load)]
            spacys_rate = max(rate(spacy.load(scratch / "spacy")) for _ in range(3))
            udpipes_rate = max(udpipe_rate(_load_udpipe(udpipe)) for _ in range(3))
        upos = MEASURES.index("UPOS")
        our_score = _score_pipeline(pipeline, gold, scratch)[upos]
        spacys_score = _score_pipeline(filling_pos(spacys), gold, scratch)[upos]
        udpipes_score = _ud_scores(
            gold, _run_udpipe(_load_udpipe(udpipe), undo_escapes(_raw_text(gold)))
        )[upos]
    print_row(HEADER, header=True)
    for peer, theirs, score in (
        ("spaCy's tokenizer, sentencizer and tagger", spacys_rate, spacys_score),
        ("UDPipe", udpipes_rate, udpipes_score),
    ):
        compare("Raw paragraphs, one core", ours, peer, theirs, "words/s", (our_score, score))
    compare("The standalone wheel", alone, "spaCy's components", spacys_rate, "words/s")
    for name, (single, piped) in zip(("", ", with lemmas"), one_by_one, strict=True):
        compare(
            f"`nlp()` on each sentence{name}",
            words / single,
            "`nlp.pipe`",
            words / piped,
            "words/s",
        )


def _one_by_one(load: Callable[[], spacy.Language], lines: list[str]) -> np.ndarray:
    """Return the best seconds of `nlp()` on each line, and of `nlp.pipe`, each freshly loaded."""

    def taken(run: Callable) -> float:
        list((nlp := load()).pipe(["warm up " * 20] * 50))
        return seconds(lambda: list(run(nlp, lines)))

    return np.min([[taken(map), taken(spacy.Language.pipe)] for _ in range(5)], axis=0)


def _split_gold(manifest: Path, folder: Path) -> tuple[File, File]:
    """Write the gold's first sentences to one file, and the rest to another."""
    sentences = _sentences(read_manifest(manifest).gold.file)
    lesson, rest = folder / "lesson.conllu", folder / "rest.conllu"
    lesson.write_text("".join(sentences[:TAUGHT_SENTENCES]), encoding="utf-8")
    rest.write_text("".join(sentences[TAUGHT_SENTENCES:]), encoding="utf-8")
    return File(lesson), File(rest)


def _sentences(conllu: File) -> list[str]:
    return ["".join(line + "\n" for _, line in block) + "\n" for block in blocks(Text(conllu))]


def _with_labelled(manifest: Path, lesson: File) -> Path:
    """Write a manifest with a case's bitexts, the lesson as `labelled`, and no gold."""
    content = yaml.safe_load(manifest.read_bytes())
    for bitext in content["bitexts"]:
        for side in ("source", "target"):
            bitext[side] = str((manifest.parent / bitext[side]).resolve())
    del content["gold"]
    content["labelled"] = [lesson.path.name]
    (path := lesson.path.with_suffix(".yml")).write_text(json.dumps(content), encoding="utf-8")
    return path


def _raw_text(gold: File) -> str:
    return "\n\n".join(raw_paragraphs(read_gold(gold).sentences)) + "\n"


def _score_pipeline(pipeline: Path | spacy.Language, gold: File, folder: Path) -> list[float]:
    text, tagged = folder / "raw.txt", folder / "tagged.conllu"
    text.write_text(_raw_text(gold), encoding="utf-8")
    spacy_xpos.tag(pipeline, text, tagged, paragraphs=True, overwrite=True)
    return _ud_scores(gold, tagged.read_text(encoding="utf-8"))


def _ud_scores(gold: File, conllu: str) -> list[float]:
    """The F1 of each measure, in percent.

    We write NFC and undo escapes. Some gold differs in that, and the scorer would refuse it.
    """
    from udtools import udeval

    texts = undo_escapes("".join(_sentences(gold))), conllu
    sides = (unicodedata.normalize("NFC", text) for text in texts)
    loaded = (udeval.load_conllu(io.StringIO(_with_flat_trees(side)), "", {}) for side in sides)
    scores = udeval.evaluate(*loaded)
    return [100 * scores[measure].f1 for measure in MEASURES]


def _with_flat_trees(conllu: str) -> str:
    """The scorer needs trees, so let each word depend on the first of its sentence."""
    rows = [line.split("\t") for line in conllu.split("\n")]
    for row in rows:
        if row[0].isdigit():
            row[6:9] = ("0", "root", "_") if row[0] == "1" else ("1", "dep", "_")
    return "\n".join(map("\t".join, rows))


def trained_udpipe(
    lesson: File,
    out: Path,
    tokenizer: str = UDPIPE_TOKENIZER,
    tagger: str = UDPIPE_TAGGER,
    parser: str = "none",
) -> Path:
    """Train UDPipe's tokenizer, which also finds sentences and multiword tokens, and its tagger."""
    from ufal import udpipe

    if not out.exists():
        reader, sentences = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences()
        reader.setText("".join(_sentences(lesson)))
        while reader.nextSentence(sentence := udpipe.Sentence()):
            sentences.append(sentence)
        options = tokenizer, tagger, parser
        error = udpipe.ProcessingError()
        model = udpipe.Trainer.train(
            "morphodita_parsito", sentences, udpipe.Sentences(), *options, error
        )
        if error.occurred():
            raise RuntimeError(error.message)
        out.write_bytes(
            model if isinstance(model, bytes) else model.encode(errors="surrogateescape")
        )
    return out


def _load_udpipe(path: Path) -> object:
    from ufal import udpipe

    return udpipe.Model.load(str(path))


def _run_udpipe(model: object, text: str) -> str:
    from ufal.udpipe import Pipeline

    return Pipeline(model, "tokenize", Pipeline.DEFAULT, Pipeline.NONE, "conllu").process(text)
