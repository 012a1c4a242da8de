"""Store what the installed release writes, so that later releases can be tested on it.

    python tests/stored/store_release.py

This makes `tests/stored/release-VERSION/`, with the documented commands. It needs the extras zh,
ja, icu, encoder and test, and Chromium, and it downloads an encoder. All text and labels here are
model-written.
"""

import csv
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import openpyxl
import spacy
from playwright.sync_api import sync_playwright
from spacy.tokens import Doc, DocBin

import spacy_xpos

ROOT = Path(__file__).resolve().parents[2]
SAMPLE = ROOT / "assets" / "sample"
INDONESIAN = (SAMPLE / "id.txt").read_text("utf-8").splitlines()
PAIRS = 40
ENCODER = "google-bert/bert-base-multilingual-cased"

LABELLED = {
    "zh": ["我/PRON 喜欢/VERB 音乐/NOUN 。/PUNCT", "他/PRON 在/ADP 学校/NOUN 学习/VERB 。/PUNCT"],
    "ja": ["猫/NOUN が/ADP 走る/VERB 。/PUNCT", "私/PRON は/ADP 本/NOUN を/ADP 読む/VERB 。/PUNCT"],
    "th": ["ฉัน/PRON กิน/VERB ข้าว/NOUN", "เขา/PRON อ่าน/VERB หนังสือ/NOUN ที่/ADP บ้าน/NOUN"],
    "en": ["I/PRON do/AUX n't/PART know/VERB Dr./PROPN Lee/PROPN ./PUNCT", "Dogs/NOUN bark/VERB"],
}

# Each has spellings on which tokenizers differ: a later one must not change what these give.
LATIN = [
    "Presiden membangun 12 jembatan besar di Sumatra lah. Anak-anak tidak tahu!",
    "\"Dr. Ng'ombe,\" katanya, 'yan k'ab' pergi ke www.contoh.id pada 3.5 km/jam... (ya?)",
    "DI  rumah\titu\nada ọ̀rọ̀. ሰላም፡ዓለም። है। نعم، \u200fلا؟ ta:ta a\u200db cafe\u0301.",
    "I don't know Mr. Lee's well-known dog, e.g. in the U.S.A. for $5.",
]
TEXTS = {
    "zh": ["他喜欢在学校学习音乐。我有3个iPhone，你呢？"],
    "ja": ["私は東京で本を読む。猫が2匹、走っていた！"],
    "icu": ["เขากินข้าวที่บ้าน ฉันอ่านหนังสือ 2 เล่ม"],
}

# The arguments of `build`. Between them, these have every tokenizer and every kind of model.
BUILDS = {
    "spacy-indonesian": ["id.yml"],
    "spacy-english": ["en.yml", "--method", "tnt"],
    "unicode": ["bjn.yml", "--method", "coupled-crf", "--tags", "12"],
    "spaces": ["tokenized.yml", "--method", "type-hmm"],
    "zh": ["zh.yml"],
    "ja": ["ja.yml"],
    "icu": ["th.yml"],
    "taught-tokens": ["taught.yml"],
}
STEPS = ("align", "project-tokens", "propagate", "cluster", "constrain-types")
ANSWERS = ("INTJ", "NOUN VERB", "", "SYM")  # unlikely ones, so that it shows when they are obeyed


def run(folder, *arguments, module="spacy_xpos"):
    """Paths are relative to `folder`, so that no stored file names a folder of this machine."""
    subprocess.run([sys.executable, "-m", module, *arguments], cwd=folder, check=True)


def with_clitics_apart(line):
    """Return a sentence as CoNLL-U, with "nya" as a word, and tags for that and the marks alone."""
    rows, number = [f"# text = {line}"], 1
    for token in re.findall(r"\w+|\S", line):
        words = [token[:-3], "nya"] if token.endswith("nya") and len(token) > 6 else [token]
        if len(words) > 1:
            rows.append("\t".join([f"{number}-{number + 1}", token, *"________"]))
        for word in words:
            tag = "PRON" if word == "nya" else "_" if word.isalnum() else "PUNCT"
            rows.append("\t".join([str(number), word, "_", tag, *"______"]))
            number += 1
    return "\n".join(rows) + "\n\n"


def write_inputs(folder):
    def write(name, content):
        (folder / name).write_text(content, "utf-8")

    for name in ("en.txt", "id.txt"):
        write(name, "".join((SAMPLE / name).read_text("utf-8").splitlines(True)[:PAIRS]))
    for name in ("dictionary.tsv", "fine-tags.txt", "test.conllu"):
        shutil.copy(SAMPLE / name, folder)
    data = "bitexts: [{source: en.txt, target: id.txt}]\ndictionaries: [dictionary.tsv]\n"
    write("answers.csv", "word,tags\nlah,PART\n")
    write("id.yml", f"lang: id\n{data}corrections: [answers.csv]\n")
    write("bjn.yml", f"lang: bjn\n{data}")
    write("tokenized.yml", f"lang: id\n{data}tokenized: true\n")
    write("joint.yml", "languages: {bjn: {text: id.txt, dictionaries: [dictionary.tsv]}}")
    write("fused.conllu", "".join(map(with_clitics_apart, INDONESIAN[PAIRS : PAIRS + 60])))
    write("exceptions.tsv", "Sumatra lah\nkatanya\tkata nya\n")
    taught = "labelled: [fused.conllu]\ntoken_exceptions: [exceptions.tsv]\n"
    write("taught.yml", f"lang: id\n{data}{taught}")
    for lang, sentences in LABELLED.items():
        write(f"{lang}.tagged", "\n".join(sentences * 5))
        write(f"{lang}.yml", f"lang: {lang}\nlabelled: [{lang}.tagged]\n")


def store_pipelines(folder):
    for name, (manifest, *options) in BUILDS.items():
        run(folder, "build", manifest, f"out/pipelines/{name}", *options)
    induced = ["--lang", "bjn", "--induce", "out/pipelines/induced"]
    run(folder, "map", "id.txt", "classes.map", *induced)
    run(folder, "joint", "joint.yml", "joint", "--iterations", "20")
    shutil.move(folder / "joint" / "bjn", folder / "out/pipelines/joint")

    docs, vocab = DocBin(), spacy.blank("xx").vocab
    for line in (folder / "fine-tags.txt").read_text("utf-8").splitlines():
        words, tags = zip(*(item.rsplit("/", 1) for item in line.split()), strict=True)
        docs.add(Doc(vocab, words=list(words), tags=list(tags)))
    docs.to_disk(folder / "train.spacy")
    shutil.copy(ROOT / "configs" / "spacy-train.cfg", folder)
    paths = ["--paths.train", "train.spacy", "--paths.dev", "train.spacy"]
    run(folder, "train", "spacy-train.cfg", *paths, "-o", "trained", module="spacy")
    shutil.move(folder / "trained" / "model-last", folder / "out/pipelines/spacy-train")
    for report in (folder / "out").rglob("*.html"):  # nothing ever reads one back
        report.unlink()


def store_work(folder):
    """The outputs of the default method's steps, in two shards."""
    run(folder, "step", "prepare", "bjn.yml", "out/work", "--shard-size", str(PAIRS // 2))
    for step in STEPS:
        run(folder, "step", step, "out/work")
    run(folder, "step", "train", "out/work", "from-work")
    run(folder, "evaluate", "from-work", "test.conllu", "--output", "out/work/scores.json")


def store_sheets(folder):
    """Sheets as `review` writes them, with answers filled in. Returns the answers by word."""
    for name in ("sheet.csv", "sheet.xlsx"):
        run(folder, "review", "bjn.yml", "from-work", f"out/{name}", "--words", str(len(ANSWERS)))
    book = openpyxl.load_workbook(folder / "out/sheet.xlsx")
    with (folder / "out/sheet.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.reader(stream))
    for number, answer in enumerate(ANSWERS, 1):
        rows[number][1] = answer
        book.worksheets[0].cell(number + 1, 2).value = answer or None
    book.save(folder / "out/sheet.xlsx")
    with (folder / "out/sheet.csv").open("w", encoding="utf-8-sig", newline="") as stream:
        csv.writer(stream).writerows(rows)
    return {row[0]: row[1].split() for row in rows[1:]}


def store_job(folder):
    """A pipeline beside its data, with all else that the commands wrote there."""
    job = folder / "out/job"
    job.mkdir()
    for name in ("en.txt", "id.txt"):
        shutil.copy(folder / name, job)
    files = "--source", "en.txt", "--target", "id.txt"
    run(job, "build", "tagger", "--lang", "id", *files, "--method", "plain-crf", "--tags", "12")
    run(job, "tag", "tagger", "id.txt", "tagged.conllu")
    run(job, "align", "en.txt", "id.txt", "links.txt")
    run(job, "review", "tagger", "page.html", "--words", "4", "--sentences", "8")


def store_speakers_work(job):
    """Answer some of the page by keyboard. Returns what the browser has stored."""
    words = ["e", "Enter", "n", "Shift+V", "Enter", "0", "Enter", "Enter"]
    # The last sentence that is touched is corrected, but not accepted.
    sentences = ["e", "ArrowRight", "0", *["Enter"] * 6, "y"]
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto((job / "page.html").as_uri())
        for key in ["Enter", *words, *sentences]:
            page.keyboard.press(key)
        page.click("[data-view=save]")
        for kind in ("corrections", "labelled", "gold", "page"):
            with page.expect_download() as download:
                page.click(f"[data-file={kind}]")
            download.value.save_as(job / download.value.suggested_filename)
        return page.evaluate("({...localStorage})")


def store_encoder(folder):
    """A head, and a pipeline that keeps its encoder. Returns what that pipeline gives."""
    run(folder, "fit-head", ENCODER, "test.conllu", "out/encoder/head.npz")
    options = "--encoder", ENCODER, "--encoder-head", "out/encoder/head.npz", "--keep-encoder"
    run(folder, "build", "bjn.yml", "out/encoder/kept", *options)
    (folder / "out/encoder/kept-report.html").unlink()
    return analyses(folder / "out/encoder/kept", LATIN)


def analyses(pipeline, texts):
    nlp = spacy.load(pipeline)
    return [
        {
            "text": doc.text,
            "tokens": [token.text for token in doc],
            "tags": " ".join(token.tag_ for token in doc),
            "pos": " ".join(token.pos_ for token in doc),
            "starts": [token.i for token in doc if token.is_sent_start],
            "surest": [
                round(float(row.max()), 4) for row in nlp.get_pipe("xpos_tagger").probabilities(doc)
            ],
        }
        for doc in nlp.pipe(texts)
    ]


def main():
    release = ROOT / "tests" / "stored" / f"release-{spacy_xpos.__version__}"
    if release.exists():
        sys.exit(f"{release} is stored already, and must never be made again.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_inputs(folder)
        store_pipelines(folder)
        store_work(folder)
        answers = store_sheets(folder)
        store_job(folder)
        run(folder, "package", "out/pipelines/unicode", "wheels")
        shutil.move(next(folder.glob("wheels/bjn_xpos-*.whl")), folder / "out")
        run(folder, "map", "fine-tags.txt", "out/tags.map", "--lang", "id")

        mapper = spacy.blank("xx").add_pipe("xpos_mapper")
        mapper.initialize(list, path=folder / "out/tags.map")
        expected = {
            "pipelines": {
                path.name: analyses(path, TEXTS.get(path.name, []) + LATIN)
                for path in sorted((folder / "out/pipelines").iterdir())
            },
            "work": analyses(folder / "from-work", LATIN[:1]),
            "answers": answers,
            "map": mapper.state,
            "browser": store_speakers_work(folder / "out/job"),
            "encoder": store_encoder(folder),
        }
        content = json.dumps(expected, ensure_ascii=False)
        (folder / "out/expected.json").write_text(content + "\n", "utf-8")
        shutil.move(folder / "out", release)


if __name__ == "__main__":
    main()
