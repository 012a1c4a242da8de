"""How right lemmas and glosses are, and what they cost."""

import gzip
import time
from collections.abc import Callable
from pathlib import Path
from unittest.mock import patch

import numpy as np
import spacy
from spacy.tokens import Doc
from spacy.training import Example

import spacy_xpos
from recipes.lemma_chooser import fit_lemma_choosers
from spacy_xpos.evaluation.lemmas import LemmaScores
from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.jobs.manifest import read_manifest
from spacy_xpos.formats.tagged.treebank import Sentence
from spacy_xpos.pipelines.scoring import raw_paragraphs
from spacy_xpos.pipelines.tagging_text import tag_sentences
from spacy_xpos.steps import train, translate_words

from .common import built, cases, folder_or_temporary, gold_sentences, print_row, read_lines
from .jobs import write_manifests
from .raw import trained_udpipe
from .students import train_spacy

Lemmatize = Callable[[list[list[str]]], list[list[str]]]

# These treebanks teach nothing of how to cite a word. Gujarati's lemmas are mostly the word itself,
# as are many of Sindhi's. Arabic's add vowels, Japanese's change script, and Korean's keep affixes.
_UNFIT = ("ar", "gu", "ja", "ko", "sd")
_KINDS_OF_JOB = ("world", "listed", "notebook", "bible", "page", "short", "shortsource", "foreign")
_FEWEST_WORDS = 300
_LABELLED_SENTENCES = 100
_DOZEN = "de,el,fa,fi,gd,hi,id,ka,pl,ta,tr,wo"
_UDPIPE_TAGGER = "models=1;use_xpostag=0;provide_xpostag=0;use_feats=0;provide_feats=0"
_EPOCHS, _BATCH_SENTENCES = 30, 8


def recipe(data: Path, work: Path, out: Path) -> None:
    """Learn the shipped choosers of lemmas."""
    jobs = [x for x in write_manifests(data, work) if x.stem.split("-")[0] in _KINDS_OF_JOB]
    jobs = [
        x for x in jobs if x.stem.split("-")[1] not in _UNFIT and _has_lemmas(gold_sentences(x))
    ]
    # The other kinds add variety, for which every second job is enough.
    jobs = [x for n, x in enumerate(jobs) if n % 2 or x.stem.split("-")[0] in _KINDS_OF_JOB[:3]]
    with spacy_xpos.show_progress():
        fit_lemma_choosers(jobs, work, out)


def main(data: Path, suites: list[str], langs: str = "", work: Path | None = None) -> None:
    """Score the lemmas of every case of the SUITES. `paper` also runs simplemma."""
    with folder_or_temporary(work) as folder:
        for suite in suites:
            with_peer = suite == "paper"
            headings = ["Lemmas", "The word itself", "B-cubed", "B-cubed of the word itself"]
            print()
            print_row([f"`{suite}`", *headings, *["simplemma"] * with_peer], header=True)
            rows = []
            for lang, manifest in cases(data, suite, langs).items():
                if _has_lemmas(gold := gold_sentences(manifest)):
                    nlp = spacy.load(built(manifest, folder / f"{suite}-{lang}"))
                    x = _scores(_of_pipeline(nlp), gold)
                    row = [x.accuracy, x.accuracy_of_words, x.grouping, x.grouping_of_words]
                    rows.append(
                        100 * np.array([*row, _simplemma(lang, gold)] if with_peer else row)
                    )
                    print_row([lang, *rows[-1]])
            print_row([f"all {len(rows)}", *np.nanmean(rows, axis=0)])


def labelled(data: Path, langs: str = _DOZEN) -> None:
    """Learn from the first 100 gold sentences of some languages of `world`, and score the rest."""
    peers = ["spaCy's `trainable_lemmatizer`", "UDPipe", "The word itself"]
    print_row(["`world`", "With the translation", "The sentences alone", *peers], header=True)
    rows = []
    with folder_or_temporary() as folder:
        for lang, manifest in cases(data, "world", langs).items():
            gold, lesson = gold_sentences(manifest), folder / f"{lang}.conllu"
            blocks = gzip.decompress((data / "gold" / f"{lang}.conllu.gz").read_bytes()).split(
                b"\n\n"
            )
            lesson.write_bytes(b"\n\n".join(blocks[:_LABELLED_SENTENCES]) + b"\n\n")
            job = read_manifest(manifest)
            sources, targets = ([x.files[side].path for x in job.bitexts] for side in (0, 1))
            options = {"lang": lang, "labelled": [lesson]}
            ours = [
                spacy_xpos.build_from_files(
                    folder / lang, source=sources, target=targets, **options
                ),
                spacy_xpos.build_from_files(folder / f"{lang}-alone", **options),
            ]
            systems = [_of_pipeline(spacy.load(summary.out)) for summary in ours]
            systems += [
                _of_pipeline(_trained_spacy(gold[:_LABELLED_SENTENCES])),
                _udpipe(lesson),
                list,
            ]
            rows.append([100 * _scores(x, gold[_LABELLED_SENTENCES:]).accuracy for x in systems])
            print_row([lang, *rows[-1]])
    print_row([f"all {len(rows)}", *np.mean(rows, axis=0)])


def glosses(data: Path) -> None:
    """Score the glosses of `narratives`, from free translations alone, on the linguists' own."""
    print_row(["`narratives`", "Right, of those given", "Tokens that get one"], header=True)
    rows = []
    with folder_or_temporary() as folder:
        for lang, manifest in cases(data, "narratives").items():
            nlp = spacy.load(built(manifest, folder / lang))
            listed = (
                x.split("\t") for x in read_lines(data / "narratives" / f"{lang}.glosses.tsv.gz")
            )
            right = {word: set(meanings.split()) for word, meanings in listed}
            docs = nlp.pipe(read_lines(data / "narratives" / f"{lang}.txt.gz"))
            tokens = [token for doc in docs for token in doc if token.lower_ in right]
            given = [(x.lower_, gloss) for x in tokens if (gloss := x._.xpos_gloss)]
            hits = sum(not right[word].isdisjoint(x.lower().split()[:3]) for word, x in given)
            rows.append([100 * hits / len(given), 100 * len(given) / len(tokens)])
            print_row([lang, *rows[-1]])
    print_row([f"all {len(rows)}", *np.mean(rows, axis=0)])


def speed(data: Path, langs: str = "es,fi") -> None:
    """Give what lemmas add to the time of a `world` build and of tagging raw text, in percent."""
    print_row(["`world`", "Building", "Tagging", "Tagging words that it has met"], header=True)
    with folder_or_temporary() as folder:
        spacy_xpos.build(
            Path(__file__).parents[1] / "assets/sample/manifest.yml", folder / "warm-up"
        )
        for lang, manifest in cases(data, "world", langs).items():
            spent: list[float] = []
            with (
                patch.object(train, "lemmas_of_job", _timed(train.lemmas_of_job, spent)),
                patch.object(
                    translate_words,
                    "translate_words",
                    _timed(translate_words.translate_words, spent),
                ),
            ):
                _timed(spacy_xpos.build, whole := [])(manifest, folder / lang)
            texts = raw_paragraphs(gold_sentences(manifest))
            times: list[list[float]] = [[], [], [], []]
            for number in [0, 1] * 5:
                nlp = spacy.load(folder / lang, exclude=["xpos_lemmatizer"] * (1 - number))
                for each in times[number::2]:  # the first pass, and then the second
                    _timed(list, each)(nlp.pipe(texts))
            best = np.min(times, axis=1)
            shares = sum(spent) / (whole[0] - sum(spent)), *(best[1::2] / best[::2] - 1)
            print_row([lang, *(100 * share for share in shares)])


def _timed(function: Callable, seconds: list[float]) -> Callable:
    def run(*arguments: object) -> object:
        start = time.perf_counter()
        result = function(*arguments)
        seconds.append(time.perf_counter() - start)
        return result

    return run


def _scored_words(sentence: Sentence) -> list[int]:
    columns = enumerate(zip(sentence.tags, sentence.annotations.lemmas, strict=True))
    return [position for position, (tag, lemma) in columns if lemma and tag != "PUNCT"]


def _has_lemmas(gold: list[Sentence]) -> bool:
    return sum(len(_scored_words(sentence)) for sentence in gold) >= _FEWEST_WORDS


def _scores(lemmatize: Lemmatize, gold: list[Sentence]) -> LemmaScores:
    predicted = lemmatize([sentence.words for sentence in gold])
    return LemmaScores.compare(
        [
            (each.words[n], each.annotations.lemmas[n], lemmas[n])
            for each, lemmas in zip(gold, predicted, strict=True)
            for n in _scored_words(each)
        ]
    )


def _of_pipeline(nlp: spacy.Language) -> Lemmatize:
    return lambda text: [[token.lemma_ for token in doc] for doc in tag_sentences(nlp, text)]


def _simplemma(lang: str, gold: list[Sentence]) -> float:
    import simplemma

    try:
        return _scores(
            lambda text: [[simplemma.lemmatize(x, lang) for x in s] for s in text], gold
        ).accuracy
    except ValueError:  # it lacks the language
        return np.nan


def _trained_spacy(lesson: list[Sentence]) -> spacy.Language:
    spacy.util.fix_random_seed(0)
    nlp = spacy.blank("xx")
    nlp.add_pipe("trainable_lemmatizer", config={"min_tree_freq": 1, "top_k": 3})
    examples = [
        Example.from_dict(Doc(nlp.vocab, x.words), {"lemmas": x.annotations.lemmas}) for x in lesson
    ]
    return train_spacy(nlp, examples, _EPOCHS, _BATCH_SENTENCES)


def _udpipe(lesson: Path) -> Lemmatize:
    from ufal import udpipe

    path = trained_udpipe(File(lesson), lesson.with_suffix(".udpipe"), "none", _UDPIPE_TAGGER)
    model = udpipe.Model.load(str(path))

    def lemmatize(words: list[str]) -> list[str]:
        sentence = udpipe.Sentence()
        for word in words:
            sentence.addWord(word)
        model.tag(sentence, udpipe.Model.DEFAULT)
        return [word.lemma for word in sentence.words[1:]]

    return lambda text: list(map(lemmatize, text))
