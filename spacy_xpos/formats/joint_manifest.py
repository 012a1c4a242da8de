"""The manifest of `joint`: `languages` in place of `lang` and `bitexts`."""

from pathlib import Path

from .manifest import Manifest, ManifestReader, language_problem

_KEYS = ("languages", "taggers", "tokenized", "encoding")
_LANGUAGE_KEYS = ("text", "dictionaries", "gold")


def read_joint_manifest(path: Path) -> dict[str, Manifest]:
    """Each language is a job of its own, whose one monolingual text is parallel to the others."""
    reader = ManifestReader(path)
    keys = reader.mapping(reader.root, _KEYS)
    nodes = reader.mapping(keys["languages"], None) if "languages" in keys else {}
    if not nodes:
        raise reader.error(None, "no language is given. Add `languages: {de: {text: de.txt}}`.")
    reader.encoding = reader.encoding_in(keys, "encoding")
    taggers = reader.mapping(keys["taggers"], None) if "taggers" in keys else {}
    for lang in taggers.keys() - nodes.keys():
        raise reader.error(taggers[lang], f"'{lang}' is not among `languages`. Add its text there.")
    languages = {}
    for lang, node in nodes.items():
        own = reader.mapping(node, _LANGUAGE_KEYS)
        if problem := language_problem(lang):
            raise reader.error(node, problem)
        if "text" not in own:
            raise reader.error(node, f"'{lang}' has no `text`. Add the path of its translation.")
        languages[lang] = Manifest(
            lang,
            monolingual=(reader.plain(own["text"], lang),),
            dictionaries=tuple(
                reader.tagged(n, lang) for n in reader.items(own.get("dictionaries"))
            ),
            taggers={lang: reader.tagger(taggers[lang], lang)} if lang in taggers else {},
            gold=reader.tagged(own["gold"], lang) if "gold" in own else None,
            tokenized=reader.flag(keys["tokenized"]) if "tokenized" in keys else False,
            name=str(reader.file),
        )
    return languages
