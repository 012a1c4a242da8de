"""The features of Universal Dependencies, under the names that UniMorph and Wiktionary have."""

from collections import defaultdict
from collections.abc import Iterable

from ...text.annotations import features_text

# Each value, and then its names. Those in capitals are UniMorph's.
_NAMES = {
    "Animacy": "Anim ANIM animate, Inan INAN inanimate, Hum HUM, Nhum NHUM",
    "Aspect": "Imp IPFV imperfective, Perf PFV perfective, Prog PROG progressive, "
    "Hab HAB habitual, Iter ITER, Prosp PROSP",
    "Case": "Nom NOM nominative, Acc ACC accusative, Gen GEN genitive, Dat DAT dative, "
    "Voc VOC vocative, Ins INS instrumental instructive, Loc LOC locative, Erg ERG ergative, "
    "Abs ABS absolutive, Abl ABL AT+ABL ablative, All ALL AT+ALL allative, Ade AT+ESS adessive, "
    "Ine IN+ESS inessive, Ela IN+ABL elative, Ill IN+ALL illative, Ess essive, Par PRT partitive, "
    "Tra TRANS translative, Abe PRIV abessive, Com COM comitative, Ben BEN benefactive",
    "Clusivity": "In INCL inclusive, Ex EXCL exclusive",
    "Definite": "Def DEF definite, Ind INDF indefinite",
    "Degree": "Pos positive, Cmp CMPR comparative, Sup SPRL superlative",
    "Gender": "Masc MASC masculine, Fem FEM feminine, Neut NEUT neuter, Com MASC+FEM common-gender",
    "Mood": "Ind IND indicative, Sub SBJV SUBJ subjunctive subjunctive-i subjunctive-ii, "
    "Imp IMP imperative, Cnd COND conditional, Opt OPT optative, Pot POT potential",
    "Number": "Sing SG singular, Plur PL plural, Dual DU dual",
    "Person": "1 1 first-person, 2 2 second-person, 3 3 third-person",
    "Polarity": "Pos POS affirmative, Neg NEG negative",
    "Tense": "Pres PRS PRES present, Past PST past preterite, Fut FUT future, Imp imperfect, "
    "Pqp pluperfect",
    "VerbForm": "Fin FIN, Inf NFIN infinitive, Part V.PTCP participle, Conv V.CVB converb, "
    "Vnoun V.MSDR, Ger gerund",
    "Voice": "Act ACT active, Pass PASS passive, Mid MID, Cau CAUS",
}
_FEATURE_OF = {
    name: (feature, value)
    for feature, values in _NAMES.items()
    for value, *names in map(str.split, values.split(","))
    for name in names
}


def universal_features(names: Iterable[str]) -> str:
    """Return the features that some names stand for. One with several values is left out."""
    values = defaultdict(set)
    for feature, value in filter(None, map(_FEATURE_OF.get, names)):
        values[feature].add(value)
    if len(values.get("VerbForm", ())) > 1:  # UniMorph calls a participle non-finite too
        values["VerbForm"].discard("Inf")
    return features_text({name: min(each) for name, each in values.items() if len(each) == 1})
