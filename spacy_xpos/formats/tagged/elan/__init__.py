"""ELAN's annotation files (.eaf), in which most field corpora are kept.

A file has *tiers*, which are lists of annotations. A top tier's annotations span a time in the
recording. Those of a tier below it either go with one annotation of its parent (an *association*)
or divide it (a *subdivision*):

    ref@A            |story.001                   |
      orth@A         |Watoto wanasoma.            |    association
        word@A       |Watoto     |wanasoma        |    subdivision
          gloss@A    |PL-child   |3PL-PRS-read    |    association
      ft-eng@A       |The children are reading.   |    association

The format does not say which tier holds what, so that is told from their names and their content.
Start with `transcripts.read_transcripts`.
"""

__all__ = [
    "tiers",  # the file as trees of tiers and of annotations
    "our_tiers",  # whether anyone has corrected those that we added
    "names",  # what a tier's name says that it holds
    "choosing",  # which tiers are the transcription
    "transcripts",  # each speaker's utterances, with their references and translations
    "word_tiers",  # the user's own words, glosses and classes, under the words as they are written
]
