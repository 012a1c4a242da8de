"""The branch of its family that each language of `world` belongs to."""

_MEMBERS = {
    "Albanian": "sq",
    "Armenian": "hy",
    "Atlantic-Congo": "wo yo",
    "Austroasiatic": "vi",
    "Austronesian": "id",
    "Balto-Slavic": "be cs hr lv pl ru sl uk",
    "Berber": "kab",
    "Celtic": "gd",
    "Dravidian": "ta",
    "Germanic": "da de is nb nl sv",
    "Greek": "el",
    "Indo-Iranian": "bho fa gu hi pa ps sa sd",
    "Japonic": "ja",
    "Kartvelian": "ka",
    "Koreanic": "ko",
    "Kra-Dai": "th",
    # Esperanto and Haitian take most of their words from Romance languages.
    "Romance": "eo es fr gl ht it pt ro scn",
    "Semitic": "am ar",
    "Sinitic": "yue zh",
    "Turkic": "ky tr tt ug uz",
    "Uralic": "fi",
}
BRANCHES = {branch: members.split() for branch, members in _MEMBERS.items()}
BRANCH_OF = {lang: branch for branch, members in BRANCHES.items() for lang in members}
