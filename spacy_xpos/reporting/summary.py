"""The result of a build, and the text that is printed when it ends."""

import os
import re
from collections import Counter
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from ..evaluation.scores import Scores
from ..formats.io.reading import Reading
from ..text.language_codes import name_of_tag

# The words that follow each share in `details["coverage"]`.
_COVERAGE_PHRASES = {
    "projected": "of words got a projected tag",
    "aligned": "of words are aligned",
    "dictionary": "of words are in a dictionary",
}
# The words for each value of `details["encoder"]["head"]`.
_HEADS = {
    "shipped": "with the built-in head",
    "file": "with your head",
    "build": "with a head learned from your data",
}


class _Row(NamedTuple):
    """A line of the printed table."""

    label: str  # empty if it continues the line above
    text: str


@dataclass(frozen=True)
class Summary:
    """What was built, from which data, and how accurate it is.

    `build` and `build_from_files` return one, and `build_many` and `joint` give one for each
    pipeline. Printing it gives the text that the `build` command prints.

    Attributes:
        out: The pipeline's folder, which `spacy.load` opens.
        details: The pipeline's `meta["xpos"]`, a dict with these keys:

            - `lang`, `method` and `settings`: what was built, and how.
            - `kinds`: the manifest's keys that had data to learn from.
            - `bitexts`, `dictionaries` and `other_files`: a dict for each input file, with its
              `name`, the `kind` that it was read as, how many items were `used`, and, by reason,
              how many were `skipped` and the line of the first (`first_skipped`), with
              its book or sheet if there are several (`first_skipped_in`).
            - `training_tokens`: the number of tokens that the tagger was trained on.
            - `answered_words` and `labelled_sentences`: how many of each a speaker gave.
            - `coverage`: the shares of tokens, from 0 to 1, that have a `dictionary` entry and
              that got a `projected` tag, of those that are translated.
              `joint` gives `aligned` in place of `projected`.
            - `estimated_accuracy`: a low and a high bound, from 0 to 1, or None if the method
              gives no estimate, or the build is unlike those that the estimate was fitted on.
            - `estimate_note`: what text that estimate is for and any reason to doubt it, or else
              why there is none.
            - `probably_poor`: whether one of the warnings casts doubt on the whole tagger.
            - `source_taggers` and `source_weights`: for each source language, the name of its
              tagger and, if the method weighs its sources, the weights of its votes.
            - `encoder`, only if there was one: its `name` and `revision`, whether its `head` is
              "shipped", from a "file" or from the "build", whether it was `kept`, how many `tokens`
              it read, its `pieces_per_word`, and four shares from 0 to 1: its `confidence`, its
              `agreement` with the other evidence, the `weight` that it was given, and the tags
              that it `changed`. Without other evidence, `agreement` and `changed` are None.
            - `parser`, only if there is one: the `sources` whose trees it learned from, the
              number of `labelled_trees`, and the `word_order` of its own trees.
            - `version` and `versions`: those of this layout, and of the libraries used.

            `joint` gives no estimate, `kinds`, `source_taggers` or `source_weights`.
        warnings: Messages about input that looks wrong, or that was not used.
        scores: The `Scores` on the gold sentences, or None if there were none. They have `words`,
            `accuracy_17`, `accuracy_12` and `per_tag`.
        report: The path of the HTML report, beside `out`. It is None for `joint`, which has none.
        has_record: Whether the pipeline records its data, so that `review` needs no manifest.
        speakers_scores: The `Scores` on the gold of review pages, if the job has other gold too.
        kept: A phrase for each thing that was carried over from an earlier pipeline.
        overview: The printed text, without the advice on what to do next.

    Example:
        >>> summary = spacy_xpos.build("job.yml", "tagger")
        >>> print(summary.warnings, summary.details["estimated_accuracy"])
        >>> nlp = spacy.load(summary.out)
    """

    out: Path
    details: dict[str, Any]
    warnings: list[str]
    scores: Scores | None
    report: Path | None = None
    has_record: bool = False
    speakers_scores: Scores | None = None
    kept: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        out = self.out.as_posix()  # a backslash would be an escape in the Python line
        advice = [
            "Next",
            *([f"  Improve it    {self.review_command}"] if self.report else []),
            f'  Tag a file    python -m spacy_xpos tag "{out}" text.txt tagged.conllu',
            *(
                [f'  A glossary    python -m spacy_xpos glossary "{out}" glossary.xlsx']
                * self.has_record
            ),
            f'  In Python     spacy.load("{out}")',
            f'  Make a wheel  python -m spacy_xpos package "{out}" wheels',
        ]
        return "\n".join([self.overview, *advice])

    @property
    def review_command(self) -> str:
        """The command that writes a page on which a speaker can correct this pipeline."""
        manifest, out = "" if self.has_record else "MANIFEST ", self.out.as_posix()
        return f'python -m spacy_xpos review {manifest}"{out}" "{self.out.name}-review.html"'

    @property
    def overview(self) -> str:
        """The warnings, and a table of the data used, the coverage and the accuracy."""
        details, language = self.details, name_of_tag(self.details["lang"])
        rows = [
            *_data_rows(details),
            *_source_rows(details),
            *_coverage_rows(details),
            *_writing_rows(details),
            *(_Row("" if n else "Encoder", line) for n, line in enumerate(encoder_lines(details))),
            *_accuracy_rows(details, self.scores),
        ]
        if self.scores and self.scores.lemmas:
            rows.append(_Row("Lemmas", self.scores.lemmas.headline))
        rows += _tree_rows(details, self.scores)
        if self.speakers_scores:
            rows.append(_Row("", f"On the speakers' gold: {self.speakers_scores.headline}"))
        if self.kept:
            rows.append(_Row("Kept", f"from the earlier pipeline: {', '.join(self.kept)}"))
        if self.report:
            rows.append(_Row("Report", str(self.report)))
        return "\n".join(
            [
                *(f"Warning: {warning}" for warning in self.warnings),
                f"Built a tagger for {language} with {details['method']} in {self.out}",
                *(f"  {row.label:9} {row.text}" for row in rows),
            ]
        )


def _data_rows(details: dict[str, Any]) -> list[_Row]:
    """Return the totals of all bitexts, of all dictionaries, and of each other file."""
    rows = _count_rows("Pairs", details["bitexts"])
    rows += _count_rows("Entries", details["dictionaries"])
    for file in details["other_files"]:
        rows += _count_rows(file["name"], [file])
    return rows


def _count_rows(label: str, files: list[dict[str, Any]]) -> list[_Row]:
    """Return a row with the totals of these files, and one for each reason for skipping."""
    if not files:
        return []
    used = sum(file["used"] for file in files)
    skipped: Counter[str] = Counter()
    for file in files:
        skipped += Counter(file["skipped"])
    reasons = [_Row("", f"  {count:,} {reason}") for reason, count in skipped.most_common()]
    return [_Row(label, f"{used:,} used, {skipped.total():,} skipped"), *reasons]


def _source_rows(details: dict[str, Any]) -> list[_Row]:
    """Return the source languages from most to least trusted, if there are several."""
    weights = details.get("source_weights", {})
    if len(weights) <= 1:
        return []
    ranked = sorted(weights, key=lambda lang: -weights[lang]["overall"])
    return [_Row("Sources", ", ".join(f"{lang} {weights[lang]['overall']:.2f}" for lang in ranked))]


def _coverage_rows(details: dict[str, Any]) -> list[_Row]:
    phrases = [
        f"{share:.0%} {_COVERAGE_PHRASES[kind]}"
        for kind, share in details["coverage"].items()
        if share
    ]
    return [_Row("Coverage", "; ".join(phrases))] if phrases else []


def _writing_rows(details: dict[str, Any]) -> list[_Row]:
    """Return rows for any marks that are letters, rules of spelling, and clitics."""
    rules = [f"{other}→{main or '∅'}" for other, main in details.get("spellings", ())]
    found = {
        "Letters": details.get("letters"),
        "Spelling": rules,
        "Clitics": details.get("clitics"),
    }
    return [_Row(title, " ".join(items)) for title, items in found.items() if items]


def encoder_lines(details: dict[str, Any]) -> list[str]:
    """Return sentences that say how much a build used its encoder, or none if it had no encoder."""
    encoder = details.get("encoder")
    if not encoder:
        return []
    lines = [f"{encoder['name']} read {encoder['tokens']:,} words, {_HEADS[encoder['head']]}."]
    if encoder["agreement"] is None:
        lines.append(
            f"It is the only evidence, and is {encoder['confidence']:.0%} sure of its tags."
        )
    else:
        lines.append(
            f"It agreed on {encoder['agreement']:.0%}, was given {encoder['weight']:.0%} of its "
            f"full weight, and changed {encoder['changed']:.1%} of the tags."
        )
    lines.append(
        "The pipeline runs it too." if encoder["kept"] else "The pipeline does not need it."
    )
    return lines


def _accuracy_rows(details: dict[str, Any], scores: Scores | None) -> list[_Row]:
    """Return the accuracy on any gold, and the estimate unless that gold is enough."""
    lines = [scores.headline, scores.margin] if scores else []
    if not (scores and scores.is_conclusive):
        if bounds := details.get("estimated_accuracy"):
            lines.append(f"probably {bounds[0]:.0%} to {bounds[1]:.0%} (an estimate)")
        lines.append(details.get("estimate_note", ""))
    return [_Row("" if n else "Accuracy", line) for n, line in enumerate(filter(None, lines))]


def _tree_rows(details: dict[str, Any], scores: Scores | None) -> list[_Row]:
    if not (parser := details.get("parser")):
        return []
    count = parser["labelled_trees"]
    teachers = [f"the trees of the source ({', '.join(parser['sources'])})"] * bool(
        parser["sources"]
    )
    teachers += [f"{count:,} labelled tree(s)"] * bool(count)
    rows = [_Row("Trees", f"drafts, from {' and '.join(teachers) or 'the tags alone'}")]
    return rows + ([_Row("", scores.trees.headline)] if scores and scores.trees else [])


def reading_metadata(reading: Reading) -> dict[str, Any]:
    """Return the record of an input file as it goes into a pipeline's metadata.

    The metadata is passed on with the pipeline, so it must not show the user's folders. Files are
    named without them, and the warnings, which quote whole paths, are left out.
    """
    paths = reading.name.split(" + ")  # a bitext in two files is named "SOURCE + TARGET"
    file_names = [re.split(r"[/\\]", path)[-1] for path in paths]
    metadata = asdict(reading) | {"name": " + ".join(file_names)}
    del metadata["warnings"], metadata["parts"], metadata["may_slip"]
    return metadata


def without_folders(summary: Summary, readings: list[Reading]) -> Summary:
    """Return a summary for the report, which is passed on and so must not show the user's folders.

    The report lies beside the pipeline, so its commands need only the pipeline's name.
    """
    paths = {path for each in readings for path in (each.name, *each.name.split(" + "))}
    folders = {str(Path(path).parent).rstrip(os.sep) + os.sep for path in paths}
    longest_first = "|".join(map(re.escape, sorted(folders, key=len, reverse=True)))
    at_start_of_path = re.compile(rf"(?<![^\s'\"(])(?:{longest_first})")
    warnings = [at_start_of_path.sub("", warning) for warning in summary.warnings]
    return replace(summary, out=Path(summary.out.resolve().name), warnings=warnings)
