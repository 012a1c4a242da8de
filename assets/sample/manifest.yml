lang: id
bitexts:
  - {source: en.txt, target: id.txt, licence: MIT, credit: The spacy_xpos developers}
dictionaries:
  - {file: dictionary.tsv, licence: MIT, credit: The spacy_xpos developers}
gold: test.conllu
