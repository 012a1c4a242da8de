"""Adding tiers of words, tags, lemmas and glosses to an ELAN file, or writing a new one."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from lxml import etree

from ...io.files import File
from ...io.text import Text
from ...io.xml import whole_document
from ..elan.names import without_speaker
from ..elan.tiers import is_elan, tiers_of
from ..elan.transcripts import Transcript, describe, transcripts_of
from ..elan.word_tiers import spelling_tier
from ..utterances import UNSTATED, TaggedSentence, plain
from .elan_document import Document
from .writer import Tag, Writer

_MILLISECONDS_A_WORD = 500  # where there is no recording
_NEW_DOCUMENT = """\
<ANNOTATION_DOCUMENT AUTHOR="" DATE="2000-01-01T00:00:00Z" FORMAT="3.0" VERSION="3.0"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:noNamespaceSchemaLocation="http://www.mpi.nl/tools/elan/EAFv3.0.xsd">
    <HEADER MEDIA_FILE="" TIME_UNITS="milliseconds"/>
    <TIME_ORDER/>
    <LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="utterances" TIME_ALIGNABLE="true"/>
</ANNOTATION_DOCUMENT>"""


class ElanWriter(Writer):
    holds_many_texts = False

    @classmethod
    def is_own_format(cls, file: File) -> bool:
        return file.may_be_text and is_elan(Text(file))

    def add_in_place(self, name: str, file: File, tag: Tag) -> str:
        document = Document(whole_document(Text(file)))
        transcripts = transcripts_of(file, tiers_of(file, document.root))
        if document.remove_our_tiers({each.tier.name for each in transcripts}):
            transcripts = transcripts_of(file, tiers_of(file, document.root))
        labels = [
            each.tier.name[len(without_speaker(each.tier.name)) + 1 :] for each in transcripts
        ]
        for transcript, label in zip(transcripts, labels, strict=True):
            own = label if label and labels.count(label) == 1 else transcript.tier.name
            if document.has_our_tiers(own):
                self.warnings.append(
                    f"{file}: the tiers beside xpos-pos@{own} have been corrected, so they stay as "
                    "they are. To get new ones, tag the original file."
                )
            else:
                _annotate(document, transcript, own, tag)
        document.write(self.stream)
        return Text(file).describe(describe(transcripts))

    def add(self, name: str, sentences: Iterable[TaggedSentence]) -> None:
        document = Document(etree.fromstring(_NEW_DOCUMENT))
        by_speaker: dict[str, list[tuple[list[int], TaggedSentence]]] = defaultdict(list)
        clock = 0
        for sentence in sentences:
            own = by_speaker[plain(sentence.utterance.speaker)]
            length = _MILLISECONDS_A_WORD * len(sentence.tokens)
            start, end = sentence.utterance.times or (clock, clock + length)
            if own and start < (before := own[-1][0])[1]:  # those of one tier may not overlap
                start = before[1] = max(start, (before[0] + before[1] + 1) // 2)
            clock = max(end, start + 1)
            own.append(([start, clock], sentence))
        slots = document.add_slots(
            t for own in by_speaker.values() for times, _ in own for t in times
        )
        for speaker, own in by_speaker.items():
            _add_speaker(document, speaker, [((next(slots), next(slots)), x) for _, x in own])
        document.write(self.stream)


def _annotate(document: Document, transcript: Transcript, label: str, tag: Tag) -> None:
    participant = transcript.tier.participant
    if not (spelled := spelling_tier(transcript)):
        is_whole = transcript.tier.level is transcript.level
        parent = transcript.tier if is_whole else transcript.level
        own = parent.grouped_by(transcript.level)
        ids = {id(x): own[annotation][0].id for annotation, x in transcript.utterances.items()}
        sentences = [(ids[id(x.utterance)], x) for x in tag(transcript.utterances.values())]
        document.add_words(transcript.tier.name, label, participant, parent.name, sentences)
        return
    tier, written = spelled
    tagged = tag(replace(each.utterance, words=each.words) for each in written if each.words)
    words = [
        (piece.id, word)
        for each, sentence in zip((x for x in written if x.words), tagged, strict=True)
        for pieces, word in zip(each.pieces, sentence.words, strict=True)
        for piece in pieces
    ]
    document.add_analyses(transcript.tier.name, label, participant, tier.name, words)


def _add_speaker(
    document: Document, speaker: str, sentences: list[tuple[tuple[str, str], TaggedSentence]]
) -> None:
    label = speaker or "A"
    while document.has_tier(f"tx@{label}"):
        label += "'"
    tier = document.add_tier(name := f"tx@{label}", "utterances", speaker)
    ids = [
        (document.annotate(tier, each.text, TIME_SLOT_REF1=start, TIME_SLOT_REF2=end), each)
        for (start, end), each in sentences
    ]
    facts: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for annotation, sentence in ids:
        values = {"ref": sentence.utterance.reference}
        for code, text in sentence.utterance.translations.items() if sentence.part < 2 else ():
            values.setdefault("ft" if code.startswith(UNSTATED) else f"ft-{code}", text)
        for kind in filter(values.get, values):
            facts[kind].append((annotation, values[kind]))
    for kind, own in facts.items():
        document.add_associated(f"{kind}@{label}", speaker, name, own)
    document.add_words(name, label, speaker, name, ids)
