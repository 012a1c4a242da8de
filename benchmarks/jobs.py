"""The jobs that the shipped calibration is learned from."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from random import Random
from typing import Any

import srsly

from spacy_xpos.sources.table import BUILT_IN_SOURCES

from .common import cases
from .excerpts import Excerpts
from .families import BRANCH_OF, BRANCHES

# A manifest, with paths that are relative to DATA. `Excerpts.apply` describes a few further keys.
Job = dict[str, Any]

_FILE_CODES = {"wo": "wol", "yo": "yor"}  # where the corpora have another code than the gold
_SHORT_SIZES = (200, 400, 800)  # pairs
_TINY_SIZES = (20, 50)
_BUILT_IN = [source.lang for source in BUILT_IN_SOURCES]
_OWN_SOURCES = ("de", "ar", "hi", "zh")  # for which a user would bring a treebank
_SOURCE_TESTAMENTS = {
    "es": "testaments/spabes.txt.gz",
    "id": "testaments/ind.txt.gz",
    "pt": "ebible/por-porbr2018.txt.gz",
}
_UNRELATED_SOURCES = 2  # in a job with several
_FURTHER_TESTAMENTS = 3
_PUD_LANGUAGES = ("cs", "de", "fi", "fr", "pl", "sv", "tr")


def write_manifests(data: Path, folder: Path) -> list[Path]:
    """Write a manifest for each job into `folder`, and return their paths."""
    data, folder = data.resolve(), folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for name, job in _jobs(data):
        manifest = Excerpts(data, folder / name).apply(job, with_whole_paths(job, data))
        paths.append(folder / f"{name}.yml")
        paths[-1].write_text(json.dumps(manifest), encoding="utf-8")
    return paths


def _jobs(data: Path) -> Iterator[tuple[str, Job]]:
    world = {lang: suite_job(path) for lang, path in cases(data, "world").items()}
    bibles = {lang: suite_job(path) for lang, path in cases(data, "bible").items()}
    bibles = {lang: job for lang, job in bibles.items() if job["gold"].startswith("gold/")}
    yield from ((f"world-{lang}", job) for lang, job in world.items())
    yield from ((f"bible-{lang}", job) for lang, job in bibles.items())

    random = Random(0)
    for number, (lang, job) in enumerate(world.items()):
        code = _FILE_CODES.get(lang, lang)
        listed = sorted(f"dictionaries/{path.name}" for path in data.glob(f"dictionaries/{code}-*"))
        if listed:
            yield f"listed-{lang}", _with_tatoeba(job, data) | {"dictionaries": listed}
        if listed and lang in bibles:
            yield f"listedbible-{lang}", bibles[lang] | {"dictionaries": listed[-1:]}
        if number % 3 == 0:
            short = {"bitexts": job["bitexts"][:1], "pairs": slice(random.choice(_SHORT_SIZES))}
            yield f"short-{lang}", job | short | {"dictionaries": listed[-1:] * (number % 2)}
        if number % 6 == 1:
            source = random.choice([other for other in _OWN_SOURCES if other != lang])
            yield f"foreign-{lang}", _from_sources(job, [source])
        if number % 3:
            relatives = [other for other in BRANCHES[BRANCH_OF[lang]] if other != lang]
            strangers = [other for other in world if BRANCH_OF[other] != BRANCH_OF[lang]]
            sources = random.sample(relatives, min(len(relatives), random.choice((1, 2))))
            sources += random.sample(strangers, _UNRELATED_SOURCES)
            several = _from_sources(job, ["en", *sources])
            yield f"several-{lang}", several | {"dictionaries": listed[-1:]}
    for number, (lang, job) in enumerate(bibles.items()):
        yield f"own-{lang}", job | {"own_text": slice(None)}
        if number % 2:
            yield f"untranslated-{lang}", job | {"monolingual": _target_texts(world[lang])}
        else:
            others = random.sample([x for x in bibles if x != lang], _FURTHER_TESTAMENTS)
            yield f"severalbibles-{lang}", _with_testaments(job, {x: bibles[x] for x in others})
    for lang, job in list(world.items())[2::5]:
        short = {"bitexts": job["bitexts"][:1], "pairs": slice(_SHORT_SIZES[-1])}
        if len(job["bitexts"]) > 1:
            yield f"shortuntranslated-{lang}", job | short | {"monolingual": _target_texts(job)[1:]}
    for lang, job in list(world.items())[1::3]:
        short = {"bitexts": job["bitexts"][:1], "pairs": slice(_SHORT_SIZES[-1])}
        yield f"shortown-{lang}", job | short | {"own_text": slice(400)}
    yield from _notebook_jobs(data)
    yield from _built_in_source_jobs(world, bibles)


def _built_in_source_jobs(
    world: dict[str, Job], bibles: dict[str, Job]
) -> Iterator[tuple[str, Job]]:
    """Yield jobs from the built-in sources other than English, which take turns."""

    def source_for(lang: str, number: int, sources: Iterable[str]) -> str:
        others = [source for source in sources if source not in ("en", lang)]
        return others[number % len(others)]

    for number, (lang, job) in enumerate(world.items()):
        yield f"source-{lang}", _from_sources(job, [source_for(lang, number, _BUILT_IN)])
        if number % 3 == 1:
            short = _from_sources(job, [source_for(lang, number + 2, _BUILT_IN)])
            yield f"shortsource-{lang}", short | {"pairs": slice(_SHORT_SIZES[number // 3 % 3])}
        if number % 3 == 2 and lang not in _BUILT_IN:
            sources = _BUILT_IN if number % 2 else ["en", source_for(lang, number + 1, _BUILT_IN)]
            yield f"sources-{lang}", _from_sources(job, sources)
    for number, (lang, job) in enumerate(bibles.items()):
        source = source_for(lang, number, _SOURCE_TESTAMENTS)
        bitext = job["bitexts"][0] | {"source": _SOURCE_TESTAMENTS[source], "source_lang": source}
        if bitext["target"].endswith(".txt.gz"):
            yield f"sourcebible-{lang}", job | {"bitexts": [bitext]}
    for number, lang in enumerate(_PUD_LANGUAGES):
        source = source_for(lang, number, _BUILT_IN)
        folder = "pud" if source == "fr" else "sources"
        yield f"sourcepud-{lang}", _pud_job(lang, f"{folder}/{source}", source, slice(300, 450))


def _notebook_jobs(data: Path) -> Iterator[tuple[str, Job]]:
    """Yield the jobs whose gold is the translated text itself, as in a linguist's notebook."""
    notebooks = cases(data, "notebooks") | cases(data, "notebooks-fr-es")
    for number, (lang, path) in enumerate(notebooks.items()):
        job = suite_job(path)
        tiny, last = slice(10, 10 + _TINY_SIZES[number % 2]), slice(-120, None)
        yield f"notebook-{lang}", job
        yield f"tiny-{lang}", job | {"pairs": tiny, "gold_sentences": tiny}
        yield f"page-{lang}", job | {"pairs": last, "gold_sentences": last}
        yield f"partly-{lang}", job | {"pairs": slice(100), "own_text": slice(100, None)}
    for lang in _PUD_LANGUAGES:
        yield f"pud-{lang}", _pud_job(lang, "pud/en", "en", slice(100, 300))


def _pud_job(lang: str, source: str, source_lang: str, sentences: slice) -> Job:
    source, gold = (f"{stem}_pud-ud-test.conllu.gz" for stem in (source, f"pud/{lang}"))
    bitext = {"source": source, "target": gold, "source_lang": source_lang}
    job = {"lang": lang, "bitexts": [bitext], "gold": gold}
    return job | dict.fromkeys(("pairs", "gold_sentences"), sentences)


def _with_testaments(job: Job, others: dict[str, Job]) -> Job:
    """Add the Testaments of other jobs as sources. Those not built in learn from their gold."""
    target = _target_texts(job)[0]
    bitexts = [
        {"source": _target_texts(other)[0], "target": target, "source_lang": lang}
        for lang, other in others.items()
    ]
    taggers = {lang: other["gold"] for lang, other in others.items() if lang not in _BUILT_IN}
    return job | {"bitexts": job["bitexts"] + bitexts, "taggers": taggers}


def _target_texts(job: Job) -> list[str]:
    return [bitext["target"] for bitext in job["bitexts"]]


def suite_job(path: Path) -> Job:
    text = path.read_text(encoding="utf-8").replace("../../", "")
    return srsly.yaml_loads(text)


def _with_tatoeba(job: Job, data: Path) -> Job:
    """Add Tatoeba if the language has it, to stand for a large and easy text."""
    lang = job["lang"]
    pair = {"source": f"tatoeba/en-{lang}.en.gz", "target": f"tatoeba/en-{lang}.{lang}.gz"}
    # SOURCES.tsv also gives the licence of the repository, which does not cover the sentences.
    pair["licence"] = "CC-BY-2.0-FR"
    return job | {"bitexts": [*job["bitexts"], pair]} if (data / pair["source"]).exists() else job


def _from_sources(job: Job, sources: list[str]) -> Job:
    """Return the job with FLORES in these sources. Those not built in learn from their gold."""
    target = f"flores/{_FILE_CODES.get(job['lang'], job['lang'])}.txt.gz"
    bitexts = [
        {"source": f"flores/{_FILE_CODES.get(x, x)}.txt.gz", "target": target, "source_lang": x}
        for x in sources
    ]
    taggers = {lang: f"gold/{lang}.conllu.gz" for lang in sources if lang not in _BUILT_IN}
    return job | {"bitexts": bitexts, "taggers": taggers}


def with_whole_paths(job: Job, data: Path) -> Job:
    """Return the job as a manifest that can be in any folder."""
    manifest = {
        "lang": job["lang"],
        "bitexts": [
            pair | {side: str(data / pair[side]) for side in ("source", "target")}
            for pair in job["bitexts"]
        ],
        "dictionaries": [str(data / name) for name in job.get("dictionaries", [])],
        "monolingual": [str(data / name) for name in job.get("monolingual", [])],
        "taggers": {lang: str(data / name) for lang, name in job.get("taggers", {}).items()},
        "gold": str(data / job["gold"]),
    }
    return {key: value for key, value in manifest.items() if value}
