"""The commands for users. Each passes its options to the public function of the same name."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

import spacy_xpos

from ..about import DEFAULT_METHOD, GOLD_SHARE, HEAD_WORDS, PAGE_SENTENCES, SHARD_SIZE, __version__
from ..errors import XposError
from ..sources.table import source_names
from .common import (
    EncoderHeadOption,
    EncoderOption,
    EncodingOption,
    OverwriteOption,
    Pipeline,
    SchedulerOption,
    SetOption,
    ShardSizeOption,
    TagsOption,
    TierOption,
    TokenizedOption,
    command,
    new_app,
)

app = new_app("Build a part-of-speech tagger for any language from a translation.")

# These have no default of their own, since a build from a pipeline takes that pipeline's.
BuildMethodOption = Annotated[
    str | None,
    Option(help="A method's name, or the path of its config.", show_default=DEFAULT_METHOD),
]
BuildTagsOption = Annotated[
    int | None, Option(help="17 for UD's tags, or 12 for the papers'.", show_default="17")
]


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"spacy_xpos {__version__}")
        raise Exit


@app.callback()
def main(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


@command(app, "fetch")
def fetch(
    lang: Annotated[str | None, Argument(help="A code or an English name.")] = None,
    out: Annotated[Path | None, Argument(metavar="[DIR]", help="A folder for the texts.")] = None,
    source_lang: Annotated[
        list[str] | None,
        Option(help=f"Pair it with {source_names('or')}, or all.", show_default="en"),
    ] = None,
    mirror: Annotated[
        str | None, Option(help="A folder or a server to use in place of GitHub.")
    ] = None,
    accept_licence: Annotated[
        list[str] | None,
        Option("--accept-licence", "--accept-license", help="Also take text under this licence."),
    ] = None,
    show_list: Annotated[
        bool, Option("--list", help="Show all the languages, or the files of LANG.")
    ] = False,
    overwrite: OverwriteOption = False,
) -> None:
    """Download a language's public translations, and write a manifest for them."""
    if show_list:
        print(spacy_xpos.list_languages(lang))
    elif lang and out:
        print(
            spacy_xpos.fetch(
                lang,
                out,
                source_langs=source_lang or (),
                mirror=mirror,
                accept_licences=accept_licence or (),
                overwrite=overwrite,
            )
        )
    else:
        raise XposError(
            "Give a language and a folder, as in `fetch Wolof wolof`. "
            "`fetch --list` shows the languages."
        )


@command(app, "build")
def build(
    paths: Annotated[
        list[Path],
        Argument(
            metavar="[MANIFEST] OUT",
            help="OUT is a new folder. MANIFEST may be a pipeline, to use its data again.",
        ),
    ],
    lang: Annotated[
        str | None, Option(help="The language to tag, if there is no manifest.")
    ] = None,
    source: Annotated[list[Path] | None, Option(help=f"A text in {source_names('or')}.")] = None,
    target: Annotated[list[Path] | None, Option(help="Its translation.")] = None,
    bitext: Annotated[list[Path] | None, Option(help="One file that holds both.")] = None,
    source_lang: Annotated[
        str | None, Option(help="The source's language. Those six are recognized without it.")
    ] = None,
    source_tagger: Annotated[
        str | None, Option(help="A spaCy pipeline or a treebank for any other language.")
    ] = None,
    dictionary: Annotated[list[Path] | None, Option(help="Words and their tags.")] = None,
    monolingual: Annotated[list[Path] | None, Option(help="Text with no translation.")] = None,
    glossed: Annotated[list[Path] | None, Option(help="Text with a gloss under each word.")] = None,
    corrections: Annotated[
        list[Path] | None, Option(help="A speaker's saved page, or their sheet.")
    ] = None,
    labelled: Annotated[list[Path] | None, Option(help="Tagged sentences to learn from.")] = None,
    gold: Annotated[Path | None, Option(help="Tagged text to score on.")] = None,
    sample: Annotated[Path | None, Option(help="Text to estimate the accuracy for.")] = None,
    tokenized: TokenizedOption = False,
    split_clitics: Annotated[
        bool, Option("--split-clitics", help="Split off the short words that are joined to others.")
    ] = False,
    parser: Annotated[
        bool | None,
        Option("--parser/--no-parser", help="Add draft dependency trees.", show_default=False),
    ] = None,
    encoder: EncoderOption = None,
    encoder_head: EncoderHeadOption = None,
    keep_encoder: Annotated[
        bool, Option("--keep-encoder", help="Run it in the pipeline too: slower, more accurate.")
    ] = False,
    tier: TierOption = None,
    encoding: EncodingOption = None,
    method: BuildMethodOption = None,
    tags: BuildTagsOption = None,
    overrides: SetOption = None,
    shard_size: Annotated[
        int | None,
        Option(help="How many pairs to hold in memory at once.", show_default=str(SHARD_SIZE)),
    ] = None,
    scheduler: SchedulerOption = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Build a tagger from a manifest, or from a text and its translation."""
    options: dict[str, Any] = {
        "source": source,
        "target": target,
        "bitext": bitext,
        "dictionaries": dictionary or (),
        "monolingual": monolingual or (),
        "glossed": glossed or (),
        "corrections": corrections or (),
        "labelled": labelled or (),
        "gold": gold,
        "sample": sample,
    }
    # A manifest states the encodings of its own files.
    is_encoding_unused = bool(encoding) and not any(options.values())
    options |= {"source_lang": source_lang, "source_tagger": source_tagger}
    chosen = {"method": method, "tags": tags, "shard_size": shard_size, "parser": parser}
    options |= {name: value for name, value in chosen.items() if value is not None}
    options |= {"settings": _parse_settings(overrides or [])}
    options |= {"scheduler": scheduler, "split_clitics": split_clitics}
    options |= {"encoder": encoder, "encoder_head": encoder_head, "keep_encoder": keep_encoder}
    options |= {"tier": tier, "overwrite": overwrite}
    if len(paths) == 2 and not (lang or tokenized or is_encoding_unused):
        print(spacy_xpos.build(paths[0], paths[1], encoding=encoding, **options))
    elif len(paths) == 1 and lang:
        options["tokenized"] = tokenized
        print(spacy_xpos.build_from_files(paths[0], lang=lang, encoding=encoding, **options))
    else:
        raise XposError(
            "Use either `build MANIFEST OUT`, with the language and its translations in the "
            "manifest, or `build OUT --lang CODE --source FILE --target FILE`."
        )


@command(app, "build-many")
def build_many(
    manifests: list[Path],
    out: Annotated[Path, Argument(help="Gets a folder for each manifest.")],
    method: BuildMethodOption = None,
    tags: BuildTagsOption = None,
    overrides: SetOption = None,
    scheduler: SchedulerOption = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Build a tagger from each of many manifests, carrying on past any that fail."""
    settings = _parse_settings(overrides or [])
    results = spacy_xpos.build_many(
        manifests,
        out,
        method=method,
        tags=tags,
        settings=settings,
        scheduler=scheduler,
        overwrite=overwrite,
    )
    failures = []
    for path, result in results.items():
        if isinstance(result, XposError):
            failures.append(f"\n  {path} failed. {result}")
        else:
            print(result.overview)
    if failures:
        raise XposError(f"{len(failures)} of {len(results)} were not built.{''.join(failures)}")


def _parse_settings(overrides: list[str]) -> dict[str, Any]:
    """Read each `--set NAME=VALUE`. A value is JSON, such as 2 or true, or else plain text."""
    settings = {}
    for name, _, value in (override.partition("=") for override in overrides):
        try:
            settings[name] = json.loads(value)
        except ValueError:
            settings[name] = value
    return settings


@command(app, "fit-head")
def fit_head(
    encoder: Annotated[str, Argument(help="A Hugging Face name, or a folder.")],
    treebanks: Annotated[list[Path], Argument(help="Tagged text, in one language each.")],
    out: Annotated[Path, Argument(help="A .npz file, for `build --encoder-head`.")],
    words: Annotated[int, Option(help="How many to use of each treebank.")] = HEAD_WORDS,
    encoding: EncodingOption = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Teach a pretrained encoder the tags, from treebanks of other languages."""
    print(
        spacy_xpos.fit_head(
            encoder, treebanks, out, words=words, encoding=encoding, overwrite=overwrite
        )
    )


@command(app, "joint")
def joint(
    manifest: Path,
    out: Annotated[Path, Argument(help="Gets a folder for each language.")],
    tags: TagsOption = 17,
    iterations: int = 1000,
    seed: int = 0,
    overwrite: OverwriteOption = False,
) -> None:
    """Learn several languages together, from parallel text and partial dictionaries."""
    summaries = spacy_xpos.joint(
        manifest, out, tags=tags, iterations=iterations, seed=seed, overwrite=overwrite
    )
    *others, last = summaries.values()
    for summary in others:
        print(summary.overview)
    print(last)  # only the last comes with advice on what to do next


@command(app, "map")
def learn_map(
    tagged: Annotated[Path, Argument(help="CoNLL-U with XPOS, word/TAG, two columns or DocBin.")],
    out: Annotated[Path, Argument(help="The map: a fine tag, a tab and a universal tag a line.")],
    lang: Annotated[str, Option(help="The corpus's language.")],
    tags: TagsOption = 17,
    pins: Annotated[Path | None, Option(help="A map whose entries must stay.")] = None,
    pipeline: Annotated[str | None, Option(help="A tagger for the language, as evidence.")] = None,
    dictionary: Annotated[list[Path] | None, Option(help="Words and tags, as evidence.")] = None,
    order: Annotated[
        list[str] | None, Option(help="A fact of word order: clause=SOV, adposition=after")
    ] = None,
    wals: Annotated[Path | None, Option(help="WALS's cldf folder, for the word order.")] = None,
    source: Annotated[str | None, Option(help="The language to compare with.")] = None,
    induce: Annotated[
        Path | None, Option(help="TAGGED is raw text: save a tagger of word classes here.")
    ] = None,
    encoding: EncodingOption = None,
    cues: Annotated[
        bool, Option(help="Look at the words too. --no-cues is Zhang et al.'s method alone.")
    ] = True,
    overwrite: OverwriteOption = False,
) -> None:
    """Learn the map from a corpus's own tags to universal ones."""
    facts = (fact.partition("=") for fact in order or ())
    word_order = {feature: value for feature, _, value in facts}
    print(
        spacy_xpos.learn_map(
            tagged,
            out,
            lang=lang,
            tags=tags,
            pins=pins,
            pipeline=pipeline,
            dictionaries=dictionary or (),
            word_order=word_order,
            wals=wals,
            source=source,
            induce=induce,
            encoding=encoding,
            cues=cues,
            overwrite=overwrite,
        )
    )


@command(app, "glossary")
def glossary(
    paths: Annotated[
        list[str],
        Argument(metavar="[MANIFEST] PIPELINE OUT", help="OUT is a .xlsx, .csv or .lift file."),
    ],
    overwrite: OverwriteOption = False,
) -> None:
    """Write a draft glossary: each lemma with its forms, glosses, count and an example."""
    if len(paths) not in (2, 3):
        raise XposError("Use `glossary PIPELINE glossary.xlsx`.")
    *manifest, pipeline, out = paths
    size = spacy_xpos.glossary(
        pipeline, out, manifest=next(iter(manifest), None), overwrite=overwrite
    )
    print(f"Wrote {size:,} lemmas to {out}. It is a draft: correct it, and build again with it:")
    print(f'  python -m spacy_xpos build "{paths[0]}" "{pipeline}" --dictionary "{out}"')


@command(app, "review")
def review(
    paths: Annotated[
        list[str],
        Argument(metavar="[MANIFEST] PIPELINE OUT", help="OUT is a new .html, .xlsx or .csv file."),
    ],
    words: Annotated[int, Option(help="How many to ask about.")] = 100,
    sentences: Annotated[
        int | None, Option(help=f"How many to put on a page; {PAGE_SENTENCES} if not given.")
    ] = None,
    gold_share: Annotated[
        float, Option(help="The share of those that is drawn at random, to measure accuracy.")
    ] = GOLD_SHARE,
    page_language: Annotated[
        str | None,
        Option(
            metavar="LANG",
            help="The language of the page or sheet: en, fr, es, pt, ru, id, or your own file of "
            "texts. If not given, it is the source's language, or else English.",
        ),
    ] = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Write a page or a sheet on which a speaker can correct the tagger."""
    from ..formats.io.files import File
    from ..formats.review.page_files import is_page
    from ..formats.review.saved_page import name_of_copy

    if len(paths) not in (2, 3):
        raise XposError("Use `review PIPELINE page.html`, or `review MANIFEST PIPELINE page.html`.")
    job, pipeline, out = paths[0], paths[-2], Path(paths[-1])
    asked = spacy_xpos.review(
        job,
        pipeline,
        out,
        words=words,
        sentences=sentences,
        gold_share=gold_share,
        page_language=page_language,
        overwrite=overwrite,
    )
    if not is_page(out):
        print(f"Wrote {len(asked)} words to {out}")
        print("Have a speaker fill in the second column. Then build again with the answers:")
        options = f'--corrections "{out.as_posix()}"'
    else:
        print(f"Wrote {out}. Send it to a speaker, who opens it in a browser.")
        print("Put the file that they send back beside it, and build again:")
        options = f'--corrections "{out.with_name(name_of_copy(File(out))).as_posix()}"'
    print(f'  python -m spacy_xpos build "{job}" "{out.stem}-tagger" {options}')


@command(app, "check")
def check(
    manifest: Annotated[Path, Argument(help="A manifest, or a pipeline that `build` made.")],
) -> None:
    """Show how each file of a job is read, and anything suspect."""
    print(spacy_xpos.check(manifest))


@command(app, "evaluate")
def evaluate(
    pipeline: Pipeline,
    gold: Annotated[Path, Argument(help="Tagged text, or a manifest that names some.")],
    output: Annotated[Path | None, Option(help="A JSON file for the scores.")] = None,
    against: Annotated[str | None, Option(help="A pipeline to test the difference from.")] = None,
    dictionary: Annotated[list[Path] | None, Option(help="Analyse this, not its own.")] = None,
    many_to_one: Annotated[
        bool, Option("--many-to-one", help="Map each tag_ to its best.")
    ] = False,
    raw: Annotated[
        bool, Option("--raw", help="Also score tokens, sentences, words and tags from raw text.")
    ] = False,
    overwrite: OverwriteOption = False,
) -> None:
    """Score a pipeline on gold tags."""
    scores = spacy_xpos.evaluate(
        pipeline,
        gold,
        output=output,
        against=against,
        dictionaries=dictionary or (),
        many_to_one=many_to_one,
        raw=raw,
        overwrite=overwrite,
    )
    print(scores or f"{gold} names no gold file, so there is nothing to score.")


@command(app, "package")
def package(
    pipeline: Path,
    out: Annotated[Path, Argument(help="The folder for the wheels.")],
    name: Annotated[str, Option(help="The package is called LANG_NAME.")] = "xpos",
    version: str = "0.1.0",
    scores: Annotated[Path | None, Option(help="Scores from `evaluate` to record.")] = None,
    license: Annotated[
        str | None, Option("--license", "--licence", help="The wheel's own licence.")
    ] = None,
    code: Annotated[
        list[Path] | None, Option(help="A Python file with your own components, to ship too.")
    ] = None,
    standalone: Annotated[
        bool, Option("--standalone", help="Write one wheel that needs no spacy_xpos.")
    ] = False,
    overwrite: OverwriteOption = False,
) -> None:
    """Make a pip wheel of a pipeline."""
    from ..commands.package import write_wheels

    wheel, disclosure = write_wheels(
        pipeline, out, name, version, scores, license, code or (), standalone, overwrite
    )
    links = "" if standalone else f' --find-links "{out}"'
    print(f'Install it with:  pip install{links} "{wheel}"')
    print(f'Then, in Python:  spacy.load("{wheel.name.split("-")[0]}")')
    print(disclosure)


@command(app, "align")
def align(
    source: Path,
    target: Path,
    out: Path,
    tokenized: TokenizedOption = False,
    source_lang: Annotated[str, Option(help="For tokenizing the source.")] = "en",
    lang: Annotated[str, Option(help="For tokenizing the target.")] = "und",
    threshold: Annotated[float, Option(min=0.1, max=1, help="A link's least posterior.")] = 0.25,
    tier: TierOption = None,
    encoding: EncodingOption = None,
    shard_size: ShardSizeOption = SHARD_SIZE,
    scheduler: SchedulerOption = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Link the words of a text and its translation, in Pharaoh format."""
    for warning in spacy_xpos.align(
        source,
        target,
        out,
        tokenized=tokenized,
        source_lang=source_lang,
        lang=lang,
        threshold=threshold,
        tier=tier,
        encoding=encoding,
        shard_size=shard_size,
        scheduler=scheduler,
        overwrite=overwrite,
    ):
        print(f"Warning: {warning}", file=sys.stderr)
