"""Word segmentation for scripts written without spaces, through optional libraries."""

import logging
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache

import regex

from ..errors import XposError, suggest
from .words import Span, split_words

Cut = Callable[[str], Iterable[str]]


def _load_jieba() -> Cut:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it is older than the Pythons that it runs on
        import jieba
    jieba.setLogLevel(logging.WARNING)
    return lambda text: jieba.cut(text, HMM=False)


def _load_sudachi() -> Cut:
    from sudachipy import Dictionary, SplitMode

    dictionary = Dictionary()
    create = getattr(dictionary, "tokenizer", None) or dictionary.create
    tokenizer = create(SplitMode.A)
    return lambda text: [morpheme.surface() for morpheme in tokenizer.tokenize(text)]


def _load_icu() -> Cut:
    from icu4py.breakers import WordBreaker

    return lambda text: WordBreaker(text, "und")


@dataclass(frozen=True)
class Segmenter:
    serves: str
    letters: str  # a character class
    load: Callable[[], Cut]


# Each is named after the extra that installs it.
SEGMENTERS = {
    "ja": Segmenter("Japanese", r"\p{scx=Hira}\p{scx=Kana}\p{Han}", _load_sudachi),
    "zh": Segmenter("Chinese", r"\p{Han}", _load_jieba),
    "icu": Segmenter(
        "Thai, Lao, Khmer or Burmese", r"\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}", _load_icu
    ),
}


def segmenter_for(sample: str) -> str | None:
    """The segmenter that a text needs, judged by its script."""

    def share(letters: str) -> float:
        return len(regex.findall(f"[{letters}]", sample)) / max(len(sample), 1)

    if share(r"\p{Hiragana}\p{Katakana}") > 0.1:
        return "ja"
    return next((name for name in ("zh", "icu") if share(SEGMENTERS[name].letters) > 0.25), None)


@cache
def load_segmenter(name: str) -> Callable[[str], list[Span]]:
    if name not in SEGMENTERS:
        raise XposError(f"There is no segmenter '{name}'. {suggest(name, SEGMENTERS)}")
    segmenter = SEGMENTERS[name]
    try:
        cut = segmenter.load()
    except ImportError:
        raise XposError(
            f"{segmenter.serves} text has no spaces between words, and needs a segmenter. "
            f'In the spacy_xpos folder, run: pip install ".[{name}]". '
            "If your text already has spaces between words, set `tokenized: true`."
        ) from None
    # Bounded, as Sudachi refuses long input.
    runs = regex.compile(rf"[[{segmenter.letters}]&&[\p{{L}}\p{{M}}]]{{1,4000}}", regex.V1)

    def spans(text: str) -> Iterator[Span]:
        done = 0
        for run in runs.finditer(text):
            yield from ((done + a, done + b) for a, b in split_words(text[done : run.start()]))
            done = run.start()
            for word in filter(None, cut(run[0])):
                yield done, (done := done + len(word))
        yield from ((done + a, done + b) for a, b in split_words(text[done:]))

    return lambda text: list(spans(text))
