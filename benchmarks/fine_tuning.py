"""Fine-tuning a built tagger against rebuilding it with the same sentences, on `africa`."""

from pathlib import Path

import numpy as np
from spacy.tokens import Doc
from spacy.training import Example

from spacy_xpos.steps.methods import load_method
from spacy_xpos.text.corpus import Corpus

from .common import cases, print_row
from .speaker import SENTENCES, training_sentences
from .variants import Job, each_case


def run_case(job: Job) -> list[float]:
    method, training = load_method(), training_sentences(job.manifest)
    nlp = job.pipeline(method)
    scores = [job.score(nlp)]
    for size in SENTENCES:  # each draw includes the smaller ones
        chosen = [training[n] for n in np.random.default_rng(0).permutation(len(training))[:size]]
        text = Corpus.from_sentences(sentence.words for sentence in chosen)
        bits = np.array([bits for sentence in chosen for bits in sentence.tag_bits])
        scores.append(job.score(job.pipeline(method, labelled=text, labelled_tags=bits)))
        docs = [Doc(nlp.vocab, x.words, tags=[tag or "" for tag in x.tags]) for x in chosen]
        nlp.update([Example(doc, doc) for doc in docs])
        scores.append(job.score(nlp))
    return scores


def main(data: Path, langs: str = "", work: Path | None = None) -> None:
    """Accuracy after `nlp.update`, beside that of a rebuild with `--labelled`."""
    headings = [f"{size}, {way}" for size in SENTENCES for way in ("rebuilt", "fine-tuned")]
    print_row(["`africa`", "No sentences", *headings], header=True)
    rows, manifests = [], cases(data, "africa", langs)
    for lang, row in zip(manifests, each_case(run_case, manifests.values(), work), strict=True):
        rows.append(row)
        print_row([lang, *row])
    print_row([f"all {len(rows)}", *np.mean(rows, axis=0)])
