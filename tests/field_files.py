"""Small files in the formats that linguists keep their texts in."""

from itertools import count
from xml.sax.saxutils import escape, quoteattr

_TYPES = {"=": "Symbolic_Association", "/": "Symbolic_Subdivision"}


def eaf(*tiers):
    """Return an ELAN file. Each tier is a name and its values.

    A top tier's values are (start, end, text). The name "b=a" puts b below a, with a value for each
    annotation of a. "b/a" divides each of those into the words of a value. None is no annotation.
    """
    ids, slots, body, annotations = count(1), [], [], {}

    def annotation(kind, links, value):
        return (
            name := f"a{next(ids)}",
            f'<ANNOTATION><{kind}_ANNOTATION ANNOTATION_ID="{name}" {links}>'
            f"<ANNOTATION_VALUE>{escape(value)}</ANNOTATION_VALUE></{kind}_ANNOTATION></ANNOTATION>\n",
        )

    for written, values in tiers:
        mark = next((x for x in _TYPES if x in written), "")
        name, parent = written.split(mark) if mark else (written, "")
        own = []
        for start, end, text in () if mark else values:
            slots += [start, end]
            links = f'TIME_SLOT_REF1="ts{len(slots) - 1}" TIME_SLOT_REF2="ts{len(slots)}"'
            own.append(annotation("ALIGNABLE", links, text))
        for above, value in zip(annotations.get(parent, ()), values, strict=False):
            parts = [] if value is None else value.split() if mark == "/" else [value]
            for number, part in enumerate(parts):
                previous = f' PREVIOUS_ANNOTATION="{own[-1][0]}"' if number else ""
                own.append(annotation("REF", f'ANNOTATION_REF="{above}"{previous}', part))
        annotations[name] = [each for each, _ in own]
        below = f" PARENT_REF={quoteattr(parent)}" if parent else ""
        start = f'<TIER LINGUISTIC_TYPE_REF="{_TYPES.get(mark, "default-lt")}"{below}'
        body.append(f"{start} TIER_ID={quoteattr(name)}>\n{''.join(x for _, x in own)}</TIER>\n")
    return "".join(
        [
            '<?xml version="1.0" encoding="UTF-8"?>\n<!-- kept -->\n',
            '<ANNOTATION_DOCUMENT AUTHOR="" DATE="2020-01-01T00:00:00Z" VERSION="3.0"\n',
            ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"',
            ' xsi:noNamespaceSchemaLocation="EAFv3.0.xsd">\n',
            '<HEADER TIME_UNITS="milliseconds"/>\n<TIME_ORDER>\n',
            *(
                f'<TIME_SLOT TIME_SLOT_ID="ts{n}" TIME_VALUE="{x}"/>\n'
                for n, x in enumerate(slots, 1)
            ),
            "</TIME_ORDER>\n",
            *body,
            '<LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="default-lt" TIME_ALIGNABLE="true"/>\n',
            *(
                f'<LINGUISTIC_TYPE CONSTRAINTS="{x}" LINGUISTIC_TYPE_ID="{x}"'
                ' TIME_ALIGNABLE="false"/>\n'
                for x in _TYPES.values()
            ),
            "</ANNOTATION_DOCUMENT>\n",
        ]
    )


MARKUP = '<b>&amp;"x"</b>'
# A's words spell the transcription. B's are an analysis, with marks.
TWO_SPEAKERS = eaf(
    ("ref@A", [(0, 1500, "s.1"), (4000, 5000, "s.3")]),
    ("orth@A=ref@A", ["Saya membaca buku.", "Dia tidur, ya?"]),
    ("word@A/orth@A", ["saya membaca buku.", "Dia tidur ya"]),
    ("pos@A=word@A", ["pro", "v", "n", "pro", "v", None]),
    ("ft-eng@A=ref@A", ["I read a book.", "He sleeps, right?"]),
    ("ref@B", [(2000, 3000, "s.2")]),
    ("orth@B=ref@B", [f"Kami melihatnya {MARKUP}"]),
    ("word@B/orth@B", ["# kami meN- lihat =nya ZERO"]),
    ("gloss@B=word@B", ["#", "1PL", "AV-", "see", "=3SG", "ZERO"]),
    ("ft-eng@B=ref@B", ["We see it"]),
    ("ft-spa@B=ref@B", ["Lo vemos"]),
)
TOOLBOX = (
    "\\_sh v3.0  400  Text\n\n\\id Buku\n\\ref b.1\n\\ELANBegin 00:00:01.250\n\\ELANEnd 2.5\n"
    "\\ELANParticipant Asha\n\\tx Saya   membaca\n\\ge I      read\n\n\\tx buku.\n\\ge book\n"
    "\\ft I read\na book.\n\\nt a note\n\n\\ref b.2\n\\tx Dia tidur.\n\\ft He sleeps.\n"
)
FLEXTEXT = """<?xml version="1.0" encoding="utf-8"?>
<document version="2"><interlinear-text><item type="title" lang="id">Buku</item>
<paragraphs><paragraph><phrases>
<phrase speaker="Asha" begin-time-offset="1250" end-time-offset="2500">
<item type="segnum" lang="en">1</item><words>
<word><item type="txt" lang="id">Tahun</item><item type="gls" lang="en">mine</item>
<item type="pos" lang="en">Noun</item></word>
<word><item type="txt" lang="id">air</item></word>
<word><item type="punct" lang="id">.</item></word></words>
<item type="gls" lang="en">The year of water.</item></phrase>
<phrase><item type="txt" lang="id">Dia makan.</item><words/></phrase>
</phrases></paragraph></paragraphs>
<languages><language lang="id" vernacular="true"/></languages></interlinear-text></document>"""
SRT = (
    "1\n00:00:00,000 --> 00:00:02,500\n{\\an8}Saya membaca\nbuku.\n\n"
    "2\n00:00:03,000 --> 00:00:05,500\n<i>Dia tidur.</i>\n"
)
VTT = (
    "WEBVTT\n\nNOTE no text\n\nfirst\n00:00.100 --> 00:01.000 line:0\n<v Asha>I read\n\n"
    "00:01.000 --> 00:02.400\na book.\n\n00:03.100 --> 00:05.400\nHe sleeps &amp; dreams.\n\n"
    "00:09.000 --> 00:10.000\nThe end\n"
)
PO = (
    'msgid ""\nmsgstr "Language: id\\n"\n\n#: a.py:1\nmsgid "Open the "\n"<b>book</b> %s"\n'
    'msgstr "Buka <b>buku</b> %s"\n\n#, fuzzy\nmsgid "Water"\nmsgstr "Api"\n\n'
    'msgid "One cat"\nmsgid_plural "Cats"\nmsgstr[0] "Kucing"\n\n#~ msgid "Old"\n#~ msgstr "Tua"\n'
)
XLIFF_1 = """<xliff xmlns="urn:oasis:names:tc:xliff:document:1.2" version="1.2">
<file source-language="en-US" target-language="id"><body><group>
<trans-unit id="1"><source>Open<x ctype="lb"/>the <g id="1">book</g></source>
<target>Buka <bpt>&lt;b></bpt>buku</target><alt-trans><target>No</target></alt-trans></trans-unit>
<trans-unit id="2" translate="no"><source>A</source><target>B</target></trans-unit></group>
<trans-unit id="3"><source>One cat</source><target>Kucing</target></trans-unit>
</body></file></xliff>"""
XLIFF_2 = """<xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" srcLang="en" trgLang="id"><file>
<unit><segment><source>Open the <pc id="1">book</pc></source><target>Buka buku<ph id="2"/></target>
</segment><segment><source>One cat</source><target>Kucing</target></segment>
</unit></file></xliff>"""

TRANSLATED = [TWO_SPEAKERS, TOOLBOX, FLEXTEXT, PO, XLIFF_1, XLIFF_2]
TEXTS = [*TRANSLATED, SRT, VTT, "# sent_id = a\n# start = 1\n1\ta\t_\t_\t_\t_\t_\t_\t_\t_\n"]
