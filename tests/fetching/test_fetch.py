"""`fetch`, against a mirror on this machine's loopback address. Nothing here goes any further."""

import gzip
import shlex
import shutil
import socket
import subprocess
import zipfile
from dataclasses import replace

import pytest
from support import ENGLISH, INDONESIAN, ROOT, lines, run
from weasel.util import load_project_config

import spacy_xpos
from recipes.catalogue import write_catalogue
from spacy_xpos.fetching.catalogue import source_text, texts_by_language
from spacy_xpos.fetching.download import git_blob_hash
from spacy_xpos.formats.jobs.manifest import read_manifest
from spacy_xpos.sources.table import BUILT_IN_SOURCES

CYRILLIC = str.maketrans("abcdefghijklmnopqrstuvwxyz", "абцдефгхийклмнопчрстувшжыз")
PARTS = {"ntrex": slice(0, 200), "flores-dev": slice(200, 300), "flores-devtest": slice(300, 400)}


@pytest.fixture
def publish(mirror, monkeypatch):
    """Put the sample in place of a language's files, in the catalogue and on the mirror."""

    def content(text, sentences):
        if text.is_bible:
            return lines([*sentences[400:], *[""] * (41_899 - len(sentences[400:]))]).encode()
        return lines(sentences[PARTS[text.corpus]]).encode()

    def publish_language(lang, sentences=INDONESIAN, cyrillic=()):
        texts = []
        for text in texts_by_language()[lang]:
            written = [each.lower().translate(CYRILLIC) for each in sentences]
            data = content(text, written if text.file in cyrillic else sentences)
            mirror.files[text.url(mirror.url)] = data
            texts.append(replace(text, git_blob=git_blob_hash(data)))
        monkeypatch.setitem(texts_by_language(), lang, texts)

    # Doubts are worked out once. That must be now, before every language has the same text.
    assert texts_by_language()["mhl"][0].doubt
    publish_language("en", ENGLISH)
    return publish_language


def targets(folder):
    return [entry.files[1].path.name for entry in read_manifest(folder / "manifest.yml").bitexts]


@pytest.mark.slow
def test_a_name_gives_a_manifest_that_builds_with_its_credits(publish, mirror, tmp_path):
    publish("sw")
    output = run("fetch", "Swahili", tmp_path / "data", "--mirror", mirror.url)
    assert "Downloading swh_Latn.dev" in output and "Fetched Swahili (sw)" in output
    assert targets(tmp_path / "data") == [
        "newstest2019-ref.swa.txt", "swh_Latn.dev", "swh_Latn.devtest", "swhonen.txt",
    ]  # fmt: skip
    summary = spacy_xpos.build(tmp_path / "data" / "manifest.yml", tmp_path / "tagger")
    assert sum(bitext["used"] for bitext in summary.details["bitexts"]) > 590
    meta = (tmp_path / "tagger" / "meta.json").read_text("utf-8")
    assert "Biblica" in meta and "Public Domain" in meta and "unknown" not in meta


def test_a_language_is_paired_with_each_source_that_is_named(publish, mirror, tmp_path):
    for lang in ("wo", "fr", "es"):
        publish(lang)
    command = "fetch", "Wolof", tmp_path, "--mirror", mirror.url, "--source-lang"
    assert "with French and Spanish" in run(*command, "French", "--source-lang", "spa,fr")
    bitexts = read_manifest(tmp_path / "manifest.yml").bitexts
    size = len(bitexts) // 2
    assert [entry.source_lang for entry in bitexts] == ["fr"] * size + ["es"] * size
    assert bitexts[0].files[0].path.name == "newstest2019-ref.fra.txt"
    assert targets(tmp_path)[:size] == targets(tmp_path)[size:]
    assert not any("eng" in url.rsplit("/")[-1] for url in mirror.requests)
    assert "still lists newstest2019-ref.spa.txt" in run(*command, "fr")
    assert "one of en, fr, es, pt, ru, id" in run(*command, "de", code=1)
    assert "its own source" in run("fetch", "fr", tmp_path / "fr", *command[3:], "fr", code=1)


def test_nothing_is_fetched_twice_and_the_users_changes_survive(publish, mirror, tmp_path):
    publish("wo")
    manifest = spacy_xpos.fetch("wol", tmp_path, mirror=mirror.url).manifest
    edited = manifest.read_text("utf-8") + "split_clitics: true\n"
    manifest.write_text(edited, "utf-8")
    original = (tmp_path / "wol_Latn.dev").read_bytes()
    (tmp_path / "wol_Latn.dev").write_text("my own")
    mirror.requests.clear()
    spacy_xpos.fetch("Wolof", tmp_path, mirror=mirror.url)
    assert [url.rsplit("/")[-1] for url in mirror.requests] == ["wol_Latn.dev"]
    assert (tmp_path / "wol_Latn.dev").read_bytes() == original
    assert (tmp_path / "wol_Latn.dev.bak").read_text() == "my own"
    assert manifest.read_text("utf-8") == edited
    assert "Choose another folder" in run("fetch", "sw", tmp_path, "--mirror", mirror.url, code=1)


def test_a_deleted_text_does_not_cost_the_user_their_manifest(publish, mirror, tmp_path):
    publish("wo")
    manifest = spacy_xpos.fetch("wol", tmp_path, mirror=mirror.url).manifest
    edited = manifest.read_text("utf-8") + "dictionaries: [not-yet-here.tsv]\n"
    manifest.write_text(edited, "utf-8")
    (tmp_path / "wol_Latn.dev").unlink()
    assert "Choose another folder" in run("fetch", "sw", tmp_path, "--mirror", mirror.url, code=1)
    spacy_xpos.fetch("wol", tmp_path, mirror=mirror.url)
    assert (tmp_path / "wol_Latn.dev").is_file() and manifest.read_text("utf-8") == edited


def test_other_text_needs_its_licence_to_be_named(publish, mirror, tmp_path):
    publish("aau")
    command = "fetch", "Abau", tmp_path / "data", "--mirror", mirror.url
    output = run(*command, code=1)
    assert '--accept-licence "CC BY-NC-ND 4.0"' in output and "Wycliffe" in output
    assert "is under 'CC BY-ND 4.0'" in run(*command, "--accept-licence", "CC BY-ND 4.0", code=1)
    assert not mirror.requests and not (tmp_path / "data").exists()
    assert "Read its terms" in run(*command, "--accept-licence", "cc-by-nc-nd-4.0")
    job = read_manifest(tmp_path / "data" / "manifest.yml")
    assert [file.licence for file in job.files()] == ["Public Domain", "CC BY-NC-ND 4.0"]
    assert job.files()[0].path.name == "engwebp.txt"


def test_a_bible_in_other_letters_gives_way_to_the_next(publish, mirror, tmp_path):
    publish("sw", cyrillic=["swhonen.txt"])
    fetched = spacy_xpos.fetch("sw", tmp_path, mirror=mirror.url)
    assert targets(tmp_path)[-1] == "swhulb.txt"
    assert "swhonen.txt is written in other letters" in str(fetched)


def test_what_a_mirror_lacks_is_left_out_and_named(publish, mirror, tmp_path):
    def fetched_without(part):
        mirror.files = {url: data for url, data in mirror.files.items() if part not in url}
        return str(spacy_xpos.fetch("sw", tmp_path / part, mirror=mirror.url))

    publish("sw")
    assert "not have swhonen.txt" in fetched_without("swhonen")
    assert targets(tmp_path / "swhonen")[-1] == "swhulb.txt"
    assert "not have engwebp.txt" in fetched_without("engwebp")
    assert "not have swhulb.txt" in fetched_without("ebible")
    assert len(targets(tmp_path / "engwebp")) == len(targets(tmp_path / "ebible")) == 3
    with pytest.raises(spacy_xpos.XposError, match="404"):
        fetched_without("eng")
    assert not (tmp_path / "eng" / "manifest.yml").exists()


def test_a_folder_serves_as_a_mirror(publish, mirror, tmp_path):
    publish("wo")
    spacy_xpos.fetch("wo", stick := tmp_path / "stick" / "wolof", mirror=mirror.url)
    original, command = (stick / "wol_Latn.dev").read_bytes(), ("--mirror", stick.parent)
    (stick / "wol_Latn.dev").write_bytes(original.replace(b"\n", b"\r\n"))
    run("fetch", "wo", tmp_path / "a", *command)
    assert targets(tmp_path / "a") == targets(stick)
    assert (tmp_path / "a" / "wol_Latn.dev").read_bytes() == original
    (stick / "wol_Latn.dev").write_text("Something else.")
    assert "does not match its checksum" in run("fetch", "wo", tmp_path / "b", *command, code=1)
    assert "has no newstest2019-ref.tah.txt" in run("fetch", "ty", tmp_path / "c", *command, code=1)


def test_a_short_wait_is_kept_and_a_long_one_is_told(publish, mirror, tmp_path):
    publish("ty")
    command = "fetch", "ty", tmp_path, "--mirror", mirror.url
    mirror.faults += [(429, ("Retry-After", "1790")), *[(429,)] * 3, (429, ("Retry-After", "7"))]
    assert "wait 30 minute(s)" in run(*command, code=1) and not mirror.waits
    assert "half an hour" in run(*command, code=1)
    assert "wait 7 seconds" in run(*command) and mirror.waits[-1] == 7


def test_certificates_and_proxies_are_named(mirror, tmp_path, monkeypatch):
    command = "fetch", "ty", tmp_path, "--mirror"
    mirror.faults.append((407,))
    assert "your proxy" in run(*command, mirror.url, code=1)
    assert "REQUESTS_CA_BUNDLE" in run(*command, mirror.url.replace("http", "https"), code=1)
    monkeypatch.setenv("no_proxy", "")
    monkeypatch.setenv("NO_PROXY", "")
    monkeypatch.setenv("https_proxy", mirror.url.replace("//", "//me:secret@"))
    output = run(*command, mirror.url.replace("http", "https"), code=1)
    assert "your proxy" in output and "secret" not in output


def test_a_text_in_doubt_is_offered_only_with_that_said(mirror, tmp_path):
    offer = run("fetch", "mhl", tmp_path, "--mirror", mirror.url, code=1)
    assert "language is in doubt: the same text is mlh.txt" in offer
    assert run("fetch", "--list", "uk").count("licence is in doubt") == 3
    assert "doubt" not in run("fetch", "--list", "boj")
    assert run("fetch", "--list").count("?") == 6  # five languages, and the legend


@pytest.mark.parametrize("fault", ["busy", "cut", "other"])
def test_a_passing_fault_is_retried_and_a_lasting_one_leaves_nothing(
    fault, publish, mirror, tmp_path
):
    publish("ty")
    mirror.faults += [fault] * 5
    assert "--mirror" in run("fetch", "ty", tmp_path / "data", "--mirror", mirror.url, code=1)
    assert len(mirror.requests) == 3 and not list(tmp_path.rglob("*"))
    run("fetch", "ty", tmp_path / "data", "--mirror", mirror.url)
    assert len(list((tmp_path / "data").iterdir())) == 3


def test_a_missing_file_is_not_retried(mirror, tmp_path):
    assert "404" in run("fetch", "ty", tmp_path, "--mirror", mirror.url, code=1)
    assert len(mirror.requests) == 1


def test_without_a_network_it_names_the_mirror_option(mirror, tmp_path):
    with socket.socket() as deaf:  # bound, so that it is ours, but not listening
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        output = run("fetch", "ty", tmp_path, "--mirror", url, code=1)
    assert "no network connection" in output and "--mirror" in output
    assert "not a web address" in run("fetch", "ty", tmp_path, "--mirror", "my folder", code=1)


@pytest.mark.slow
def test_the_ntrex_workflow(publish, mirror, tmp_path, monkeypatch, untried_wheels):
    """Its commands run in this process, which alone has the catalogue of the sample."""
    publish("ms")
    shutil.copytree(ROOT / "configs", tmp_path / "configs")
    monkeypatch.chdir(tmp_path)
    project = load_project_config(
        ROOT, overrides={"vars.ntrex_lang": "msa", "vars.mirror": mirror.url}
    )
    scripts = {command["name"]: command["script"][0] for command in project["commands"]}
    for name in project["workflows"]["ntrex"]:
        run(*shlex.split(scripts[name])[3:])
    with zipfile.ZipFile("output/wheels/ms_xpos-0.1.0-py3-none-any.whl") as wheel:
        metadata = wheel.read("ms_xpos-0.1.0.dist-info/METADATA").decode()
    assert "Credit: NTREX-128" in metadata and "unknown" not in metadata


def test_the_hash_is_gits(tmp_path):
    content = "päivää\r\n".encode()
    try:
        done = subprocess.run(["git", "hash-object", "--stdin"], input=content, capture_output=True)
    except FileNotFoundError:
        pytest.skip("git is not installed")
    assert git_blob_hash(content) == done.stdout.decode().strip()


def test_the_shipped_catalogue_has_the_real_files_hashes(data, tmp_path):
    real = {"ntrex": "ntrex/en.txt.gz", "ebible": "ebible/eng-engwebp.txt.gz"}
    for corpus, name in real.items():
        content = gzip.decompress((data / name).read_bytes())
        assert git_blob_hash(content) == source_text(BUILT_IN_SOURCES[0], corpus).git_blob
    count = write_catalogue(data / "catalogue.tsv", tmp_path / "catalogue.tsv")
    assert count == sum(map(len, texts_by_language().values()))
