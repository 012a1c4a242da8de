"""How right trees and noun chunks are, and what they cost."""

import gzip
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
import spacy
from spacy.tokens import Doc
from spacy.training import Example

import spacy_xpos
from recipes.parsing_networks import TreeCase, fit_parsing_networks, fit_prior
from spacy_xpos.evaluation.trees import Arc, TreeScores
from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.jobs.manifest import read_manifest
from spacy_xpos.formats.tagged.treebank import Sentence
from spacy_xpos.pipelines.tagging_text import tag_sentences
from spacy_xpos.steps.train import syntax
from spacy_xpos.syntax.learning.evidence import Evidence
from spacy_xpos.syntax.learning.shipped import shipped_priors
from spacy_xpos.syntax.noun_phrases import chunks_of_tags, chunks_of_tree
from spacy_xpos.syntax.vocabulary import FIRST_KEY_ROW, FIRST_TAG_ROW, TAG, Vocabulary
from spacy_xpos.text.corpus import Corpus
from spacy_xpos.text.trees import Trees, without_subtype

from .common import built, cases, folder_or_temporary, gold_sentences, print_row
from .jobs import write_manifests
from .raw import trained_udpipe
from .speed import seconds
from .students import train_spacy

_KINDS_OF_JOB = ("world", "bible", "short", "notebook")
_LABELLED_SENTENCES = 100
_UNLIKE = "de,fi,hi,ka,tr,wo"
_BARE_PASSES = 8  # the shipped networks have six, over more jobs
_EPOCHS, _BATCH_SENTENCES = 30, 8


def recipe(data: Path, work: Path, out: Path) -> None:
    """Learn the shipped networks that parsers start from."""
    manifests = sorted(write_manifests(data, work))
    jobs = [x for kind in _KINDS_OF_JOB for x in manifests if x.stem.split("-")[0] == kind]
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # for the processes that it starts
    with spacy_xpos.show_progress():
        fit_parsing_networks(jobs, work, out)


def main(data: Path, suites: list[str], langs: str = "", work: Path | None = None) -> None:
    """Score the trees, and the noun chunks from the tags alone, of every case of the SUITES."""
    with folder_or_temporary(work) as folder:
        for suite in suites:
            print()
            print_row([f"`{suite}`", "UAS", "LAS", "Chunks from the tags"], header=True)
            rows = []
            for lang, manifest in cases(data, suite, langs).items():
                if any(any(each.annotations.heads) for each in gold_sentences(manifest)):
                    nlp = spacy.load(built(manifest, folder / f"{suite}-{lang}", parser=True))
                    trees = nlp.meta["performance"]["trees"]
                    chunks = _chunks(nlp, gold_sentences(manifest))
                    rows.append(100 * np.array([trees["uas"], trees["las"], chunks]))
                    print_row([lang, *rows[-1]])
            print_row([f"all {len(rows)}", *np.mean(rows, axis=0)])


def ablation(data: Path, work: Path | None = None) -> None:
    """Give the LAS of every fourth language of `world`, with less to learn from.

    WORK may be that of `trees`. Every column has the same tags.
    """
    print_row(["`world`", "LAS", "With no source trees", "From the tags alone"], header=True)
    rows, learn, manifests = [], syntax.learn_parser, cases(data, "world")
    scored = list(manifests)[::4]
    with folder_or_temporary(work) as folder:
        outs = {
            x: built(manifest, folder / f"world-{x}", parser=True)
            for x, manifest in manifests.items()
        }
        bare = {x: _tags_alone(x, outs[x], gold_sentences(manifests[x])) for x in manifests}
        prior = fit_prior(list(bare.values()), scored, _BARE_PASSES, seed=0)
        for lang in scored:
            with patch.object(syntax, "learn_parser", lambda x, _, *rest: learn(x, [], *rest)):
                other = built(manifests[lang], folder / f"untranslated-{lang}", parser=True)
            case, gold = bare[lang], gold_sentences(manifests[lang])
            rows.append(
                [100 * _las(_of_pipeline(spacy.load(x)), gold) for x in (outs[lang], other)]
            )
            parser = prior.parser_for(Vocabulary([]), case.evidence)
            found = parser.parse(case.text, case.rows[:, TAG] - FIRST_TAG_ROW).trees
            is_right = (found.heads == case.trees.heads) & (found.relations == case.trees.relations)
            rows[-1].append(100 * is_right.mean())
            print_row([lang, *rows[-1]])
    print_row([f"all {len(rows)}", *np.mean(rows, axis=0)])


def _tags_alone(lang: str, pipeline: Path, gold: list[Sentence]) -> TreeCase:
    """Return a case with no evidence, in which the network sees only tags and shapes."""
    text, trees = (
        Corpus.from_sentences(x.words for x in gold),
        Trees.of([x.annotations for x in gold]),
    )
    tags = spacy.load(pipeline).get_pipe("xpos_tagger").state.predict(text)
    inputs = shipped_priors()[0].inputs
    nothing = Evidence(
        np.zeros((FIRST_KEY_ROW, inputs["signs"].shape[1]), np.float32),
        np.zeros(len(inputs["language"]), np.float32),
    )
    rows = Vocabulary([]).token_rows(text, tags)
    return TreeCase([lang], text, Trees(trees.heads, trees.universal_relations()), rows, nothing)


def labelled(data: Path, langs: str = _UNLIKE) -> None:
    """Learn from the first gold trees of some languages of `world`, and score the rest's LAS."""
    ours = ["No trees", "10 trees", "100 trees", "100 trees alone"]
    print_row(["`world`", *ours, "spaCy's `parser`", "UDPipe"], header=True)
    rows = []
    with folder_or_temporary() as folder:
        for lang, manifest in cases(data, "world", langs).items():
            gold, job = gold_sentences(manifest), read_manifest(manifest)
            blocks = gzip.decompress(job.gold.file.path.read_bytes()).split(b"\n\n")
            few, all_ = (folder / f"{lang}-{size}.conllu" for size in (10, _LABELLED_SENTENCES))
            for path, size in ((few, 10), (all_, _LABELLED_SENTENCES)):
                path.write_bytes(b"\n\n".join(blocks[:size]) + b"\n\n")
            sides = {
                x: [y.files[n].path for y in job.bitexts]
                for n, x in enumerate(("source", "target"))
            }
            systems = []
            for files, text in (([], sides), ([few], sides), ([all_], sides), ([all_], {})):
                spacy_xpos.build_from_files(
                    folder / lang, lang=lang, labelled=files, parser=True, **text
                )
                systems.append(_of_pipeline(spacy.load(folder / lang)))
            systems += [_of_pipeline(_trained_spacy(gold[:_LABELLED_SENTENCES])), _udpipe(all_)]
            rows.append([100 * _las(x, gold[_LABELLED_SENTENCES:]) for x in systems])
            print_row([lang, *rows[-1]])
    print_row([f"all {len(rows)}", *np.mean(rows, axis=0)])


def speed(data: Path, langs: str = "es,fi") -> None:
    """Compare a `world` build with and without a parser, and its parsing with that of spaCy."""
    headings = "A build, as a multiple of one with no parser", "Parsing, times as fast as spaCy's"
    print_row(["`world`", *headings], header=True)
    with folder_or_temporary() as folder:
        sample = Path(__file__).parents[1] / "assets/sample/manifest.yml"
        spacy_xpos.build(sample, folder / "warm-up", parser=True)
        for lang, manifest in cases(data, "world", langs).items():
            plain, full = (
                seconds(partial(spacy_xpos.build, manifest, folder / lang, parser=x))
                for x in (False, True)
            )
            gold, nlp = gold_sentences(manifest), spacy.load(folder / lang)
            peer = _trained_spacy(gold[:_LABELLED_SENTENCES], epochs=3)
            times = []
            for pipe in [nlp.get_pipe("xpos_parser"), peer.get_pipe("parser")] * 3:
                docs = [Doc(pipe.vocab, x.words, pos=x.tags) for x in gold]
                times.append(seconds(partial(list, pipe.pipe(docs, batch_size=1000))))
            print_row([lang, full / plain, min(times[1::2]) / min(times[::2])])


def _chunks(nlp: spacy.Language, gold: list[Sentence]) -> float:
    """Return the F1 of the chunks of our tags, against those of the gold's tags and trees."""
    before, right, total = nlp.config["nlp"]["after_creation"]["before"], 0, 0
    with nlp.select_pipes(disable="xpos_parser"):
        docs = list(tag_sentences(nlp, (sentence.words for sentence in gold)))
    for sentence, doc in zip(gold, docs, strict=True):
        own = sentence.annotations
        heads = [head - 1 if head else place for place, head in enumerate(own.heads)]
        wanted = chunks_of_tree(own.tags, heads, list(map(without_subtype, own.relations)))
        found = chunks_of_tags([token.pos_ for token in doc], before)
        right, total = right + len(set(wanted) & set(found)), total + len(wanted) + len(found)
    return 2 * right / total


def _las(parse: Callable[[list[list[str]]], list[list[Arc]]], gold: list[Sentence]) -> float:
    wanted = (
        arc for x in gold for arc in zip(x.annotations.heads, x.annotations.relations, strict=True)
    )
    found = (arc for arcs in parse([sentence.words for sentence in gold]) for arc in arcs)
    return TreeScores.compare(list(zip(wanted, found, strict=True))).las


def _of_pipeline(nlp: spacy.Language) -> Callable:
    return lambda text: [
        [(0 if x.head == x else x.head.i + 1, x.dep_) for x in doc]
        for doc in tag_sentences(nlp, text)
    ]


def _trained_spacy(lesson: list[Sentence], epochs: int = _EPOCHS) -> spacy.Language:
    spacy.util.fix_random_seed(0)
    nlp = spacy.blank("xx")
    nlp.add_pipe("parser", config={"min_action_freq": 1})
    examples = []
    for each in lesson:
        own = each.annotations
        heads = [head - 1 if head else place for place, head in enumerate(own.heads)]
        deps = [without_subtype(x).replace("root", "ROOT") for x in own.relations]
        examples.append(
            Example.from_dict(Doc(nlp.vocab, each.words), {"heads": heads, "deps": deps})
        )
    return train_spacy(nlp, examples, epochs, _BATCH_SENTENCES)


def _udpipe(lesson: Path) -> Callable:
    from ufal import udpipe

    path = trained_udpipe(File(lesson), lesson.with_suffix(".udpipe"), "none", "", parser="")
    model = udpipe.Model.load(str(path))

    def parse(words: list[str]) -> list[Arc]:
        sentence = udpipe.Sentence()
        for word in words:
            sentence.addWord(word)
        model.tag(sentence, udpipe.Model.DEFAULT)
        model.parse(sentence, udpipe.Model.DEFAULT)
        return [(word.head, word.deprel) for word in sentence.words[1:]]

    return lambda text: list(map(parse, text))
